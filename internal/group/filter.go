package group

import (
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// A filter finds texts in a dictionary that lacks most of them, and no longer changes.
// It is a Bloom filter with three bits of one word for each text, which rules out nearly
// all the others without the missed cache and the mispredicted branch of a probe.
type filter struct {
	dictionary *dictionary
	bits       [filterWords]uint64
}

// filterWords has several bits for each group that a table may number.
const filterWords = 1 << 12

// bitsOf returns the word and the bits that stand for a text.
func bitsOf(p fingerprint) (word uint, bits uint64) {
	h := p.hash(seeds[0], seeds[1])
	return h >> 18 % filterWords, 1<<(h%64) | 1<<(h>>6%64) | 1<<(h>>12%64)
}

func newFilter(d *dictionary) *filter {
	f := &filter{dictionary: d}
	for i := range d.entries {
		word, bits := bitsOf(d.entries[i].fingerprint)
		f.bits[word] |= bits
	}
	return f
}

// findEach sets the number of each cell. It also reports whether all the cells are
// keys as they stand, with nothing to clean.
func (f *filter) findEach(numbers []uint32, text []byte, cells []value.Span) (clean bool) {
	cells = cells[:len(numbers)]
	for i := range numbers {
		numbers[i] = outside
	}
	clean = true
	for i := 0; i < len(cells); i++ {
		if cells[i].End-cells[i].Start <= shortText {
			i += f.countAbsent(text, cells[i:])
			if i == len(cells) {
				break
			}
		}
		if i > 0 && cells[i] == cells[i-1] { // which may be long
			numbers[i] = numbers[i-1]
			continue
		}
		cell := cells[i].Of(text)
		clean = clean && len(cell) <= maxKeyCell && table.IsClean(cell)
		if word, bits := bitsOf(fingerprintOf(cell, seeds[2])); f.bits[word]&bits != bits {
			continue
		}
		if number, ok := f.dictionary.find(cell); ok {
			numbers[i] = number
		}
	}
	return clean
}

// countAbsent returns how many cells in a row are short, clean and ruled out. It calls
// nothing, to keep its variables in registers.
//
//go:noinline
func (f *filter) countAbsent(text []byte, cells []value.Span) int {
	const highBits = 0x8080808080808080
	for i, cell := range cells {
		start, last := uint(cell.Start), uint(cell.End-cell.Start-1)
		if last >= shortText || start+16 > uint(len(text)) {
			return i
		}
		block := (*[16]byte)(text[start : start+16])
		p := shortPrint(block, last+1)
		if (p.low|p.high)&highBits != 0 || block[0] <= ' ' || block[last] <= ' ' {
			return i
		}
		if word, bits := bitsOf(p); f.bits[word]&bits == bits {
			return i
		}
	}
	return len(cells)
}
