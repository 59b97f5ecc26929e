package collect

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/softheap/softheap/internal/expr"
	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/summaryfile"
	"github.com/softheap/softheap/internal/table"
)

// A Collector adds one input after another to a table of groups.
type Collector struct {
	// NewTable makes that table, once the first input is bound.
	NewTable func(group.Config) *group.Table
	// These are nil until then.
	Groups  *group.Table
	Columns *Columns

	binder    Binder
	plan      *plan.Plan
	machine   plan.Machine
	notef     func(format string, args ...any) // of the file in hand, whose notes keep their order
	summarise bool
	accuracy  series.Accuracy
	rowsApply bool // some input has what plan.Rows needs

	workers []*worker
	mu      sync.Mutex // guards weight, and what each scan has seen
	weight  int64      // of all rows
}

// A worker is what one thread of a scan keeps from batch to batch.
type worker struct {
	parser  Parser
	writer  *group.Writer
	binding *Binding // of its last batch
	sides   []uint32
}

// NewCollector returns a collector that has read nothing.
func NewCollector(p *plan.Plan, m plan.Machine) *Collector {
	c := &Collector{
		NewTable:  group.NewTable,
		notef:     m.Notef,
		plan:      p,
		machine:   m,
		summarise: p.Summarises(),
		accuracy:  series.Accuracy{Asked: p.Eps, Largest: p.Eps, Tail: p.Tail},
	}
	c.binder = Binder{Plan: p, Notef: func(format string, args ...any) { c.notef(format, args...) }}
	return c
}

// Close frees the table of groups, if Finish has not handed it on.
func (c *Collector) Close() {
	if c.Groups != nil {
		c.Groups.Close()
	}
}

// prepare returns the work on one file. The scans of several may run at once.
func (c *Collector) prepare(ctx context.Context, f *format.File) (format.Task, error) {
	notef := func(format string, args ...any) { f.Note(fmt.Sprintf(format, args...)) }
	if f.HasPrefix(summaryfile.Magic) {
		if err := f.AwaitTurn(); err != nil {
			return format.Task{}, err
		}
		c.notef = notef
		return format.Task{}, c.mergeSaved(ctx, f)
	}
	t, err := f.Table()
	if err != nil {
		return format.Task{}, err
	}
	c.notef = notef
	binding, err := c.Bind(f.Name(), t)
	if err != nil {
		return format.Task{}, err
	}
	seen := c.Columns.NewFile()
	return format.Task{
		InOrder: c.summarise,
		Scan:    func() error { return c.Scan(binding, seen) },
		Finish: func() error {
			c.notef = notef
			if len(c.plan.Checks) > 0 && !seen.HasValues() {
				notef("%s: has no values to check", f.Name())
			}
			return c.Columns.AddFile(f.Name(), seen)
		},
	}, nil
}

// Bind finds the columns in the table of a file.
func (c *Collector) Bind(file string, t *table.Table) (*Binding, error) {
	binding, err := c.binder.Bind(file, t)
	if err != nil {
		return nil, err
	}
	c.rowsApply = true
	c.accuracy.ChooseDefault()
	c.start()
	return binding, nil
}

// start makes the columns and the table of groups, unless they exist.
func (c *Collector) start() {
	if c.Groups != nil {
		return
	}
	p := c.plan
	c.Columns = c.binder.NewColumns()
	config := group.Config{
		Columns: len(c.Columns.all), Keys: len(c.binder.By()), Totals: c.totals(),
		Stride: p.Stride(), Tests: len(p.Request.Tests), MayBeInvalid: p.Input.SkipInvalid,
		Moments: p.Request.NeedsMoments(), Always: p.Save,
		Budget: c.machine.Budget.LessColumns(len(c.Columns.all)), Threads: c.machine.Threads, TempDir: c.machine.TempDir,
	}
	if c.summarise {
		config.Accuracy = &c.accuracy
	}
	c.Groups = c.NewTable(config)
	for thread := range c.machine.Threads {
		c.workers = append(c.workers, &worker{writer: c.Groups.NewWriter(thread)})
	}
}

// totals returns the keys of the groups that get the rows of the others.
func (c *Collector) totals() [][]byte {
	switch keys := len(c.binder.By()); {
	case c.plan.Total && c.plan.Sides && keys > 1:
		return [][]byte{
			group.JoinKey([]string{expr.Before, group.TotalCell}),
			group.JoinKey([]string{expr.After, group.TotalCell}),
		}
	case c.plan.Total && !c.plan.Sides && keys > 0:
		return [][]byte{[]byte(group.TotalCell)}
	}
	return nil
}

