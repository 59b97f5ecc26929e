package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/softheap/softheap/internal/answer"
	"github.com/softheap/softheap/internal/collect"
	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/table"
)

// A draft is a state that goes on from the settled one, for the sake of one report.
type draft struct {
	*state
	view     *View
	hasYoung bool
	notes    noteList
	set      *answer.Set
}

// newDraft takes in the rows that are not settled: those whose time is in doubt, and
// if it is asked to, those of young feeds.
func (v *View) newDraft(withYoung bool) (*draft, error) {
	d := &draft{state: v.settled.fork(), view: v, notes: v.notes.clone()}
	for _, f := range v.feeds {
		if f.scan != nil {
			f.scan.addDoubtful(d.state)
			if f.doubt != nil && !f.scan.seen.HasValues() {
				d.notes.add(waitingNote(f.doubt))
			}
		}
		if withYoung && len(f.young.text) > 0 {
			d.hasYoung = true
			err := f.rehearse(d.state, d.notes.add)
			if _, isCertain := errors.AsType[rowError](err); isCertain {
				return nil, err
			}
			if err != nil && !errors.Is(err, table.ErrEmpty) {
				d.notes.add(waitingNote(err))
			}
		}
	}
	return d, nil
}

// isOutdated reports whether rows have left the window since the draft's answers.
func (d *draft) isOutdated(now time.Time) bool {
	return d.store.paneOf(d.clock.at(now.UnixNano())) > d.store.newest
}

func (d *draft) close() {
	if d != nil && d.set != nil {
		d.set.Close()
	}
}

// answer makes the set, if there have been any values.
func (d *draft) answer(p *plan.Plan, now time.Time) error {
	settled := d.view.settled.store
	end := d.clock.at(now.UnixNano())
	d.store.slide(end)
	settled.slide(end)
	d.noteTimes()

	columns, err := d.columns(d.notes.add)
	if columns == nil {
		return err
	}
	uncounted := settled.allUncounted() + d.store.allUncounted()
	for i := range columns {
		columns[i].Uncounted = series.Uncounted{ByGroups: uncounted, ByTotal: uncounted}
	}
	m := d.view.machine
	m.Note = d.notes.add
	m.Budget.State -= settled.limit
	accuracy := settled.accuracy
	config := group.Config{
		Columns: len(columns), Keys: len(d.binder.By()), Stride: p.Stride(), Tests: len(p.Request.Tests), MayBeInvalid: true,
		Accuracy: &accuracy, Moments: p.Request.NeedsMoments(), Always: p.Save,
		Budget: m.Budget, Threads: m.Threads, TempDir: m.TempDir,
	}
	if p.Total && config.Keys > 0 {
		config.Totals = [][]byte{totalKey}
	}
	groups := group.NewTable(config)
	if err := cmp.Or(settled.mergeInto(groups), d.store.mergeInto(groups), groups.Finish()); err != nil {
		groups.Close()
		return err
	}
	d.store.empty()
	d.set, err = answer.Of(context.Background(), p, m, &collect.Data{Groups: groups, Columns: columns, By: d.binder.By(), Accuracy: &accuracy})
	if err == nil {
		d.set.SuggestTail()
		d.set.DropValues()
	}
	return err
}

// columns returns the columns of values, or nil if none has had any.
func (s *state) columns(note func(string)) ([]series.Column, error) {
	if len(s.files) == 0 {
		return nil, nil
	}
	binder := s.binder
	binder.Notef = notefOf(note)
	columns := binder.NewColumns()
	for _, f := range s.files {
		if err := columns.AddFile(f.name, f.seen); err != nil {
			return nil, err
		}
	}
	if !columns.HasValues() {
		if s.rows > 0 {
			note(fmt.Sprintf("rows that were read, of which none has a number to report: %d", s.rows))
		}
		return nil, nil
	}
	return columns.Finish()
}

func notefOf(note func(string)) func(string, ...any) {
	return func(format string, args ...any) { note(fmt.Sprintf(format, args...)) }
}

func (d *draft) noteTimes() {
	if d.late > 0 {
		d.notes.add(fmt.Sprintf("rows that were left out, since their time had left the window when they were read: %d", d.late))
	}
	if d.untimely > 0 {
		d.notes.add(fmt.Sprintf("rows that count from when they were read, since they have no time or one far ahead of the others: %d", d.untimely))
	}
}
