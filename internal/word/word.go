// Package word gives every value the form of an int64 that orders as the value
// does. An integer is its own word, and a float's word is its bits, with those of
// negative floats reversed. The column says which. So storing, ranking and
// summarising exist once, for both.
//
// With weights a value takes two words: itself, and then its weight. The number
// of words in a value is called the stride.
package word

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/softheap/softheap/internal/kernel"
)

// Bytes is the size of a word.
const Bytes = 8

// flip reverses the order of negative words, and is its own inverse.
func flip(w int64) int64 { return w ^ int64(uint64(w>>63)>>1) }

// OfFloat returns the word of a float.
func OfFloat(x float64) int64 { return flip(int64(math.Float64bits(x + 0))) } // -0 + 0 is 0

// Float returns the float of a word.
func Float(w int64) float64 { return math.Float64frombits(uint64(flip(w))) }

// IntToFloat turns the word of an integer into that of the nearest float.
func IntToFloat(w int64) int64 { return OfFloat(float64(w)) }

// OfFloats turns floats into words, in place.
func OfFloats(floats []float64) []int64 {
	words := unsafe.Slice((*int64)(unsafe.Pointer(unsafe.SliceData(floats))), len(floats))
	if len(words) == 0 {
		return words
	}
	if least, _ := kernel.MinMax(words); least >= 0 { // most columns have no sign, and then nothing changes
		return words
	}
	for i, x := range floats {
		words[i] = OfFloat(x)
	}
	return words
}

// IntsToFloats turns the words of integers into those of floats, and leaves their weights.
func IntsToFloats(words []int64, stride int) {
	for i := 0; i < len(words); i += stride {
		words[i] = IntToFloat(words[i])
	}
}

// A Pair is a value and its weight.
type Pair struct{ Value, Weight int64 }

// Pairs returns words of stride 2 as pairs, in place.
func Pairs(words []int64) []Pair {
	return unsafe.Slice((*Pair)(unsafe.Pointer(unsafe.SliceData(words))), len(words)/2)
}

// Weight returns how many values some words stand for.
func Weight(words []int64, stride int) (total int64) {
	if stride == 1 {
		return int64(len(words))
	}
	for _, p := range Pairs(words) {
		total += p.Weight
	}
	return total
}

// Append appends the bytes of words, for At.
func Append(dst []byte, words ...int64) []byte {
	for _, w := range words {
		dst = binary.LittleEndian.AppendUint64(dst, uint64(w))
	}
	return dst
}

// At returns word i of those that Append has written.
func At(data []byte, i int) int64 { return int64(binary.LittleEndian.Uint64(data[i*Bytes:])) }

// AppendOrdered appends eight bytes that order as w does.
func AppendOrdered(dst []byte, w int64) []byte {
	return binary.BigEndian.AppendUint64(dst, uint64(w)^1<<63)
}

// AppendCounts appends numbers that are not negative, each in as few bytes as it needs.
func AppendCounts(dst []byte, counts ...int64) []byte {
	for _, count := range counts {
		dst = binary.AppendUvarint(dst, uint64(count))
	}
	return dst
}

// CutCounts reads what AppendCounts has written, and returns what follows.
func CutCounts(data []byte, counts ...*int64) (rest []byte) {
	for _, count := range counts {
		x, n := binary.Uvarint(data)
		*count = int64(x)
		data = data[n:]
	}
	return data
}
