package distributed

import (
	"context"
	"encoding/json"
	"errors"
	"iter"

	"github.com/softheap/softheap/internal/collect"
	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/guard"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/stat"
	"github.com/softheap/softheap/internal/table"
)

// A Worker does its share of one pass, on one thread. What it gives depends only on
// its arguments and the files, so any call may be repeated, anywhere.
type Worker struct {
	order   order
	plan    *plan.Plan
	machine plan.Machine
	fetch   Fetch

	evaluator *stat.Evaluator // knows no columns, and only says which ranks are wanted
}

// NewWorker takes the order that a [Cluster] was given.
func NewWorker(data []byte, fetch Fetch) (*Worker, error) {
	o, err := decode[order](data)
	if err != nil {
		return nil, err
	}
	var spec plan.Spec
	if err := json.Unmarshal(o.Spec, &spec); err != nil {
		return nil, err
	}
	p, err := plan.Compile(spec, plan.Extras{})
	if err != nil {
		return nil, err
	}
	m, err := plan.NewMachine(o.Memory, 1, o.TempDir)
	if err != nil {
		return nil, err
	}
	if m, err = m.LessExpressions(p); err != nil {
		return nil, err
	}
	question, err := p.Request.Bind(nil, false)
	if err != nil {
		return nil, err
	}
	return &Worker{order: o, plan: p, machine: m, fetch: fetch, evaluator: question.NewEvaluator()}, nil
}

// Map reads a shard. It emits each key at most once, and never changes what it has emitted.
func (w *Worker) Map(ctx context.Context, data []byte, emit func(key, value []byte)) (err error) {
	defer guard.Recover(&err)
	s, err := decode[shard](data)
	if err != nil {
		return err
	}
	if w.order.Open == nil {
		return collect.AdviseOnDisk(w.summarise(ctx, s, emit), true)
	}
	return w.collect(ctx, s, emit)
}

// Reduce combines all that Map has emitted with a key, in any order.
func (w *Worker) Reduce(key []byte, values iter.Seq[[]byte]) (_ []byte, err error) {
	defer guard.Recover(&err)
	switch {
	case key[0] == ofPart:
		return only(values)
	case w.order.Open == nil:
		return w.mergeSummaries(values)
	}
	return w.narrow(key[1:], values)
}

func only(values iter.Seq[[]byte]) (found []byte, err error) {
	for value := range values {
		if found != nil {
			return nil, errors.New("the runner has given the results of a shard twice")
		}
		found = value
	}
	return found, nil
}

// inputOptions returns how the files of a plan are read.
func (o *order) inputOptions(p *plan.Plan, m plan.Machine) format.Options {
	opts := m.Limit(p.Input)
	opts.Unread = o.Unread
	return opts
}

// bindFirst has a collector pick its columns from the file that decides them. It returns
// those of that file that the question cannot need.
func bindFirst(ctx context.Context, c *collect.Collector, first File, fetch Fetch, opts format.Options) (unread []string, err error) {
	opts.Note = nil // they come when the file is read
	err = withTable(ctx, first, fetch, opts, func(f *format.File, t *table.Table) error {
		if _, err := c.Bind(f.Name(), t); err != nil {
			return err
		}
		for i, column := range t.Columns() {
			if !t.IsBound(i) && isPlainText(column) {
				unread = append(unread, column.Name)
			}
		}
		return nil
	})
	return unread, err
}

// isPlainText reports whether a column is read only if it is named: numbers and times are found by themselves.
func isPlainText(c table.Column) bool {
	times := c.Sample.Times
	return !c.Numeric && c.Sample.Others > 0 && times.Stamps+times.Dates+times.Clocks+times.Months == 0
}

// scan adds the rows of a part to a collector, and to report what they show of the columns.
func (w *Worker) scan(ctx context.Context, c *collect.Collector, p part, opts format.Options, report *partReport) error {
	err := withTable(ctx, p.File, w.fetch, opts, func(f *format.File, t *table.Table) error {
		binding, err := c.Bind(f.Name(), t)
		if err != nil {
			return err
		}
		divisible := t.Divisible()
		if hasRows, err := p.restrict(f, t); !hasRows || err != nil {
			return err
		}
		err = c.Scan(binding, report.Columns)
		if missing, ok := errors.AsType[*table.MissingColumnError](err); ok && p.To != 0 && divisible {
			report.Missing = append([]string{missing.Name}, missing.Others...)
			report.MissingText = missing.Error()
			return nil
		}
		return err
	})
	if !errors.Is(err, table.ErrEmpty) {
		return err
	}
	if opts.Note != nil {
		opts.Note(err.Error())
	}
	return nil
}
