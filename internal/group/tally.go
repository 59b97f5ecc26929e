package group

import (
	"slices"

	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/table"
)

// addTallies counts all of a batch but its values.
func (w *Writer) addTallies(b *table.Batch, groups []uint32) error {
	t := w.table
	t.mu.Lock()
	defer t.mu.Unlock()
	for column := range w.rows.Values {
		if t.Keys > 0 {
			w.tallyByGroup(column, groups)
		}
		switch {
		case w.rows.Totals != nil:
			w.tallyByGroup(column, w.rows.Totals)
		case t.Keys == 0 || t.Totals != nil:
			if err := w.tallyAll(b, column); err != nil {
				return err
			}
		}
	}
	return nil
}

// isPresent is false for a column whose cells in these rows come in another batch.
func isPresent(n *table.Numbers) bool { return len(n.Ints)+len(n.Floats) > 0 }

func placeOf(gap table.Gap) int {
	if gap.Invalid {
		return series.Invalid
	}
	return series.Missing
}

// emptyTally returns the writer's own tally, set to zero.
func (w *Writer) emptyTally() series.Tally {
	w.tally = resized(w.tally, series.TallyLength(w.table.Tests))
	clear(w.tally)
	return w.tally
}

// tallyAll counts every row in group 0. Rows that could not be split belong to
// no other group.
func (w *Writer) tallyAll(b *table.Batch, column int) error {
	n := &w.rows.Values[column]
	tally := w.emptyTally()
	tally[series.Invalid] = int64(b.Malformed)
	if w.rows.Weights == nil && !w.table.MayBeInvalid { // which makes thousands of rare columns cheap
		tally[series.Missing] = int64(len(n.Gaps))
	} else {
		for _, gap := range n.Gaps {
			tally[placeOf(gap)] += w.rows.WeightOf(int(gap.Row))
		}
	}
	if w.table.Tests > 0 && isPresent(n) {
		for row := range b.Rows {
			w.rows.addTests(tally, row)
		}
	}
	if slices.Max(tally) == 0 { // as most of thousands of columns have
		return nil
	}
	return w.table.tally(column).Add(tally)
}

func (w *Writer) tallyByGroup(column int, groups []uint32) {
	n := &w.rows.Values[column]
	w.tallyGaps(column, n.Gaps, groups)
	if w.table.Tests > 0 && isPresent(n) {
		w.tallyTests(column, groups)
	}
}

func (w *Writer) tallyGaps(column int, gaps []table.Gap, groups []uint32) {
	for _, gap := range gaps {
		row := int(gap.Row)
		if groups[row] == written {
			continue
		}
		if groups[row] != outside {
			w.table.tally(int(groups[row])*w.table.width + column)[placeOf(gap)] += w.rows.WeightOf(row)
			continue
		}
		var tally [series.Tested]int64
		tally[placeOf(gap)] = w.rows.WeightOf(row)
		w.records = appendRecord(w.records, w.seriesKey(column, row), tallyRecord, tally[:]...)
	}
}

func (w *Writer) tallyTests(column int, groups []uint32) {
	for row, group := range groups {
		if group == written {
			continue
		}
		if group != outside {
			w.rows.addTests(w.table.tally(int(group)*w.table.width+column), row)
			continue
		}
		tally := w.emptyTally()
		w.rows.addTests(tally, row)
		w.records = appendRecord(w.records, w.seriesKey(column, row), tallyRecord, tally...)
	}
}

func (r *Rows) addTests(tally series.Tally, row int) {
	weight := r.WeightOf(row)
	tally[series.Tested] += weight
	for test, passed := range r.Passed {
		tally[series.Passed+test] += passed[row] * weight
	}
}