// Scan adds the rows of a bound table, and to seen what they show of the columns.
func (c *Collector) Scan(binding *Binding, seen InFile) error {
	return binding.View.Scan(binding.Wants(), func(b *table.Batch) error {
		w := c.workers[b.Worker]
		if w.binding != binding {
			w.binding = binding
			w.writer.StartScan()
		}
		if b.Rows+b.Malformed+b.Uncounted > 0 {
			if err := c.add(w, b, seen); err != nil {
				return err
			}
		}
		return w.writer.EndBatch(b)
	})
}

func (c *Collector) add(w *worker, b *table.Batch, seen InFile) error {
	rows, err := w.parser.Parse(w.binding, b)
	if err != nil {
		return err
	}
	if len(c.Groups.Totals) > 1 {
		rows.Totals = w.sidesOf(&rows.Keys[0], b.Rows)
	}
	if err := c.observe(b, rows, seen); err != nil {
		return err
	}
	return w.writer.Add(b, rows)
}

// sidesOf returns the place of each row's total among those of Collector.totals.
func (w *worker) sidesOf(v *table.Vector, rows int) []uint32 {
	w.sides = slices.Grow(w.sides[:0], rows+1)[:rows] // never nil
	for row := range w.sides {
		w.sides[row] = 0
		if string(v.Cell(row)) == expr.After {
			w.sides[row] = 1
		}
	}
	return w.sides
}

func (c *Collector) observe(b *table.Batch, rows *group.Rows, seen InFile) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !b.Vectors[0].Deferred { // or the rows come again, with that column
		for _, weight := range rows.Weights {
			if weight > series.MaxCount-c.weight {
				return series.ErrTooMany
			}
			c.weight += weight
		}
	}
	seen.AddRows(b, rows, c.plan.Input.SkipInvalid)
	seen.addSkipped(b, rows)
	return nil
}

// noteEmptyKeys names each column of groups that is empty in all the rows with a value.
func (c *Collector) noteEmptyKeys() {
	t, names := c.Groups, c.binder.By()
	if t.IsFull() || t.Len() == 0 { // some groups are out of sight
		return
	}
	isFilled := make([]bool, len(names))
	for index := 0; index < t.Len() && slices.Contains(isFilled, false); index++ {
		if !c.summarise && t.Store().Words(index) == 0 {
			continue
		}
		_, key := t.Describe(index)
		for i, cell := range group.AppendCells(nil, string(group.AppendSortKey(nil, key, len(names)))) {
			isFilled[i] = isFilled[i] || cell != ""
		}
	}
	for i, name := range names {
		switch {
		case isFilled[i]:
		case i == 0 && c.plan.Rows.HasBuckets():
			c.machine.Notef("no row with a value has a time, so {Every} makes no buckets; {Time} names the column of times")
		default:
			c.machine.Notef("no row with a value has %q, so it makes no groups", name)
		}
	}
}

// Finish follows the last input.
func (c *Collector) Finish() (*Data, error) {
	c.notef = c.machine.Notef
	if !c.rowsApply && !c.plan.Rows.IsEmpty() {
		return nil, errors.New("saved summaries have no rows to choose or to compute from, so {Where} and {Let} need a table, and {Since} and {Until} summaries that were saved with {Every}")
	}
	if !c.Columns.HasValues() {
		return nil, fmt.Errorf("there are no values in %s", c.binder.picks.describe())
	}
	columns, err := c.Columns.Finish()
	if err != nil {
		return nil, err
	}
	c.workers = nil
	if err := c.Groups.Finish(); err != nil {
		return nil, err
	}
	c.noteEmptyKeys()
	for _, column := range columns {
		if column.Invalid == 1 {
			c.machine.Notef("column %q: skipped 1 invalid cell", column.Name)
		} else if column.Invalid > 1 {
			c.machine.Notef("column %q: skipped %d invalid cells", column.Name, column.Invalid)
		}
	}
	data := &Data{Groups: c.Groups, Columns: columns, By: c.binder.By()}
	if c.summarise {
		data.Accuracy = &c.accuracy
	}
	return data, nil
}
