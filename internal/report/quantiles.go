package report

import (
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/softheap/softheap/internal/number"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/stat"
)

// Quantiles is the report of "softheap quantile".
type Quantiles struct {
	Style
	Question *stat.Question
	Keys     stat.Keys
	Accuracy series.Accuracy // zero if the answers are exact
	// ShowInvalid adds the count of invalid cells even if there are none.
	ShowInvalid bool

	// Rows may reuse what it yields, and may be ranged over several times.
	Rows    Parts[*stat.Row]
	Threads int // how many parts may be worked on at once
}

// Document returns the report for any writer.
func (q Quantiles) Document() Document {
	r := q.report()
	return Document{Tables: []Table{r.shownTable()}, Footnote: r.footnote(), Data: r.dataTable(), JSON: r.writeJSON}
}

func (q Quantiles) report() *quantileReport {
	r := &quantileReport{Quantiles: q, labels: newRowLabels(q.Keys, q.Question.Columns), percentiles: q.Question.Percentiles()}
	for _, each := range q.Question.Quantiles {
		r.percents = append(r.percents, number.Float(stat.PercentOf(each)))
	}
	for _, c := range q.Question.Columns {
		r.ShowInvalid = r.ShowInvalid || c.Invalid > 0 // perhaps before they were saved
	}
	return r
}

type quantileReport struct {
	Quantiles
	labels      rowLabels
	percentiles []stat.Statistic
	percents    []number.Number
}

func (r *quantileReport) exact() bool { return r.Accuracy.Largest == 0 }

func (r *quantileReport) hasBounds(s stat.Statistic) bool { return !r.exact() && s.HasBounds() }

// leadingHeader names the columns that come before the percentiles.
func (r *quantileReport) leadingHeader() []string {
	header := append(r.labels.header(), "count", "missing")
	if r.ShowInvalid {
		header = append(header, "invalid")
	}
	return append(header, "min")
}

func (r *quantileReport) appendLeading(cells []Cell, row *stat.Row, byLabel bool) []Cell {
	cells = r.labels.append(cells, row, row.Column, byLabel)
	cells = appendNumber(cells, number.Int(row.Count))
	cells = appendNumber(cells, number.Int(row.Missing))
	if r.ShowInvalid {
		cells = appendNumber(cells, number.Int(row.Invalid))
	}
	return appendNumber(cells, r.round(row.Min, number.Nearest))
}

// table returns the table whose lines for a stretch of rows are given by linesOf.
func (r *quantileReport) table(header []string, linesOf func(iter.Seq[*stat.Row]) iter.Seq[[]Cell]) Table {
	t := Table{Header: header, threads: r.Threads}
	t.parts = func(yield func(iter.Seq[[]Cell]) bool) {
		r.Rows(func(part iter.Seq[*stat.Row]) bool { return yield(linesOf(part)) })
	}
	t.Rows = func(yield func([]Cell) bool) {
		for part := range t.parts {
			for line := range part {
				if !yield(line) {
					return
				}
			}
		}
	}
	return t
}

// shownTable returns the report as people read it, with the bounds of approximate
// answers on two lines below them.
func (r *quantileReport) shownTable() Table {
	header := r.leadingHeader()
	leading := len(header)
	for _, s := range r.percentiles {
		header = append(header, s.Name)
	}
	header = append(header, "max")
	for _, s := range r.Question.Stats {
		header = append(header, s.Name)
	}
	return r.table(header, func(part iter.Seq[*stat.Row]) iter.Seq[[]Cell] {
		return func(yield func([]Cell) bool) {
			var cells []Cell
			for row := range part {
				cells = r.appendShown(cells[:0], row)
				if !yield(cells) {
					return
				}
				if r.exact() || row.Count == 0 {
					continue
				}
				for _, direction := range []number.Direction{number.Down, number.Up} {
					cells = r.appendBounds(cells[:0], row, leading, direction)
					if !yield(cells) {
						return
					}
				}
			}
		}
	})
}

func (r *quantileReport) appendShown(cells []Cell, row *stat.Row) []Cell {
	cells = r.appendLeading(cells, row, r.ByLabel)
	for i := range row.Quantiles {
		cells = appendNumber(cells, r.round(row.Quantiles[i].Value, number.Nearest))
	}
	cells = appendNumber(cells, r.round(row.Max, number.Nearest))
	for i, s := range r.Question.Stats {
		cells = append(cells, r.Shown(s, row.Stats[i].Value, number.Nearest))
	}
	return cells
}

