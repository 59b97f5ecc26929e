package spill

import (
	"bytes"
	"context"
	"encoding/binary"
	"iter"
	"slices"
	"sync/atomic"

	"github.com/softheap/softheap/internal/kernel"
)

// A Sorter puts records in the order of their keys, by a merge sort whose runs
// are the lists of a store.
type Sorter struct {
	store   *Store
	first   int // the runs before it have been merged into later ones
	runs    atomic.Int64
	longest atomic.Int64 // record
}

const (
	// A record is the lengths of its key and its value, in four bytes each, and then both.
	recordHeader = 8
	// runBuffer is how much of each run a merge holds, besides one record.
	runBuffer = 16 << 10
)

// CutRecord takes the first record off some that lie end to end.
func CutRecord[S string | []byte](records S) (key, value, rest S) {
	_ = records[recordHeader-1]
	keyEnd := recordHeader + (int(records[0]) | int(records[1])<<8 | int(records[2])<<16 | int(records[3])<<24)
	end := keyEnd + (int(records[4]) | int(records[5])<<8 | int(records[6])<<16 | int(records[7])<<24)
	return records[recordHeader:keyEnd], records[keyEnd:end], records[end:]
}

// NewSorter returns a sorter whose runs are kept as by New.
func NewSorter(dir string, resident int64) *Sorter { return &Sorter{store: New(dir, resident)} }

// Close gives up the temporary files.
func (s *Sorter) Close() { s.store.Close() }

// A SortWriter adds records to a Sorter, for one goroutine.
type SortWriter struct {
	sorter  *Sorter
	out     runWriter
	limit   int
	records []byte
	starts  []uint64 // of the records; sorting uses the high bits
	shared  []byte   // what all their keys start with
}

// A start takes the low bits of its word, which leaves five bytes for a key.
const startBits, digitBytes = 24, 5

// deepest is how many bytes of the keys are sorted by as words, at most.
const deepest = 200

// NewWriter returns a writer that uses about memory bytes, besides a block.
func (s *Sorter) NewWriter(memory int64) *SortWriter {
	return &SortWriter{sorter: s, out: runWriter{Writer: s.store.NewWriter()}, limit: int(min(memory/5*4, 1<<startBits))}
}

// Add adds a record. No key may be the start of another.
func (w *SortWriter) Add(key, value []byte) error {
	size := recordHeader + len(key) + len(value)
	if len(w.records)+size > w.limit {
		w.writeRun()
	}
	if len(w.records)+size > cap(w.records) { // unlike append, this stops at the limit
		w.records = append(make([]byte, 0, max(size, min(16*(len(w.records)+size), w.limit))), w.records...)
	}
	for longest := w.sorter.longest.Load(); int64(size) > longest; longest = w.sorter.longest.Load() {
		w.sorter.longest.CompareAndSwap(longest, int64(size))
	}
	if len(w.starts) == 0 {
		w.shared = append(w.shared[:0], key[:min(len(key), deepest)]...)
	}
	for !bytes.HasPrefix(key, w.shared) {
		w.shared = w.shared[:len(w.shared)-1]
	}
	w.starts = append(w.starts, uint64(len(w.records)))
	w.records = binary.LittleEndian.AppendUint64(w.records, uint64(len(key))|uint64(len(value))<<32)
	w.records = append(append(w.records, key...), value...)
	return w.out.Err()
}

// Flush stores all that w holds.
func (w *SortWriter) Flush() error {
	w.writeRun()
	return w.out.Flush()
}

func (w *SortWriter) writeRun() {
	if len(w.starts) == 0 {
		return
	}
	w.sort(w.starts, len(w.shared))
	w.out.list = int(w.sorter.runs.Add(1) - 1)
	for _, start := range w.starts {
		records := w.records[start%(1<<startBits):]
		_, _, rest := CutRecord(records)
		w.out.add(records[:len(records)-len(rest)])
	}
	w.out.endSegment()
	w.records, w.starts = w.records[:0], w.starts[:0]
}

func (w *SortWriter) key(start uint64) []byte {
	key, _, _ := CutRecord(w.records[start%(1<<startBits):])
	return key
}

// sort orders records whose keys agree in their first depth bytes: as words, by
// the next few bytes, and then those that still agree.
func (w *SortWriter) sort(starts []uint64, depth int) {
	const fewest = 6
	if len(starts) < fewest || depth > deepest {
		slices.SortFunc(starts, func(a, b uint64) int { return bytes.Compare(w.key(a), w.key(b)) })
		return
	}
	for i, start := range starts {
		key := w.key(start)
		var digit uint64
		if key = key[min(depth, len(key)):]; cap(key) >= 8 && len(key) >= digitBytes {
			digit = binary.BigEndian.Uint64(key[:8])
		} else {
			var padded [8]byte
			copy(padded[:], key)
			digit = binary.BigEndian.Uint64(padded[:])
		}
		starts[i] = digit>>startBits<<startBits | start%(1<<startBits)
	}
	kernel.Sort(starts)
	for len(starts) > 1 {
		n := 1
		for n < len(starts) && starts[n]>>startBits == starts[0]>>startBits {
			n++
		}
		if n > 1 {
			w.sort(starts[:n], depth+digitBytes)
		}
		starts = starts[n:]
	}
}

// A runWriter cuts a run into segments of whole records.
type runWriter struct {
	*Writer
	list    int
	segment []byte
}

func (w *runWriter) add(record []byte) {
	if len(w.segment)+len(record) > runBuffer-(linkWords+1)*wordBytes {
		w.endSegment()
	}
	w.segment = append(w.segment, record...)
}

func (w *runWriter) endSegment() {
	w.PutBytes(w.list, w.segment)
	w.segment = w.segment[:0]
}

// Finish follows the flush of all writers. It merges runs until those that are
// left can be read together in memory bytes.
func (s *Sorter) Finish(ctx context.Context, memory int64) error {
	most := int(max(2, memory/(2*runBuffer+s.longest.Load())))
	out := runWriter{Writer: s.store.NewWriter()}
	for {
		out.list = int(s.runs.Load())
		excess := out.list - s.first - most
		if excess <= 0 {
			return nil
		}
		end := s.first + min(most, excess+1)
		for record, err := range s.merge(s.first, end) {
			if err != nil {
				return err
			}
			if out.add(record); len(out.segment) == len(record) && ctx.Err() != nil {
				return ctx.Err()
			}
		}
		out.endSegment()
		if err := out.Flush(); err != nil {
			return err
		}
		s.first = end
		s.runs.Add(1)
	}
}

// Records yields the records in order, for CutRecord, each valid until the next.
func (s *Sorter) Records() iter.Seq2[[]byte, error] { return s.merge(s.first, int(s.runs.Load())) }
