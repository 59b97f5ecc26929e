package report

import (
	"cmp"
	"slices"

	"github.com/softheap/softheap/internal/number"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/stat"
)

// A Style says how statistics and their columns are shown.
type Style struct {
	Digits  int  // significant ones, or 0 for all
	ByLabel bool // a table for people gives a column its label, if it has one
}

func (s Style) round(n number.Number, direction number.Direction) number.Number {
	if s.Digits == 0 {
		return n
	}
	return n.Round(s.Digits, direction)
}

// Value returns a statistic as programs read it. A count keeps all its digits.
func (s Style) Value(of stat.Statistic, n number.Number, direction number.Direction) number.Number {
	if of.Kind() == stat.Count {
		return n
	}
	return s.round(n, direction)
}

// Shown returns a statistic as people read it. A share is in percent. It and a score get
// a few digits, and more if those would pass for all.
func (s Style) Shown(of stat.Statistic, n number.Number, direction number.Direction) Cell {
	const usualDigits = 4
	if kind := of.Kind(); kind != stat.Share && kind != stat.Score || !n.Exists() {
		return Number(s.Value(of, n, direction))
	}
	digits := cmp.Or(s.Digits, usualDigits)
	for n.Float64() < 1 && n.Round(digits, direction).Float64() == 1 {
		digits++
	}
	n = n.Round(digits, direction)
	if of.Kind() == stat.Score {
		return Number(n)
	}
	return Decimal(n.Times(100).String() + "%")
}

// TotalName stands in each cell of the group of a total.
const TotalName = "(all)"

// rowLabels are the leading columns of a report, which say what a row is of.
type rowLabels struct {
	keys    stat.Keys
	hasUnit bool
}

func newRowLabels(keys stat.Keys, columns []series.Column) rowLabels {
	return rowLabels{keys, slices.ContainsFunc(columns, func(c series.Column) bool { return c.Shown.Printed() != "" })}
}

func (l *rowLabels) header() []string {
	header := append([]string{"column"}, l.keys.Names...)
	if l.hasUnit {
		header = append(header, "unit")
	}
	return header
}

func (l *rowLabels) append(cells []Cell, row *stat.Row, column *series.Column, byLabel bool) []Cell {
	name := column.Name
	if byLabel && column.Label != "" {
		name = column.Label
	}
	cells = appendText(cells, name)
	for i := range l.keys.Names {
		if row.Total {
			cells = appendText(cells, TotalName)
		} else {
			cells = appendText(cells, l.keys.Cell(row, i))
		}
	}
	if l.hasUnit {
		cells = appendText(cells, column.Shown.Printed())
	}
	return cells
}

func (l *rowLabels) addTo(o *jsonObject, row *stat.Row, column *series.Column) {
	o.text("column", column.Name)
	switch {
	case row.Total:
		o.bool("total", true)
	case l.keys.LocalTime == nil:
		o.group(l.keys.Names, row.Group)
	default:
		var start Cell
		if row.Group[0] != "" {
			start = Text(l.keys.Cell(row, 0))
		}
		o.cell("time", start)
		o.group(l.keys.Names[1:], row.Group[1:])
	}
	if unit := column.Shown.Printed(); unit != "" {
		o.text("unit", unit)
	}
}
