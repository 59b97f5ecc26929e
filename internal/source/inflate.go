package source

import (
	"bufio"
	"errors"
	"io"
	"math/bits"
)

const (
	inflateHistory = 32 << 10
	inflateStep    = 128 << 10
	inflateMargin  = 512 // for a match that starts within a step, copied by vectors
	tableBits      = 11
	longestCode    = 15

	// An entry of a table has, from its low end: a byte for the bits of the code and
	// its extra ones, a byte for those of the code, and the literal or the base.
	isRare    = 1 << 15 // the end of the block, a longer code, or none
	isLiteral = 1 << 31

	endOfBlock = 256
)

var errDeflate = errors.New("a block is wrong")

// inflater decodes deflate (RFC 1951). It leaves nearly all symbols to a loop in
// assembly, and is of use only where there is one. It takes no byte after the last
// block from its reader.
type inflater struct {
	r     *bufio.Reader
	in    []byte // peeked
	used  int
	inErr error
	bits  uint64
	count int // of bits; below 0 once the input has run out

	out    []byte // the history, and then what is unread
	unread int

	inBlock, last bool
	stored        int // bytes that are left of a block that is not compressed
	codes         [2]huffman
	tables        [2][1 << tableBits]uint32 // of literals and lengths, and of distances
	err           error
}

// huffman is a canonical code.
type huffman struct {
	counts  [longestCode + 1]int
	symbols [288]uint16 // in the order of their codes
}

func (f *inflater) reset(r *bufio.Reader) {
	if f.out == nil {
		f.out = make([]byte, 0, inflateHistory+inflateStep+inflateMargin)
	}
	*f = inflater{r: r, out: f.out[:0]}
}

func (f *inflater) Read(p []byte) (int, error) {
	if f.unread == len(f.out) && f.err == nil {
		f.out = f.out[:copy(f.out, f.out[max(0, len(f.out)-inflateHistory):])]
		f.unread = len(f.out)
		f.err = f.decode(len(f.out) + inflateStep)
	}
	if f.unread == len(f.out) {
		return 0, f.err
	}
	n := copy(p, f.out[f.unread:])
	f.unread += n
	return n, nil
}

func (f *inflater) decode(length int) (err error) {
	for len(f.out) < length && err == nil {
		switch before := len(f.out); {
		case f.stored > 0:
			var n int
			n, err = f.r.Read(f.out[before:min(length, before+f.stored)])
			f.out, f.stored, err = f.out[:before+n], f.stored-n, unexpected(err)
		case f.inBlock:
			if f.decodeRun(length); len(f.out) < length {
				err = f.decodeSymbol()
			}
		case f.last:
			f.release()
			return io.EOF
		default:
			err = f.startBlock()
		}
		if f.count < 0 {
			return unexpected(f.inErr)
		}
	}
	return err
}

// release leaves the reader at the first byte of which no bit is taken.
func (f *inflater) release() {
	_, _ = f.r.Discard(f.used - f.count/8) // they are buffered
	f.count %= 8
	f.in, f.used, f.bits = nil, 0, f.bits&(1<<f.count-1)
}

// load makes sure of up to 16 bits, if the input has them.
func (f *inflater) load(n int) {
	if f.count >= n || f.count < 0 {
		return
	}
	if len(f.in)-f.used < 8 {
		f.release()
		if f.in, _ = f.r.Peek(f.r.Buffered()); len(f.in) < 16 {
			f.in, f.inErr = f.r.Peek(16)
		}
	}
	for ; f.count < 56 && f.used < len(f.in); f.used++ {
		f.bits, f.count = f.bits|uint64(f.in[f.used])<<f.count, f.count+8
	}
}

// take reads a number of up to 16 bits.
func (f *inflater) take(n int) int {
	f.load(n)
	x := int(f.bits & (1<<n - 1))
	f.bits, f.count = f.bits>>n, f.count-n
	return x
}

// symbol reads a code bit by bit. It returns -1 if there is none such.
func (f *inflater) symbol(h *huffman) int {
	f.load(longestCode)
	code, index := 0, 0 // counted from the first code of this length
	for _, count := range h.counts[1:] {
		code = 2*code + int(f.bits&1)
		f.bits, f.count = f.bits>>1, f.count-1
		if code < count {
			return int(h.symbols[index+code])
		}
		code, index = code-count, index+count
	}
	return -1
}

// lengthOf returns what a symbol stands for, or 0 if nothing.
func lengthOf(symbol int) (base, extra int) {
	switch i := symbol - endOfBlock - 1; {
	case i < 0 || i > 28:
		return 0, 0
	case i == 28:
		return 258, 0
	case i < 4:
		return 3 + i, 0
	default:
		return 3 + (4+i%4)<<(i/4-1), i/4 - 1
	}
}

