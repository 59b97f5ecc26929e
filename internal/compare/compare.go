// Package compare reads two runs, or the two sides of a time in one, and pairs their rows.
package compare

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/softheap/softheap/internal/answer"
	"github.com/softheap/softheap/internal/collect"
	"github.com/softheap/softheap/internal/expr"
	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/spill"
	"github.com/softheap/softheap/internal/stat"
)

// Runs are the answers for two runs, which have the same columns.
type Runs struct {
	Old, New *answer.Set
	// Columns are those of the old run, with the units that either run shows.
	Columns []series.Column

	plan   *plan.Plan
	checks *stat.ChangeChecks
	sorted *spill.Sorter // of the pairs, if the plan sorts them
	owned  []*answer.Set
}

// Close frees the temporary files.
func (r *Runs) Close() {
	for _, s := range r.owned {
		s.Close()
	}
	if r.sorted != nil {
		r.sorted.Close()
	}
}

// Files compares two inputs. One at a time has the memory, so useOld is called while
// the values of the old run are still held. The caller must Close the result.
func Files(ctx context.Context, p *plan.Plan, m plan.Machine, old, now format.Input, useOld func(*answer.Set) error) (_ *Runs, err error) {
	r := &Runs{plan: p}
	defer r.closeAfter(&err)
	if r.Old, err = r.read(ctx, planForRun(p, old, now), m, old); err != nil {
		return nil, err
	}
	if _, err := stat.BindChangeChecks(p.Checks, r.Old.Question().Columns); err != nil && !mayGainUnit(r.Old) {
		return nil, plan.Mistake(err) // before the time for the second is spent
	}
	if err := useOld(r.Old); err != nil {
		return nil, err
	}
	r.Old.DropValues()

	m.Budget = m.Budget.LessAnswers()
	if r.New, err = r.read(ctx, matching(planForRun(p, now, old), r.Old), m, now); err != nil {
		return nil, err
	}
	if err := r.finish(ctx, m, old.Name, now.Name); err != nil {
		return nil, err
	}
	return r, nil
}

// mayGainUnit reports whether a column of the old run may yet take the new run's unit.
func mayGainUnit(old *answer.Set) bool {
	return slices.ContainsFunc(old.Question().Columns, func(c series.Column) bool { return c.Shown.Name == "" })
}

// Sides compares the rows of one input before the time of a plan that has Sides with
// those from it on. The caller must Close the result.
func Sides(ctx context.Context, p *plan.Plan, m plan.Machine, in format.Input, useOld func(*answer.Set) error) (_ *Runs, err error) {
	r := &Runs{plan: p}
	defer r.closeAfter(&err)
	both, err := r.read(ctx, planForRun(p, in, in), m, in)
	if err != nil {
		return nil, err
	}
	r.Old, r.New = both.Side(expr.Before), both.Side(expr.After)
	if err := checkHasValues(r.Old, in.Name, "before"); err != nil {
		return nil, err
	}
	if err := checkHasValues(r.New, in.Name, "from"); err != nil {
		return nil, err
	}
	if err := useOld(r.Old); err != nil {
		return nil, err
	}
	if err := r.finish(ctx, m, in.Name, in.Name); err != nil {
		return nil, err
	}
	return r, nil
}

func checkHasValues(side *answer.Set, file, when string) (err error) {
	for record := range side.Records(answer.Filter{}, &err) {
		if stat.CountOf(record.Stored) > 0 {
			return nil
		}
	}
	if err != nil {
		return err
	}
	return fmt.Errorf("%s: there are no values %s the time of {At}; check it, and {Timezone}", file, when)
}

func (r *Runs) closeAfter(err *error) {
	if *err != nil {
		r.Close()
	}
}

// planForRun leaves sorting and checking to the pairs. A saved baseline had its rows
// chosen when it was saved, so the options for rows are for the other input alone.
func planForRun(p *plan.Plan, in, other format.Input) *plan.Plan {
	run := *p
	run.Request.Intervals = true
	run.Sort, run.Checks = nil, nil
	if collect.IsSaved(in) && !collect.IsSaved(other) {
		run.Rows = nil
	}
	return &run
}

