package group

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/word"
)

// A group's key is its cleaned cells, with keySeparator between them. UTF-8
// never holds that byte.
const keySeparator = 0xff

// maxKeyCell bounds a cell that names a group, since each is copied several times.
const maxKeyCell = 256 << 10

// TotalCell ends the key of a total, which holds the rows of all the groups whose
// keys start as its own does. UTF-8 never holds its byte either.
const TotalCell = "\xfe"

// JoinKey returns the key of the group that some clean cells name.
func JoinKey(cells []string) []byte { return []byte(strings.Join(cells, "\xff")) }

// AppendKey appends the key of a row's group, given the vectors of its cells.
func AppendKey(dst []byte, cells []table.Vector, row int) []byte {
	for i := range cells {
		if i > 0 {
			dst = append(dst, keySeparator)
		}
		dst = table.Clean(dst, cells[i].Cell(row))
	}
	return dst
}

// AppendSeriesKey appends the key of one column of a group.
func AppendSeriesKey(dst []byte, column int, group []byte) []byte {
	return append(binary.AppendUvarint(dst, uint64(column)), group...)
}

// SplitSeriesKey undoes AppendSeriesKey.
func SplitSeriesKey(key []byte) (column int, group []byte) {
	c, n := binary.Uvarint(key)
	return int(c), key[n:]
}

// A sort key is a key in a form whose bytes order as the groups do, cell by cell:
// numbers first, by value, and then text, by its bytes. A cell is its kind, a
// number's value, its text with the two lowest bytes escaped, and endOfCell.
const (
	endOfCell, escape    = 0, 1
	numberCell, textCell = 1, 2
)

// AppendSortKey appends the sort key of a group that has so many cells. That of a
// total comes after those of its groups.
func AppendSortKey(dst, key []byte, cells int) []byte {
	dst = slices.Grow(dst, len(key)+cells*(word.Bytes+2)) // at once, as a long key would leave much garbage
	for range cells {
		cell := key
		if end := bytes.IndexByte(key, keySeparator); end >= 0 {
			cell, key = key[:end], key[end+1:]
		}
		if string(cell) == TotalCell {
			return append(dst, TotalCell...)
		}
		if x, ok := numberIn(cell); ok {
			dst = word.AppendOrdered(append(dst, numberCell), word.OfFloat(x))
		} else {
			dst = append(dst, textCell)
		}
		for _, c := range cell {
			if c <= escape {
				dst, c = append(dst, escape), c+1
			}
			dst = append(dst, c)
		}
		dst = append(dst, endOfCell)
	}
	return dst
}

func numberIn(cell []byte) (x float64, ok bool) {
	// A failed parse is slow. Positive infinity goes with the texts anyway.
	if len(cell) == 0 || strings.IndexByte("0123456789+-.", cell[0]) < 0 || bytes.IndexByte(cell, ':') >= 0 {
		return 0, false
	}
	const short = 32 // a longer text would also be copied twice, for the error
	if len(cell) > short && len(bytes.TrimLeft(cell, "0123456789+-.eE")) > 0 {
		return 0, false
	}
	x, err := strconv.ParseFloat(string(cell), 64)
	return x, err == nil && x < math.Inf(1)
}

var unescape = strings.NewReplacer("\x01\x01", "\x00", "\x01\x02", "\x01")

// AppendCells appends the cells of a sort key. A total lacks the last ones.
func AppendCells(cells []string, key string) []string {
	for key != "" && key != TotalCell {
		if key[0] == numberCell {
			key = key[word.Bytes:]
		}
		end := 1 + strings.IndexByte(key[1:], endOfCell)
		cell := key[1:end]
		if strings.IndexByte(cell, escape) >= 0 {
			cell = unescape.Replace(cell)
		}
		cells, key = append(cells, cell), key[end+1:]
	}
	return cells
}

// IsTotal reports whether a sort key is that of a total. Any other ends a cell.
func IsTotal[S string | []byte](sortKey S) bool {
	return len(sortKey) > 0 && sortKey[len(sortKey)-1] != endOfCell
}
