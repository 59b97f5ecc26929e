package series

import (
	"slices"

	"github.com/softheap/softheap/internal/spill"
)

// An exactWriter is what one thread needs to store its values.
//
// Once the input has proved long, it packs values before they go to the bins, and not
// after. The bins then hold twice as many, and half as many lines of the cache are
// missed. The first values that no packing suits end this for good.
type exactWriter struct {
	bins   *Bins
	out    *spill.Writer
	stored bool // some values have left the bins
	chunks [][]int64

	packers    []spill.Packer // by column; nil until packing starts
	codes      []uint32
	codeChunks [][]uint32
}

func (w *exactWriter) add(r Run) error {
	const worthASegment = 2048
	if r.Groups == nil && len(r.Words) >= worthASegment {
		w.stored = true
		w.out.Put(r.Column, !r.Float, r.Words)
		return w.out.Err()
	}
	if w.stored && w.packers == nil {
		w.flush()
		w.packers = make([]spill.Packer, w.bins.width)
		w.bins.packed = w.bins.stride == 1
	}
	if !w.bins.packed {
		return w.bins.add(r, w.flushOrFail)
	}

	if r.Float && !w.bins.isFloat(r.Column) {
		w.flush()
	}
	w.bins.matchType(r)
	w.codes = slices.Grow(w.codes[:0], len(r.Words))[:len(r.Words)]
	for packer := &w.packers[r.Column]; w.bins.packed && !packer.Pack(w.codes, r.Words); {
		w.flush()
		*packer, w.bins.packed = packer.Widened(r.Words)
	}
	if w.bins.packed {
		return addItems(w.bins, r.Column, r.Groups, w.codes, w.flushOrFail)
	}
	return addItems(w.bins, r.Column, r.Groups, r.Words, w.flushOrFail)
}

// flush empties the bins. The writer of the store keeps any error.
func (w *exactWriter) flush() {
	b := w.bins
	for _, used := range b.used {
		series := int(used)
		w.stored = true
		if b.packed {
			w.codeChunks = appendChunks(w.codeChunks[:0], b, series)
			w.out.PutPacked(series, !b.isFloat(series), w.packers[series%b.width], w.codeChunks...)
		} else {
			w.chunks = appendChunks(w.chunks[:0], b, series)
			w.out.Put(series, !b.isFloat(series), w.chunks...)
		}
	}
	b.reset()
}

func (w *exactWriter) flushOrFail() error {
	w.flush()
	return w.out.Err()
}
