package group

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
	"github.com/softheap/softheap/internal/word"
)

// A cache finds the groups of one worker's rows. It remembers the spellings
// that it has met, so that few cells are cleaned, and few need a lock.
type cache struct {
	table     *Table
	limit     int // on the bytes of spellings
	spellings dictionary
	byCode    []uint32 // the groups of the cells of a vector's dictionary, or outside
	codesOf   int64    // that dictionary
	seenFull  bool     // the table no longer changes
	numbered  *filter  // of its keys from then on; made on first use

	// Of the last batch: the group of each row, and where those that have none
	// have their keys.
	rows       []uint32
	spans      []value.Span
	keyText    []byte // that spans refer to: the cells themselves if they are clean, or else keys
	keys       []byte
	anyOutside bool
	// mostlyOutside says that spellings would be of little use to the next batch.
	mostlyOutside bool
	needsCleaning bool // some cell did, so later ones are not taken as they stand

	joined      []byte
	joinedSpans []value.Span
}

func resized[E any](s []E, n int) []E { return slices.Grow(s[:0], n)[:n] }

// errLongKeys says that a batch is left to Writer.groupLong.
var errLongKeys = errors.New("the keys are long")

// group returns the group of each row, or nil if there are no keys.
func (c *cache) group(b *table.Batch, rows *Rows) ([]uint32, error) {
	cells := rows.Keys
	if len(cells) == 0 {
		return nil, nil
	}
	c.rows = resized(c.rows, b.Rows)
	c.spans = resized(c.spans, b.Rows)
	c.keys = c.keys[:0]
	if (c.mostlyOutside || len(cells) > 1) && rows.areLong(b.Rows) {
		return nil, errLongKeys
	}
	if c.mostlyOutside {
		if err := c.byFilter(b, cells); err != nil {
			return nil, err
		}
	} else if all, err := c.bySpelling(b, rows); all || err != nil {
		c.anyOutside = false
		return c.rows, err
	}
	outsiders := 0
	for _, group := range c.rows {
		if group == outside {
			outsiders++
		}
	}
	c.anyOutside = outsiders > 0
	c.mostlyOutside = 2*outsiders > b.Rows
	return c.rows, nil
}

// keyOf returns the key of a row that has no group.
func (c *cache) keyOf(row int) []byte { return c.spans[row].Of(c.keyText) }

// byFilter finds the groups of rows of which most have none.
func (c *cache) byFilter(b *table.Batch, cells []table.Vector) error {
	if c.numbered == nil {
		c.numbered = newFilter(c.table.keys)
	}
	if v := &cells[0]; len(cells) == 1 && v.Codes == nil && !c.needsCleaning {
		c.keyText = v.Text[:cap(v.Text)]
		copy(c.spans, v.Cells)
		c.needsCleaning = !c.numbered.findEach(c.rows, c.keyText, c.spans)
		if !c.needsCleaning {
			return nil
		}
	}
	for row := range b.Rows {
		if isRepeat(cells, row) {
			c.spans[row] = c.spans[row-1]
		} else if err := c.makeKey(b, cells, row); err != nil {
			return err
		}
	}
	c.keyText = c.keys[:cap(c.keys)]
	c.numbered.findEach(c.rows, c.keyText, c.spans)
	return nil
}

// bySpelling reports whether every row had a spelling that was known.
func (c *cache) bySpelling(b *table.Batch, rows *Rows) (all bool, err error) {
	cells := rows.Keys
	v := &cells[0]
	text, spans := v.Text, v.Cells
	coded := len(cells) == 1 && v.Codes != nil
	switch {
	case coded:
		all = c.mapCodes(v)
	case len(cells) > 1:
		text, spans = c.join(cells, b.Rows)
		fallthrough
	default:
		all = c.spellings.findEach(c.rows, text[:cap(text)], spans)
	}
	if !all && len(cells) == 1 && rows.areLong(b.Rows) {
		return false, errLongKeys
	}
	for row := 0; !all && row < b.Rows && err == nil; row++ {
		switch {
		case c.rows[row] != outside:
		case isRepeat(cells, row):
			c.rows[row], c.spans[row] = c.rows[row-1], c.spans[row-1]
		case coded:
			code := v.Codes[row]
			if c.byCode[code] == outside {
				c.byCode[code], err = c.learn(b, cells, row, v.Cell(row))
			}
			c.rows[row] = c.byCode[code]
		default:
			c.rows[row], err = c.learn(b, cells, row, spans[row].Of(text))
		}
	}
	c.keyText = c.keys[:cap(c.keys)]
	return all, err
}

// isRepeat reports whether a row's key is in the very cells of the row before, as with
// the numbers of one list. Those may be long, and are not to be read again.
func isRepeat(cells []table.Vector, row int) bool {
	for i := range cells {
		v := &cells[i]
		switch {
		case row == 0:
			return false
		case v.Codes != nil && v.Codes[row] != v.Codes[row-1]:
			return false
		case v.Codes == nil && v.Cells[row] != v.Cells[row-1]:
			return false
		}
	}
	return true
}

