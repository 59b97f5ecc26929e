package collect

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/stat"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// Columns follow the type and the unit of each column of values from file to file.
type Columns struct {
	plan  *plan.Plan
	notef func(format string, args ...any)
	all   []column
}

type column struct {
	series.Column
	hasValues bool
	wasSaved  bool // its first values, which decide its unit, are from saved summaries
}

// Observed is what some rows of one file show of a column.
type Observed struct {
	HasValues, Float bool
	Unit             series.Unit
	Invalid          int64
	Uncounted        series.Uncounted
}

// InFile is what one file shows of each column.
type InFile []Observed

// NewFile returns that for a file of which nothing is read yet.
func (c *Columns) NewFile() InFile { return make(InFile, len(c.all)) }

// HasValues reports whether any column has had a value.
func (f InFile) HasValues() bool {
	return slices.ContainsFunc(f, func(o Observed) bool { return o.HasValues })
}

// AddRows takes in the rows of a batch, given whether bad cells are skipped.
func (f InFile) AddRows(b *table.Batch, rows *group.Rows, mayBeInvalid bool) {
	for i := range rows.Values {
		n := &rows.Values[i]
		o := Observed{HasValues: len(n.Ints)+len(n.Floats) > len(n.Gaps), Float: len(n.Floats) > 0}
		if o.HasValues {
			o.Unit = unitOf(n.Unit, b.Vectors[i].Column.TimeUnit())
		}
		for k := 0; mayBeInvalid && k < len(n.Gaps); k++ {
			if n.Gaps[k].Invalid {
				o.Invalid += rows.WeightOf(int(n.Gaps[k].Row))
			}
		}
		f[i].Add(o)
	}
}

// addSkipped takes in what a batch has skipped before its rows were grouped. Malformed
// rows are invalid in a group that has all the rows, if there is one.
func (f InFile) addSkipped(b *table.Batch, rows *group.Rows) {
	if b.Malformed+b.Uncounted == 0 {
		return
	}
	malformed, others := int64(b.Malformed), int64(b.Uncounted)
	o := Observed{Uncounted: series.Uncounted{ByGroups: others + malformed, ByTotal: others}}
	switch {
	case len(rows.Keys) == 0:
		o.Invalid = malformed
		o.Uncounted.ByGroups = others
	case rows.Totals != nil: // each has only some of the rows
		o.Uncounted.ByTotal += malformed
	}
	for i := range f {
		f[i].Add(o)
	}
}

// unitOf returns the unit that the cells show, or else the one of bare numbers, if any.
func unitOf(shown string, bare value.TimeUnit) series.Unit {
	if shown == "" && bare != 0 {
		return series.Unit{Name: bare.String(), Implied: true}
	}
	return series.Unit{Name: shown}
}

// Add takes in what more rows of the same file show.
func (o *Observed) Add(more Observed) {
	o.Invalid += min(more.Invalid, math.MaxInt64-o.Invalid)
	o.Uncounted.Add(more.Uncounted)
	if !more.HasValues {
		return
	}
	if !o.HasValues || more.Unit.Printed() > o.Unit.Printed() { // only some of its cells may show one
		o.Unit = more.Unit
	}
	o.HasValues = true
	o.Float = o.Float || more.Float
}

// AddFile takes in a file, and checks that its units are those of the files before it.
func (c *Columns) AddFile(name string, file InFile) error {
	for i, seen := range file {
		column := &c.all[i]
		column.Invalid += min(seen.Invalid, math.MaxInt64-column.Invalid)
		column.Uncounted.Add(seen.Uncounted)
		if !seen.HasValues {
			continue
		}
		unit, ok := seen.Unit, true
		if column.hasValues {
			unit, ok = Reconcile(column.Name, column.Stored, seen.Unit, c.plan)
		}
		if !ok {
			return fmt.Errorf("%s: column %q holds %s, but earlier input holds %s; {Units} gives the unit of plain numbers, and converts durations that are not yet saved",
				name, column.Name, DescribeUnit(seen.Unit), DescribeUnit(column.Stored))
		}
		if column.hasValues && (seen.Unit.Name == "") != (column.Stored.Name == "") {
			c.notef("%s: column %q has no unit in some input, and is taken to be in %s throughout; {Units} says what plain numbers are", name, column.Name, unit.Name)
		}
		column.Stored = unit
		column.Float = column.Float || seen.Float
		column.hasValues = true
	}
	return nil
}

