package group

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/word"
)

// The usual way copies a key for each value. But a few bytes of input can stand for
// many long keys: an entry of a dictionary, or the key of a long list or a wide row.
// Such a batch is taken one key at a time, with all the rows that have it.

// mostKeyBytes bounds the copies that the usual way makes of the keys of a batch.
const mostKeyBytes = 1 << 20

// longKey is the length from which a copy costs far more than all else that a row takes.
const longKey = 4 << 10

// areLong reports whether the rows' keys are so long, or would pass that bound. It
// depends on the batch alone, as the order of records must.
func (r *Rows) areLong(rows int) bool {
	var bytes, columns int64
	for i := range r.Keys {
		v := &r.Keys[i]
		if v.Codes == nil {
			for _, cell := range v.Cells[:rows] {
				bytes += int64(cell.End - cell.Start)
			}
			continue
		}
		for _, code := range v.Codes[:rows] {
			bytes += int64(v.Cells[code].End - v.Cells[code].Start)
		}
	}
	for i := range r.Values {
		if isPresent(&r.Values[i]) {
			columns++
		}
	}
	return bytes > int64(rows)*longKey || bytes*max(columns, 1) > mostKeyBytes
}

// A rowSets holds the rows of a batch in sets whose keys are plainly the same.
type rowSets struct {
	first []uint32 // of each set, in order
	next  []uint32 // by row: the next of its set, or 0

	last     map[string]uint32 // row so far, by the identities of its cells
	identity []byte
}

func (s *rowSets) fill(cells []table.Vector, rows int) {
	if s.last == nil {
		s.last = map[string]uint32{}
	}
	clear(s.last)
	s.first = s.first[:0]
	s.next = resized(s.next, rows)
	clear(s.next)
	for row := 0; row < rows; row++ {
		s.identity = s.identity[:0]
		for i := range cells {
			s.identity = appendIdentity(s.identity, &cells[i], row)
		}
		if last, seen := s.last[string(s.identity)]; seen {
			s.next[last] = uint32(row)
		} else {
			s.first = append(s.first, uint32(row))
		}
		for ; row+1 < rows && isRepeat(cells, row+1); row++ {
			s.next[row] = uint32(row + 1)
		}
		s.last[string(s.identity)] = uint32(row)
	}
}

// appendIdentity appends the length of a cell, and its text if that is short, or else its place.
func appendIdentity(dst []byte, v *table.Vector, row int) []byte {
	const short = 256
	if v.Codes != nil {
		row = int(v.Codes[row])
	}
	cell := v.Cells[row]
	dst = binary.LittleEndian.AppendUint32(dst, cell.End-cell.Start)
	if cell.End-cell.Start <= short {
		return append(dst, cell.Of(v.Text)...)
	}
	return binary.LittleEndian.AppendUint32(dst, cell.Start)
}

// appendSet appends the rows of the set that starts with one.
func (s *rowSets) appendSet(rows []uint32, first uint32) []uint32 {
	rows = append(rows, first)
	for row := s.next[first]; row != 0; row = s.next[row] {
		rows = append(rows, row)
	}
	return rows
}

// groupLong returns the group of each row. It writes the records of those that have none.
func (w *Writer) groupLong(b *table.Batch) ([]uint32, error) {
	c := &w.cache
	c.anyOutside = false
	w.sets.fill(w.rows.Keys, b.Rows)
	var set []uint32
	for _, first := range w.sets.first {
		c.keys = c.keys[:0]
		if err := c.makeKey(b, w.rows.Keys, int(first)); err != nil {
			return nil, err
		}
		group, err := c.number(b, c.keys)
		if err != nil {
			return nil, err
		}
		set = w.sets.appendSet(set[:0], first)
		if group == outside {
			group = written
			c.anyOutside = true
			if err := w.writeSet(b, c.keys, set); err != nil {
				return nil, err
			}
		}
		for _, row := range set {
			c.rows[row] = group
		}
	}
	return c.rows, nil
}

// written stands for the group of a row whose records are made already.
const written = outside - 1

// writeSet makes the records of some rows that have one key.
func (w *Writer) writeSet(b *table.Batch, key []byte, rows []uint32) error {
	for column := range w.rows.Values {
		n := &w.rows.Values[column]
		if !isPresent(n) {
			continue
		}
		w.key = AppendSeriesKey(w.key[:0], column, key)
		tally, values := w.gather(n, rows)
		if len(values.Words) > 0 {
			w.records = appendRecord(w.records, w.key, kindOfWords(values.Float), values.Words...)
		}
		if w.table.Tests > 0 || tally[series.Missing]+tally[series.Invalid] > 0 {
			w.records = appendRecord(w.records, w.key, tallyRecord, tally...)
		}
		if len(w.records) > w.mostWaiting {
			if err := w.handOver(b); err != nil {
				return err
			}
		}
	}
	return nil
}

// gather returns what some rows have in a column, until the writer's next use.
func (w *Writer) gather(n *table.Numbers, rows []uint32) (series.Tally, *series.Run) {
	tally, values := w.emptyTally(), &w.run
	values.Float, values.Words = len(n.Floats) > 0, values.Words[:0]
	for _, row := range rows {
		weight := w.rows.WeightOf(int(row))
		if w.table.Tests > 0 {
			w.rows.addTests(tally, int(row))
		}
		gap, isGap := slices.BinarySearchFunc(n.Gaps, row, func(g table.Gap, row uint32) int { return cmp.Compare(g.Row, row) })
		switch {
		case isGap:
			tally[placeOf(n.Gaps[gap])] += weight
			continue
		case values.Float:
			values.Words = append(values.Words, word.OfFloat(n.Floats[row]))
		default:
			values.Words = append(values.Words, n.Ints[row])
		}
		if w.table.Stride == 2 {
			values.Words = append(values.Words, weight)
		}
	}
	return tally, values
}
