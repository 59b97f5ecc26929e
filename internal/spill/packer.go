package spill

// A Packer packs one run of words after another in the same way, so that a caller can
// hold them in half the memory until PutPacked. The zero Packer is ready.
type Packer struct{ packing packing }

// Pack fills codes from as many words, and reports whether they all fit.
func (k Packer) Pack(codes []uint32, words []int64) bool {
	return k.packing != unpacked && k.packing.pack(codes, words)
}

// Widened returns the next Packer to try for words that do not fit, if any is left.
func (k Packer) Widened(words []int64) (_ Packer, ok bool) {
	next := (k.packing + 1).suiting(words)
	return Packer{next}, next != unpacked
}

// PutPacked is Put for the codes that a Packer has made.
func (w *Writer) PutPacked(list int, mark bool, k Packer, chunks ...[]uint32) {
	in := newSource(chunks)
	for in.left > 0 && w.err == nil {
		start := w.begin(1)
		codes := codesOf(w.block[len(w.block):cap(w.block)])
		codes = codes[:in.copyTo(codes[:min(len(codes), blockWords)])]
		w.block = w.block[:len(w.block)+k.packing.words(len(codes))]
		if w.Sampled {
			sampleToFront(codes, &w.random)
		}
		w.end(list, start, len(codes), k.packing, mark)
	}
}