func (c *cache) mapCodes(v *table.Vector) (all bool) {
	if v.Dictionary == 0 || v.Dictionary != c.codesOf {
		c.codesOf = v.Dictionary
		c.byCode = resized(c.byCode, len(v.Cells))
		if len(v.Cells) <= 4*len(c.rows) {
			c.spellings.findEach(c.byCode, v.Text[:cap(v.Text)], v.Cells)
		} else {
			for code := range c.byCode {
				c.byCode[code] = outside
			}
		}
	}
	return gather(c.rows, c.byCode, v.Codes) != outside
}

// gather sets the group of each code, and returns all their bits together. A code
// takes about one cycle, so the loop is unrolled.
func gather(groups, byCode, codes []uint32) (bits uint32) {
	codes = codes[:len(groups)]
	i := 0
	for ; i < len(codes)-3; i += 4 {
		four := (*[4]uint32)(codes[i:])
		a, b, c, d := byCode[four[0]], byCode[four[1]], byCode[four[2]], byCode[four[3]]
		out := (*[4]uint32)(groups[i:])
		out[0], out[1], out[2], out[3] = a, b, c, d
		bits |= a | b | c | d
	}
	for ; i < len(codes); i++ {
		groups[i] = byCode[codes[i]]
		bits |= groups[i]
	}
	return bits
}

// join spells each row as its cells, each after its length.
func (c *cache) join(cells []table.Vector, rows int) ([]byte, []value.Span) {
	text, spans := c.joined[:0], resized(c.joinedSpans, rows)
	for row := range spans {
		if isRepeat(cells, row) {
			spans[row] = spans[row-1]
			continue
		}
		start := len(text)
		for i := range cells {
			cell := cells[i].Cell(row)
			if n := len(text) + 1; len(cell) <= 32 && cap(cell) >= 32 && n+32 <= cap(text) {
				text = append(text, byte(len(cell)))
				copy16(text[n:], cell)
				copy16(text[n+16:n+32], cell[16:32])
				text = text[:n+len(cell)]
			} else {
				text = append(word.AppendCounts(text, int64(len(cell))), cell...)
			}
		}
		spans[row] = value.Span{Start: uint32(start), End: uint32(len(text))}
	}
	c.joined, c.joinedSpans = text, spans
	return text, spans
}

// learn returns the group of a row whose spelling was not known when its batch came.
func (c *cache) learn(b *table.Batch, cells []table.Vector, row int, spelling []byte) (group uint32, err error) {
	if group, ok := c.spellings.find(spelling); ok {
		return group, nil
	}
	if err := c.makeKey(b, cells, row); err != nil {
		return 0, err
	}
	group, err = c.number(b, c.spans[row].Of(c.keys))
	if group == outside || err != nil {
		return group, err
	}
	c.keys = c.keys[:c.spans[row].Start]
	if c.spellings.size() > c.limit {
		c.spellings.reset()
	}
	c.spellings.add(spelling, group)
	return group, nil
}

// makeKey cleans a row's cells.
func (c *cache) makeKey(b *table.Batch, cells []table.Vector, row int) error {
	keys := c.keys
	for i := range cells {
		if i > 0 {
			keys = append(keys, keySeparator)
		}
		switch cell, n := cells[i].Cell(row), len(keys); {
		case isShortAndClean(cell) && n+16 <= cap(keys):
			copy16(keys[n:], cell)
			keys = keys[:n+len(cell)]
		case len(cell) > maxKeyCell:
			return b.ErrorAt(row, cells[i].Column.Name, nil, fmt.Errorf("a cell of more than %d KiB cannot name a group", maxKeyCell>>10))
		default:
			keys = table.Clean(keys, cell)
		}
	}
	if err := c.table.Budget.CheckKey(len(keys) - len(c.keys)); err != nil {
		return b.ErrorAt(row, "", nil, err)
	}
	c.spans[row], c.keys = value.Span{Start: uint32(len(c.keys)), End: uint32(len(keys))}, keys
	return nil
}

// isShortAndClean reports whether a cell, and the bytes that follow it up to
// sixteen, are ASCII, with no space around it.
func isShortAndClean(cell []byte) bool {
	return uint(len(cell)-1) < 16 && cap(cell) >= 16 && min(cell[0], cell[len(cell)-1]) > ' ' &&
		(binary.LittleEndian.Uint64(cell[:8])|binary.LittleEndian.Uint64(cell[8:16]))&0x8080808080808080 == 0
}

// number returns the number of a group, which it asks the table to give one.
func (c *cache) number(b *table.Batch, key []byte) (uint32, error) {
	t := c.table
	if c.seenFull {
		return t.number(key), nil
	}
	if t.inOrder() && !t.isSettled(key) {
		// Summaries depend on which groups are numbered, so that is settled in the
		// order of the file.
		if err := b.AwaitTurn(); err != nil {
			return 0, err
		}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	group := t.number(key)
	c.seenFull = t.full
	return group, nil
}
