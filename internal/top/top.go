// Package top finds the rows of tables that have the largest or the smallest
// values in a column.
package top

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/softheap/softheap/internal/expr"
	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/format/logs"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// Query says which rows are wanted.
type Query struct {
	K int
	// Column is a name or a number from 1. Empty stands for the first table's
	// only numeric column.
	Column   string
	Smallest bool
	// Rows, if not nil, chooses the rows that take part, and adds columns.
	Rows *expr.Plan
}

// Result is the rows that were found, and a count of those that did not rank.
type Result struct {
	Missing, Invalid int64

	list   shortlist
	tables []*layout
	named  bool // some table has a header
}

// layout is the columns of one table.
type layout struct {
	number  int32 // among the tables
	columns []table.Column
	ranked  int   // the column to rank by
	added   []int // the columns that a row of JSON does not have as its fields
}

// finder is what the workers of all scans share.
type finder struct {
	Query
	opts      format.Options
	unit      *string // of the column in the first table that has numbers
	fieldUnit value.Unit
	rankers   []ranker // by worker

	lock sync.Mutex // guards the list and the counts
	Result
}

// Find reads each input once.
func Find(ctx context.Context, inputs []format.Input, opts format.Options, q Query) (*Result, error) {
	opts.LogListing = logs.ListingFor(q.Column)
	f := &finder{Query: q, opts: opts, Result: Result{list: newShortlist(q.K, q.Smallest)}}
	f.rankers = make([]ranker, opts.Workers())
	if err := format.ReadAll(ctx, inputs, opts, f.prepare); err != nil {
		return nil, err
	}
	f.list.finish()
	return &f.Result, nil
}

// prepare binds the columns of a file, and returns the scan that ranks its rows.
func (f *finder) prepare(file *format.File) (format.Task, error) {
	rows, err := file.Table()
	if err != nil {
		return format.Task{}, err
	}
	t, column, err := f.bind(rows)
	if err != nil {
		return format.Task{}, err
	}
	l := &layout{number: int32(len(f.tables)), columns: t.Columns(), ranked: column}
	wants := make([]table.Want, 0, len(l.columns)+1)
	for i := range l.columns {
		wants = append(wants, table.Want{Column: i})
		if c := &l.columns[i]; t.IsLet(i) || c.FromPath || c.InField() {
			l.added = append(l.added, i)
		}
	}
	wants = append(wants, table.Want{Column: column, As: table.AsNumber})
	if n := len(f.tables); n > 0 && slices.EqualFunc(l.columns, f.tables[n-1].columns, printAlike) {
		l.columns = f.tables[n-1].columns // a folder of wide files must not keep those of each
	}
	f.tables = append(f.tables, l)
	f.named = f.named || t.HasHeader()

	scan := func() error { return f.scan(t, l, wants) }
	if most := rows.ColumnsAtOnce; most > 0 && len(l.columns) > most {
		scan = func() error { return f.scanWide(t, l, wants[:len(l.columns)], most) }
	}
	return format.Task{Scan: scan, InOrder: f.Rows != nil && f.Rows.CountsFromFirstRow()}, nil
}

// printAlike reports whether two columns give the same fields for the same cells.
func printAlike(a, b table.Column) bool {
	return a.Name == b.Name && a.Numeric == b.Numeric && reflect.DeepEqual(a.Style, b.Style)
}

// scan ranks rows by the last of the wants. The others are their fields.
func (f *finder) scan(t *expr.View, l *layout, wants []table.Want) error {
	return t.Scan(wants, func(b *table.Batch) error {
		r := &f.rankers[b.Worker]
		r.finder, r.layout = f, l
		return r.rank(b)
	})
}

// bind returns a file's rows, and the column to rank them by.
func (f *finder) bind(rows *table.Table) (*expr.View, int, error) {
	var names []string
	if f.Column != "" {
		names = append(names, f.Column)
	}
	t, err := f.Rows.Bind(rows, names...)
	if err != nil {
		return nil, 0, err
	}
	column, err := f.findColumn(t)
	if err == nil {
		err = f.checkUnit(t.Columns()[column])
	}
	if _, placed := errors.AsType[*table.Error](err); !placed {
		err = rows.Wrap(err)
	}
	return t, column, err
}

func (f *finder) findColumn(t *expr.View) (int, error) {
	if f.Column != "" {
		return t.Find(f.Column)
	}
	numeric, err := t.NumericColumns()
	if err != nil {
		return 0, err
	}
	var names []string
	for _, i := range numeric[:min(len(numeric), 30)] {
		names = append(names, fmt.Sprintf("%.60q", t.Columns()[i].Name))
	}
	if len(numeric) > 1 {
		return 0, fmt.Errorf("has several numeric columns, so give {Columns}: %s", strings.Join(names, ", "))
	}
	f.Column = t.Columns()[numeric[0]].Name
	return numeric[0], nil
}

// checkUnit refuses to rank, say, bare numbers against durations.
func (f *finder) checkUnit(c table.Column) error {
	unit := c.Unit
	if unit == "" {
		unit = f.opts.Unit.String()
	}
	switch {
	case !c.Numeric:
	case f.unit == nil:
		f.unit, f.fieldUnit = &unit, c.FieldUnit
	case *f.unit != unit:
		return fmt.Errorf("column %q has the unit %q, but %q in an earlier file; {Units} gives bare numbers a unit of time", c.Name, unit, *f.unit)
	}
	return c.CheckFieldUnit(f.fieldUnit)
}
