package stat

import (
	"fmt"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/number"
	"github.com/softheap/softheap/internal/series"
)

// An Estimate is an answer, and bounds that are certain to enclose the exact one.
// All three are equal if it is exact, and none if there is no answer.
type Estimate struct{ Value, Low, High number.Number }

func certain(n number.Number) Estimate { return Estimate{n, n, n} }

// An Interval is likely to hold a percentile of what the rows were drawn from. An
// end for which there are too few values is none.
type Interval struct{ Low, High number.Number }

// A Row is the statistics of one column in one group.
type Row struct {
	Column      *series.Column
	ColumnIndex int      // among the query's columns, which may share a name
	Group       []string // empty for the total
	Total       bool     // it is of all groups together
	// Order sorts as the groups do, unless they are sorted by a statistic.
	Order string

	Count, Missing, Invalid int64
	Min, Max                number.Number
	Quantiles               []Estimate // one for each of Request.Quantiles
	Intervals               []Interval // likewise, if Request.Intervals is set
	Stats                   []Estimate // one for each of Request.Stats
}

// uncounted returns how many bad rows and cells may be the row's, besides Invalid.
func (r *Row) uncounted() int64 {
	if r.Total {
		return r.Column.Uncounted.ByTotal
	}
	return r.Column.Uncounted.ByGroups
}

// Clone returns a copy that shares no memory with the evaluator.
func (r *Row) Clone() *Row {
	c := *r
	c.Order = strings.Clone(r.Order)
	c.Group = nil
	for _, cell := range r.Group {
		c.Group = append(c.Group, strings.Clone(cell))
	}
	c.Quantiles = slices.Clone(r.Quantiles)
	c.Intervals = slices.Clone(r.Intervals)
	c.Stats = slices.Clone(r.Stats)
	return &c
}

// Keys describe the cells of a Row's Group.
type Keys struct {
	Names []string
	// LocalTime is set if the first cell is the start of a bucket of time, and spells
	// it. Any goroutine may call it.
	LocalTime func(start string) string
	// ByFile is set if the first cell but for that one is the name of a file.
	ByFile bool
}

// Cell returns a cell of a row's group as reports spell it.
func (k Keys) Cell(r *Row, i int) string {
	if i == 0 && k.LocalTime != nil {
		return k.LocalTime(r.Group[0])
	}
	return r.Group[i]
}

// describe names a row in a message.
func (k Keys) describe(r *Row) string {
	text := fmt.Sprintf("column %q", r.Column.Name)
	if r.Total {
		return text + ", all groups together"
	}
	for i := range r.Group {
		text += fmt.Sprintf(", %s %q", k.Names[i], k.Cell(r, i))
	}
	return text
}

// isBlank reports whether a row only counts lines that have neither key nor value,
// such as those in which a server says that it has started.
func (k Keys) isBlank(r *Row) bool {
	cells := r.Group
	if k.LocalTime != nil && len(cells) > 1 {
		cells = cells[1:]
	}
	if k.ByFile && len(cells) > 1 {
		cells = cells[1:]
	}
	hasKey := slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
	return len(cells) > 0 && !hasKey && r.Count == 0 && r.Invalid == 0
}