// Reconcile returns the unit of two sets of numbers together, if they can be taken to
// have one. Bare numbers look alike, so those of no known unit go with any others.
func Reconcile(column string, a, b series.Unit, p *plan.Plan) (series.Unit, bool) {
	if a.Printed() == "" && b.Name != "" {
		a, b = b, a // which puts first the one that says more
	}
	switch {
	case a.Name == b.Name:
		return series.Unit{Name: a.Name, Implied: a.Implied && b.Implied}, true
	case b.Name == "":
		return a, a.Implied || statedFor(column, p).Bytes && a.Name == value.SizeUnit
	}
	// A unit of time that is stated for all columns says nothing of percents or sizes.
	return a, b.Implied && b.Time() == p.Input.Unit && a.Time() == 0
}

// DescribeUnit names what a column holds, in a message.
func DescribeUnit(u series.Unit) string {
	if u.Name == "" {
		return "plain numbers"
	}
	return "values in " + u.Name
}

// Finish returns the columns with the units of their answers. It may be called again
// after more files.
func (c *Columns) Finish() ([]series.Column, error) {
	wanted := c.plan.OutputUnit
	columns := make([]series.Column, len(c.all))
	converted := false
	for i := range columns {
		column := &columns[i]
		*column = c.all[i].Column
		if !c.all[i].hasValues {
			column.Stored = unitOf("", c.statedUnit(column.Name))
		}
		column.Shown = column.Stored
		if wanted != 0 && column.Stored.Time() != 0 {
			column.Shown = series.Unit{Name: wanted.String()}
			converted = true
		}
		if stated := c.statedUnit(column.Name); wanted == 0 && c.all[i].wasSaved && column.Shown.Time() != 0 && column.Shown.Time() != stated {
			column.Stated = stated
		}
	}
	if wanted != 0 && !converted {
		return nil, fmt.Errorf("{OutputUnit} needs durations, but column %q holds %s; {Units} gives the unit of plain numbers", columns[0].Name, DescribeUnit(columns[0].Stored))
	}
	c.noteSharedUnit(columns)
	return columns, nil
}

// HasValues reports whether any column has had a value.
func (c *Columns) HasValues() bool {
	return slices.ContainsFunc(c.all, func(c column) bool { return c.hasValues })
}

// statedUnit returns the unit of time that the user gives the bare numbers of a column.
func (c *Columns) statedUnit(name string) value.TimeUnit { return statedFor(name, c.plan).Time }

func statedFor(column string, p *plan.Plan) table.Unit {
	in := &p.Input
	return (&table.Options{Unit: in.Unit, Bytes: in.Bytes, Units: in.Units}).UnitOf(column)
}

// noteSharedUnit says so if a unit for all columns changes the answers of several that
// the user did not choose, of which some may be no durations.
func (c *Columns) noteSharedUnit(columns []series.Column) {
	p := c.plan
	matters := p.OutputUnit != 0 || p.Save || len(p.Checks) > 0 || slices.ContainsFunc(p.Request.Stats, stat.Statistic.HasBounds)
	var names []string
	for _, column := range columns {
		hasOwn := slices.ContainsFunc(p.Input.Units, func(u table.NamedUnit) bool { return strings.EqualFold(u.Column, column.Name) })
		if column.Stored.Implied && column.Stored.Time() == p.Input.Unit && !hasOwn {
			names = append(names, column.Name)
		}
	}
	if matters && len(names) > 1 {
		c.notef("%d columns, among them %q and %q, are all taken to be in %v; {Units: %[2]s=%[4]v} gives only one of them its unit", len(names), names[0], names[1], p.Input.Unit)
	}
}
