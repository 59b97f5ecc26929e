package spill

import (
	"math/rand/v2"
	"os"
)

// SampleEvery is how many words there are for each that a sample may hold.
const SampleEvery = 128

// A Writer adds to the lists of a Store, for one goroutine. After an error it
// does nothing.
type Writer struct {
	// Sampled has Put move a sample to the front of each segment, for
	// Reader.Sample. Otherwise words stay in order, and pairs of them together.
	Sampled bool

	store   *Store
	file    *os.File
	place   int32
	written int64 // words
	random  rand.PCG
	err     error

	block    []int64
	segments []segment
}

// NewWriter returns a writer to s.
func (s *Store) NewWriter() *Writer {
	w := &Writer{store: s}
	w.random.Seed(rand.Uint64(), rand.Uint64())
	return w
}

// Put adds the words of all the chunks to a list. Readers are told of the mark.
func (w *Writer) Put(list int, mark bool, chunks ...[]int64) {
	const worthPacking, firstLook = 64, 4
	in := newSource(chunks)
	for in.left > 0 && w.err == nil {
		start, p := w.begin(2), unpacked
		if look := in; in.left >= worthPacking {
			p = smallInts.suiting(look.take(firstLook))
		}
		room, n := w.block[len(w.block):cap(w.block)], 0
		room = room[:len(room)&^1] // for whole pairs
		for p != unpacked {
			n = min(in.left, 2*len(room), blockWords)
			misfits := p.packFrom(codesOf(room)[:n], &in)
			if misfits == nil {
				break
			}
			p = (p + 1).suiting(misfits)
		}
		if p == unpacked {
			n = in.copyTo(room)
		}
		switch w.block = w.block[:len(w.block)+p.words(n)]; {
		case w.Sampled && p == unpacked:
			sampleToFront(room[:n], &w.random)
		case w.Sampled:
			sampleToFront(codesOf(room)[:n], &w.random)
		}
		w.end(list, start, n, p, mark)
	}
}

// A source is the words, or the codes, of some chunks that are still to be stored.
type source[W int64 | uint32] struct {
	chunk  []W
	chunks [][]W
	left   int
}

func newSource[W int64 | uint32](chunks [][]W) source[W] {
	s := source[W]{chunks: chunks}
	for _, chunk := range chunks {
		s.left += len(chunk)
	}
	return s
}

// copyTo takes as many as dst has room for, and returns how many.
func (s *source[W]) copyTo(dst []W) (n int) {
	for n < len(dst) && s.left > 0 {
		n += copy(dst[n:], s.take(len(dst)-n))
	}
	return n
}

// take returns at most n words, and at least one.
func (s *source[W]) take(n int) (words []W) {
	for len(s.chunk) == 0 {
		s.chunk, s.chunks = s.chunks[0], s.chunks[1:]
	}
	n = min(n, len(s.chunk))
	words, s.chunk, s.left = s.chunk[:n], s.chunk[n:], s.left-n
	return words
}

// packFrom fills codes. If it cannot, it takes nothing, and returns some words that do not all fit.
func (p packing) packFrom(codes []uint32, s *source[int64]) (misfits []int64) {
	rest := *s
	for len(codes) > 0 {
		words := rest.take(min(len(codes), 256))
		if !p.pack(codes[:len(words)], words) {
			return words
		}
		codes = codes[len(words):]
	}
	*s = rest
	return nil
}

// PutBytes adds one segment, of any length, to a list that Reader.Bytes will read.
func (w *Writer) PutBytes(list int, data []byte) {
	if len(data) == 0 || w.err != nil {
		return
	}
	words := 1 + (len(data)+wordBytes-1)/wordBytes
	start := w.begin(words)
	w.block = append(w.block, int64(len(data)))[:len(w.block)+words]
	copy(bytesOf(w.block[start+linkWords+1:]), data)
	w.end(list, start, words, unpacked, false)
}

// begin starts a segment with room for at least so many words, and returns its place.
func (w *Writer) begin(words int) (start int) {
	if len(w.block)+linkWords+words > cap(w.block) {
		switch w.commit(); {
		case linkWords+words > blockWords:
			w.block = make([]int64, 0, linkWords+words)
		case w.block == nil:
			w.block = newBlock()
		}
	}
	start = len(w.block)
	w.block = w.block[:start+linkWords]
	return start
}

func (w *Writer) end(list, start, words int, p packing, mark bool) {
	size := uint32(words)<<5 | uint32(p)<<1
	if mark {
		size++
	}
	w.segments = append(w.segments, segment{uint32(list), uint32(start), size})
}

// sampleToFront makes the first steps of a shuffle.
func sampleToFront[W int64 | uint32](words []W, random *rand.PCG) {
	for i := range (len(words) + SampleEvery - 1) / SampleEvery {
		j := i + int((random.Uint64()>>32)*uint64(len(words)-i)>>32)
		words[i], words[j] = words[j], words[i]
	}
}

func (w *Writer) commit() {
	if len(w.block) > 0 && w.err == nil {
		w.err = w.store.commit(w)
	}
	if w.block, w.segments = w.block[:0], w.segments[:0]; cap(w.block) != blockWords {
		w.block = nil
	}
}

// Err returns the first error that w has met.
func (w *Writer) Err() error { return w.err }

// Flush stores all that w holds. Lists may be read once every writer is flushed.
func (w *Writer) Flush() error {
	w.commit()
	freeBlock(w.block)
	w.block = nil
	return w.err
}