// appendBounds appends a line of the low bounds, or of the high ones.
func (r *quantileReport) appendBounds(cells []Cell, row *stat.Row, leading int, direction number.Direction) []Cell {
	title, boundOf := "  at least", func(e stat.Estimate) number.Number { return e.Low }
	if direction == number.Up {
		title, boundOf = "  at most", func(e stat.Estimate) number.Number { return e.High }
	}
	padTo := func(length int) {
		for len(cells) < length {
			cells = append(cells, Text(""))
		}
	}
	cells = append(cells, Text(title))
	padTo(leading)
	for _, e := range row.Quantiles {
		cells = appendNumber(cells, r.round(boundOf(e), direction))
	}
	firstStat := len(cells) + 1 // after the maximum
	for i, s := range r.Question.Stats {
		if s.HasBounds() {
			padTo(firstStat + i)
			cells = append(cells, r.Shown(s, boundOf(row.Stats[i]), direction))
		}
	}
	return cells
}

func (r *quantileReport) footnote() string {
	if r.exact() {
		return ""
	}
	approximate, share := "Percentiles", ""
	if slices.ContainsFunc(r.Question.Stats, stat.Statistic.HasBounds) {
		approximate = "Percentiles, and shares of values,"
	}
	if r.Accuracy.Tail {
		share = " of the values above"
	}
	return fmt.Sprintf("%s are approximate (eps %v%s); their bounds are certain.\n", approximate, number.Float(r.Accuracy.Largest), share)
}

// dataTable returns one line for each row, with a column for each bound.
func (r *quantileReport) dataTable() Table {
	header := r.leadingHeader()
	addNames := func(all []stat.Statistic) {
		for _, s := range all {
			header = append(header, s.Name)
			if r.hasBounds(s) {
				header = append(header, s.Name+"_low", s.Name+"_high")
			}
		}
	}
	addNames(r.percentiles)
	header = append(header, "max")
	addNames(r.Question.Stats)
	if !r.exact() {
		header = append(header, "eps")
	}
	return r.table(header, func(part iter.Seq[*stat.Row]) iter.Seq[[]Cell] {
		return func(yield func([]Cell) bool) {
			var cells []Cell
			for row := range part {
				cells = r.appendData(cells[:0], row)
				if !yield(cells) {
					return
				}
			}
		}
	})
}

func (r *quantileReport) appendData(cells []Cell, row *stat.Row) []Cell {
	add := func(e *stat.Estimate, withBounds bool) {
		cells = appendNumber(cells, r.round(e.Value, number.Nearest))
		if withBounds {
			cells = appendNumber(cells, r.round(e.Low, number.Down))
			cells = appendNumber(cells, r.round(e.High, number.Up))
		}
	}
	cells = r.appendLeading(cells, row, false)
	for i := range row.Quantiles {
		add(&row.Quantiles[i], !r.exact())
	}
	cells = appendNumber(cells, r.round(row.Max, number.Nearest))
	for i, s := range r.Question.Stats {
		add(&row.Stats[i], r.hasBounds(s))
	}
	if !r.exact() {
		cells = append(cells, Float(r.Accuracy.Largest))
	}
	return cells
}

func (r *quantileReport) writeJSON(w io.Writer) error {
	return writeJSONArray(w, r.Rows, r.Threads, jsonLines, r.appendJSON)
}

func (r *quantileReport) appendJSON(dst []byte, row *stat.Row) []byte {
	o := startObject(dst)
	r.labels.addTo(&o, row, row.Column)
	o.number("count", number.Int(row.Count))
	o.number("missing", number.Int(row.Missing))
	if r.ShowInvalid {
		o.number("invalid", number.Int(row.Invalid))
	}
	o.number("min", r.round(row.Min, number.Nearest))
	o.number("max", r.round(row.Max, number.Nearest))
	for i, s := range r.Question.Stats {
		o.number(s.Name, r.round(row.Stats[i].Value, number.Nearest))
		if r.hasBounds(s) {
			o.number(s.Name+"_low", r.round(row.Stats[i].Low, number.Down))
			o.number(s.Name+"_high", r.round(row.Stats[i].High, number.Up))
		}
	}
	o.bool("exact", r.exact())
	o.text("method", r.Question.Method.String())
	o.objects("percentiles", len(row.Quantiles), func(i int) {
		e := &row.Quantiles[i]
		o.number("p", r.percents[i])
		o.number("value", r.round(e.Value, number.Nearest))
		if !r.exact() {
			o.number("low", r.round(e.Low, number.Down))
			o.number("high", r.round(e.High, number.Up))
		}
	})
	return o.end()
}