func distanceOf(symbol int) (base, extra int) {
	switch {
	case symbol < 0 || symbol > 29:
		return 0, 0
	case symbol < 2:
		return 1 + symbol, 0
	}
	return 1 + (2+symbol%2)<<(symbol/2-1), symbol/2 - 1
}

func (f *inflater) decodeSymbol() error {
	symbol := f.symbol(&f.codes[0])
	if f.inBlock = symbol != endOfBlock; !f.inBlock || f.count < 0 {
		return nil
	}
	if symbol >= 0 && symbol < endOfBlock {
		f.out = append(f.out, byte(symbol))
		return nil
	}
	length, extra := lengthOf(symbol)
	length += f.take(extra)
	distance, extra := distanceOf(f.symbol(&f.codes[1]))
	if distance += f.take(extra); length == 0 || distance == 0 || distance > len(f.out) || f.count < 0 {
		return errDeflate
	}
	for range length {
		f.out = append(f.out, f.out[len(f.out)-distance])
	}
	return nil
}

func (f *inflater) startBlock() error {
	const stored, fixed, dynamic = 0, 1, 2
	var lengths [288 + 32]uint8
	literals, all := 288, len(lengths)
	f.last = f.take(1) == 1
	switch f.take(2) {
	case stored:
		f.take(f.count & 7)
		if f.stored = f.take(16); f.stored^f.take(16) != 0xffff || f.count < 0 {
			return errDeflate
		}
		f.release()
		return nil
	case fixed:
		start := 0
		for _, run := range [][2]int{{144, 8}, {256, 9}, {280, 7}, {288, 8}, {all, 5}} {
			for ; start < run[0]; start++ {
				lengths[start] = uint8(run[1])
			}
		}
	case dynamic:
		literals = 257 + f.take(5)
		if all = literals + 1 + f.take(5); !f.readLengths(lengths[:all]) {
			return errDeflate
		}
	default:
		return errDeflate
	}
	if !f.codes[0].build(lengths[:literals]) || !f.codes[1].build(lengths[literals:all]) {
		return errDeflate
	}
	f.codes[0].fill(&f.tables[0], endOfBlock, lengthOf)
	f.codes[1].fill(&f.tables[1], 0, distanceOf)
	f.inBlock = true
	return nil
}

// readLengths reads the lengths of a block's codes, and reports whether it could.
func (f *inflater) readLengths(lengths []uint8) bool {
	var own [19]uint8
	for _, symbol := range []int{16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15}[:4+f.take(4)] {
		own[symbol] = uint8(f.take(3))
	}
	ok := f.codes[0].build(own[:])
	for i := 0; i < len(lengths) && ok; {
		length, times := uint8(0), 1
		switch symbol := f.symbol(&f.codes[0]); {
		case symbol == 16 && i > 0:
			length, times = lengths[i-1], 3+f.take(2)
		case symbol == 17:
			times = 3 + f.take(3)
		case symbol == 18:
			times = 11 + f.take(7)
		default:
			length, ok = uint8(symbol), symbol >= 0 && symbol < 16
		}
		for ok = ok && i+times <= len(lengths); ok && times > 0; times-- {
			lengths[i] = length
			i++
		}
	}
	return ok
}

// build reports false if the lengths ask for more codes than there are.
func (h *huffman) build(lengths []uint8) bool {
	clear(h.counts[:])
	for _, length := range lengths {
		h.counts[length]++
	}
	var next [longestCode + 2]int
	for length, free := 1, 1; length <= longestCode; length++ {
		if free = 2*free - h.counts[length]; free < 0 {
			return false
		}
		next[length+1] = next[length] + h.counts[length]
	}
	for symbol, length := range lengths {
		if length > 0 {
			h.symbols[next[length]] = uint16(symbol)
			next[length]++
		}
	}
	return true
}

// fill makes the table of a code whose first symbols are so many literals.
func (h *huffman) fill(table *[1 << tableBits]uint32, literals int, meaning func(int) (base, extra int)) {
	table[0] = isRare
	symbols, code := h.symbols[:], uint16(0)
	for length := 1; length <= tableBits; length++ {
		copy(table[1<<(length-1):], table[:1<<(length-1)]) // a shorter code goes on with either bit
		code *= 2
		for _, symbol := range symbols[:h.counts[length]] {
			entry := uint32(isRare)
			if base, extra := meaning(int(symbol)); int(symbol) < literals {
				entry = isLiteral | uint32(symbol)<<16 | uint32(length)
			} else if base > 0 {
				entry = uint32(base<<16 | length<<8 | (length + extra))
			}
			table[bits.Reverse16(code)>>(16-length)] = entry
			code++
		}
		symbols = symbols[h.counts[length]:]
	}
}
