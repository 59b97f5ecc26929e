package expr

import (
	"cmp"
	"slices"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// View is a table as a Plan shows it: with fewer rows, and more columns. Its
// methods are those of [table.Table].
type View struct {
	plan    *Plan
	table   *table.Table
	options *table.Options
	*dictionary

	// columns starts with so many of the table's, in their places. Any further ones
	// of the table are there only for expressions.
	columns []table.Column
	shown   int
	// origins has each column that is not the table's own in that place.
	origins    map[int]origin
	letColumns map[string]int // by the exact name

	shares                []int // the column of each
	bucket, side, rowTime int   // columns, or -1

	timeNames  []string
	dateOrders map[int]value.DateOrder // by column of the table
}

// An origin says where the values of a column of a View come from.
type origin struct {
	column int // of the table, or -1
	let    int // that names it, or -1
}

var hidden = origin{column: -1, let: -1}

// Bind binds the plan to a table, and refuses what does not suit its columns. The
// names are all that the caller will give to Find, but for those of the columns that
// the table lists anyway. The plan may be nil.
func (p *Plan) Bind(t *table.Table, names ...string) (*View, error) {
	p = cmp.Or(p, &Plan{})
	d, err := newDictionary(p, t)
	if err != nil {
		return nil, err
	}
	v := &View{
		plan: p, table: t, options: t.Options(), dictionary: d,
		origins: map[int]origin{}, letColumns: map[string]int{}, dateOrders: map[int]value.DateOrder{},
		bucket: -1, side: -1, rowTime: -1,
	}
	// The caller's names go first, so that the columns to show come before the others.
	v.shown = len(t.Columns())
	names = d.withoutLets(names, len(p.lets))
	t.Bind(slices.Concat(names, v.namesInPlan())...)
	v.shown = min(v.shown, len(t.Columns())) // a name may have turned the table to another array
	d.listed, d.places = t.Columns()[:v.shown], nil
	for _, name := range names {
		if column, err := t.Find(name); err == nil { // any error comes again from the caller's Find
			v.shown = max(v.shown, column+1)
		}
	}
	v.columns = t.Columns()[:v.shown:v.shown]

	if err := v.addLets(); err != nil {
		return nil, err
	}
	if err := v.findTimeColumns(); err != nil {
		return nil, err
	}
	v.addHiddenColumns()
	if err := v.check(); err != nil {
		return nil, err
	}
	return v, t.CheckUnitNames(p.LetNames())
}

// namesInPlan returns the names by which the plan means columns of the table.
func (v *View) namesInPlan() []string {
	var names []string
	for i, l := range v.plan.lets {
		names = append(names, v.withoutLets(v.trees[l.formula].names, i)...)
	}
	for _, f := range slices.Concat(v.plan.where, v.plan.shares) {
		names = append(names, v.withoutLets(v.trees[f].names, len(v.plan.lets))...)
	}
	if v.plan.usesTime() || v.plan.rowTimes {
		names = append(names, v.withoutLets(v.givenTimeNames(), len(v.plan.lets))...)
	}
	return names
}

// check binds once what no Want decides, so that mistakes show before a scan.
func (v *View) check() error {
	if v.plan.IsEmpty() {
		return nil
	}
	var shares []table.Want
	for _, column := range v.shares {
		shares = append(shares, table.Want{Column: column, As: table.AsNumber})
	}
	return v.newWorker().bindAll(shares)
}

func (v *View) add(c table.Column, o origin) int {
	v.origins[len(v.columns)] = o
	v.columns = append(v.columns, c)
	return len(v.columns) - 1
}

func (v *View) originOf(column int) origin {
	if o, ok := v.origins[column]; ok {
		return o
	}
	return origin{column: column, let: -1}
}

func (v *View) addHiddenColumns() {
	if v.plan.HasBuckets() {
		v.bucket = v.add(table.Column{Name: "time"}, hidden)
	}
	if v.plan.split.given {
		v.side = v.add(table.Column{Name: "side"}, hidden)
	}
	if v.plan.rowTimes && v.timeNames != nil {
		v.rowTime = v.add(table.Column{Name: "time", Timestamp: true}, hidden)
	}
	for _, test := range v.plan.shares {
		v.shares = append(v.shares, v.add(table.Column{Name: "share(" + test.text + ")"}, hidden))
	}
}

// addLets gives each let a column: that of its name, if there is one.
func (v *View) addLets() error {
	if len(v.plan.lets) == 0 {
		return nil
	}
	v.columns = slices.Clone(v.columns)
	w := v.newWorker()
	for i, l := range v.plan.lets {
		var o operand
		if err := w.bind(l.formula, func() { o = w.letOperand(i) }); err != nil {
			return err
		}
		c, from := v.letColumn(o), origin{column: -1, let: i}
		if o.column != nil { // the let is only another name for it
			c, from.column = *o.column, o.index
			c.Label = ""
		}
		c.Name = l.name
		at, taken := v.letColumns[l.name]
		if !taken {
			at, taken = v.placeOf(l.name)
		}
		if taken {
			v.columns[at], v.origins[at] = c, from
		} else {
			at = v.add(c, from)
		}
		v.letColumns[l.name] = at
	}
	return nil
}

func (v *View) letColumn(o operand) table.Column {
	c := table.Column{Numeric: o.kind == numberKind, Timestamp: o.kind == timeKind, Unit: o.units.name()}
	if c.Unit == "" {
		c.BareUnit = v.bareUnitOf(o)
	}
	return c
}

// letOperand binds a let as its column shows it.
func (w *worker) letOperand(i int) operand {
	switch o := w.let(i); {
	case o.column != nil:
		return o
	case o.kind == truthKind || o.kind == nullKind:
		return w.toText(o)
	default:
		return w.asShown(o)
	}
}

// Columns returns the table's columns, and then the new ones.
func (v *View) Columns() []table.Column { return v.columns }

// HasHeader reports whether the table names its own columns.
func (v *View) HasHeader() bool { return v.table.HasHeader() }

// Bucket returns the column that holds the start of each row's bucket of time, if
// the plan has buckets. That is RFC 3339 in UTC, all of one length, so that the
// order of the texts is that of the times; or empty, for a row without a time.
func (v *View) Bucket() (column int, ok bool) { return v.bucket, v.bucket >= 0 }

// The cells of [View.Side].
const (
	Before = "before"
	After  = "after"
)

// Side returns the column that says whether a row's time is Before Spec.At, or
// else After, if the plan has that time. Rows without a time are left out.
func (v *View) Side() (column int, ok bool) { return v.side, v.side >= 0 }

// RowTime returns the column of each row's time, to be wanted AsTime, if
// Spec.RowTimes asks for it and the table has times.
func (v *View) RowTime() (column int, ok bool) { return v.rowTime, v.rowTime >= 0 }

// Share returns the column, to be wanted AsNumber, that is 1 in the rows that pass
// Spec.Shares[i] and 0 in all others.
func (v *View) Share(i int) (column int) { return v.shares[i] }

// IsHidden reports whether a column is Bucket, Side, RowTime or a Share. Find and
// NumericColumns pass over those.
func (v *View) IsHidden(column int) bool { return v.originOf(column) == hidden }

// IsLet reports whether a column is made by the plan's lets.
func (v *View) IsLet(column int) bool { return v.originOf(column).let >= 0 }

// Find returns the index of the column with the given name or number from 1.
func (v *View) Find(name string) (int, error) {
	if i := v.findLet(name, len(v.plan.lets)); i >= 0 {
		return v.letColumns[v.plan.lets[i].name], nil
	}
	column, err := v.table.Find(name)
	if err != nil || column < v.shown {
		return column, err
	}
	return -1, v.table.NoColumnError(name) // the caller did not bind it
}

// isBlank reports whether no column shows its kind, as in a log that was rotated
// with only its header. Such a file must not be refused for the kinds that it lacks.
func (v *View) isBlank() bool {
	columns := v.table.Columns()
	for i := range columns {
		if !isBlank(&columns[i]) {
			return false
		}
	}
	return true
}

// NumericColumns returns the indexes of the columns that hold numbers, other than
// the one that gives rows their time.
func (v *View) NumericColumns() ([]int, error) {
	numeric, err := v.table.NumericColumns()
	numeric = slices.DeleteFunc(numeric, func(i int) bool { return i >= v.shown || v.IsLet(i) })
	for _, at := range v.letColumns {
		if v.columns[at].Numeric {
			numeric = append(numeric, at)
		}
	}
	if len(numeric) == 0 && err != nil {
		return nil, err
	}
	slices.Sort(numeric)
	for _, name := range v.timeNames {
		if at, err := v.Find(name); err == nil && len(numeric) > 1 {
			numeric = slices.DeleteFunc(numeric, func(i int) bool { return i == at })
		}
	}
	return numeric, nil
}
