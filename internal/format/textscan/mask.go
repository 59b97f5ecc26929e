package textscan

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A mask has a bit for each byte of a text: bit i%64 of word i/64. Formats combine
// masks with a few operations for each 64 bytes, and visit only the bytes that
// remain. The method is that of Langdale and Lemire's simdjson.

// Set is a few bytes to look for, of which no two share their low four bits.
type Set struct {
	members string
	byLow   [16]byte // a place without a member holds a byte that does not belong there
}

// NewSet returns the set of the bytes of members.
func NewSet(members string) *Set {
	s := &Set{members: members}
	for low := range s.byLow {
		s.byLow[low] = byte(low) ^ 1
	}
	for _, c := range []byte(members) {
		if s.byLow[c&15]&15 == c&15 {
			panic("textscan: two members of a Set share their low four bits")
		}
		s.byLow[c&15] = c
	}
	return s
}

// Mask returns the mask of the bytes of text that are in the set, in the storage
// of dst.
func (s *Set) Mask(dst []uint64, text []byte) []uint64 {
	whole, words := len(text)/64, (len(text)+63)/64
	dst = slices.Grow(dst[:0], words)[:words]
	if whole > 0 {
		maskBlocks(dst[:whole], text, s)
	}
	if whole < words {
		var last [64]byte
		n := copy(last[:], text[64*whole:])
		maskBlocks(dst[whole:], last[:], s)
		dst[whole] &= 1<<n - 1
	}
	return dst
}

// Positions appends to dst base+i for each bit i that is set in a mask.
func Positions(dst []uint32, mask []uint64, base uint32) []uint32 {
	// Room for every bit of a long mask would be most of what a small file allocates.
	const leastWords = 32
	for len(mask) > 0 {
		dst = slices.Grow(dst, 64*min(len(mask), leastWords)+overrun)
		words := min(len(mask), (cap(dst)-len(dst)-overrun)/64)
		dst = dst[:len(dst)+storePositions(dst[len(dst):cap(dst)], mask[:words], base)]
		mask, base = mask[words:], base+64*uint32(words)
	}
	return dst
}

// overrun is how many entries the loops may store beyond those that count.
const overrun = 64

const ones = 0x0101010101010101

func maskPlain(dst []uint64, text []byte, s *Set) {
	clear(dst)
	for _, c := range []byte(s.members) {
		pattern := uint64(c) * ones
		for i := range dst {
			t := (*[64]byte)(text[64*i:])
			dst[i] |= equal(t[0:], pattern) | equal(t[8:], pattern)<<8 | equal(t[16:], pattern)<<16 | equal(t[24:], pattern)<<24 |
				equal(t[32:], pattern)<<32 | equal(t[40:], pattern)<<40 | equal(t[48:], pattern)<<48 | equal(t[56:], pattern)<<56
		}
	}
}

// equal has bit i set if text[i] is the byte that fills pattern, for i below 8.
func equal(text []byte, pattern uint64) uint64 {
	const lows = 0x7f * ones
	w := binary.LittleEndian.Uint64(text) ^ pattern
	return ^(w&lows + lows | w | lows) * 0x0002040810204081 >> 56
}

func positionsPlain(dst []uint32, mask []uint64, base uint32) (n int) {
	for _, w := range mask {
		// Storing five at a time, needed or not, spares mispredicted branches.
		out := dst[n:]
		n += bits.OnesCount64(w)
		for ; w != 0; out = out[5:] {
			five := (*[5]uint32)(out)
			five[0], w = base+uint32(bits.TrailingZeros64(w)), w&(w-1)
			five[1], w = base+uint32(bits.TrailingZeros64(w)), w&(w-1)
			five[2], w = base+uint32(bits.TrailingZeros64(w)), w&(w-1)
			five[3], w = base+uint32(bits.TrailingZeros64(w)), w&(w-1)
			five[4], w = base+uint32(bits.TrailingZeros64(w)), w&(w-1)
		}
		base += 64
	}
	return n
}