// matching asks of the new run for the columns and groups that the old has.
func matching(p *plan.Plan, old *answer.Set) *plan.Plan {
	if p.By == nil {
		p.By = append([]string{}, old.Keys().Names...)
	}
	if len(p.Columns) == 0 {
		p.Columns = nil
		for _, column := range old.Question().Columns {
			p.Columns = append(p.Columns, column.Name)
		}
	}
	return p
}

func (r *Runs) read(ctx context.Context, p *plan.Plan, m plan.Machine, in format.Input) (*answer.Set, error) {
	data, err := collect.Read(ctx, p, m, []format.Input{in})
	if err != nil {
		return nil, err
	}
	set, err := answer.Of(ctx, p, m, data)
	if err == nil {
		r.owned = append(r.owned, set)
	}
	return set, err
}

func (r *Runs) finish(ctx context.Context, m plan.Machine, oldName, newName string) (err error) {
	if err := r.matchColumns(m, oldName, newName); err != nil {
		return err
	}
	if r.checks, err = stat.BindChangeChecks(r.plan.Checks, r.Columns); err != nil {
		return plan.Mistake(err)
	}
	if r.plan.Sort != nil {
		return r.sort(ctx, m)
	}
	return nil
}

// matchColumns refuses to compare, say, seconds with milliseconds.
func (r *Runs) matchColumns(m plan.Machine, oldName, newName string) error {
	r.Columns = slices.Clone(r.Old.Question().Columns)
	others := r.New.Question().Columns
	if len(r.Columns) != len(others) || len(r.Old.Keys().Names) != len(r.New.Keys().Names) {
		return errors.New("the names do not pick the same columns of both files; choose them by number")
	}
	for i := range r.Columns {
		c := &r.Columns[i]
		old, now := c.Shown, others[i].Shown
		var ok bool
		if c.Shown, ok = collect.Reconcile(c.Name, old, now, r.plan); !ok {
			return fmt.Errorf("column %q holds %s in %s, but %s in %s; {Units} says what plain numbers are, and {OutputUnit} converts both",
				c.Name, collect.DescribeUnit(old), oldName, collect.DescribeUnit(now), newName)
		}
		if (old.Name == "") != (now.Name == "") {
			m.Notef("column %q has no unit in one of the runs, and is taken to be in %s in both; {Units} says what plain numbers are", c.Name, c.Shown.Name)
		}
	}
	return nil
}

// Statistics returns those that are compared: the count, the percentiles, the further
// statistics, and any that sorting or a check names.
func (r *Runs) Statistics() []stat.Statistic {
	request := &r.plan.Request
	all := slices.Concat([]stat.Statistic{stat.CountStatistic()}, request.Percentiles(), request.Stats)
	add := func(s stat.Statistic) {
		if !slices.ContainsFunc(all, s.Is) {
			all = append(all, s)
		}
	}
	if r.plan.Sort != nil {
		add(r.plan.Sort.Statistic)
	}
	for _, check := range r.plan.Checks {
		add(check.Statistic)
	}
	return all
}

// Check applies the checks to every pair that has enough values, be it in the report or
// past its limit. It tells note of each that fails, and of those that cannot be checked.
func (r *Runs) Check(note func(text string)) (err error) {
	if r.checks == nil {
		return nil
	}
	verdicts := &stat.Verdicts{Keys: r.Old.Keys(), MinCount: r.plan.MinCount, Failure: note}
	evaluate := r.newEvaluator()
	for records := range r.inOrder(&err) {
		r.checks.Apply(evaluate(records), verdicts)
	}
	if err != nil {
		return err
	}
	if n := r.checks.Unchecked; n > 0 {
		note(fmt.Sprintf("groups that are not checked, since they lack one of the runs: %d; {Checks: 'count > -100%%'} fails for one that has gone", n))
	}
	return r.checks.Err(verdicts)
}
