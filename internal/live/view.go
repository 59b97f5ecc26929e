// Package live answers a question again and again while its inputs grow, in fixed memory.
//
//	watcher ─► feed ─► scan ─► state (clock, store) ─► Report
//
// A watcher starts a feed for each pipe, and for each file that a name comes to stand
// for. A feed hands whole lines to one long scan, which adds their rows to the state.
//
// A few lines may not show how a text is to be read. So a feed is young until it has as
// many as detection looks at. Its lines are kept until then, and each report reads them
// afresh into a draft, which it adds to the settled state and then throws away.
package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/softheap/softheap/internal/answer"
	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/guard"
	"github.com/softheap/softheap/internal/plan"
)

// Options say what a view covers, and how it is used.
type Options struct {
	// Window is the span of time whose rows count, or 0 for all. With one, the plan
	// must have RowTimes.
	Window time.Duration
	// Refresh is about how often reports are asked for.
	Refresh time.Duration
}

// A View follows some inputs. One goroutine may use it.
type View struct {
	plan    *plan.Plan
	machine plan.Machine
	opts    Options

	running  sync.WaitGroup
	done     chan struct{}
	stopping context.Context // once it ends, feeds read only what is there already
	stop     context.CancelFunc
	reading  context.Context // once it ends, they read nothing
	abandon  context.CancelFunc

	// mu guards the rest. A feed holds it at all times but while it reads.
	mu      sync.Mutex
	settled *state
	feeds   []*feed
	notes   noteList
	err     error // that has ended the view
	changed bool  // since the latest report
	latest  *draft
}

// Start begins to follow inputs, for a plan that summarises. The caller must Close the view.
func Start(p *plan.Plan, m plan.Machine, opts Options, inputs []format.Input) (*View, error) {
	m, err := m.LessExpressions(p)
	if err != nil {
		return nil, err
	}
	v := &View{plan: p, machine: m, opts: opts, done: make(chan struct{})}
	v.reading, v.abandon = context.WithCancel(context.Background())
	v.stopping, v.stop = context.WithCancel(v.reading)
	v.settled = newState(p, m, opts.Window)
	if err := v.watch(inputs); err != nil {
		v.abandon()
		return nil, err
	}
	go func() {
		v.running.Wait()
		close(v.done)
	}()
	return v, nil
}

// spawn runs some work, whose failure ends the view.
func (v *View) spawn(work func() error) {
	v.running.Go(func() {
		if err := guard.Call(work); err != nil {
			v.mu.Lock()
			defer v.mu.Unlock()
			v.err = cmp.Or(v.err, err)
			v.abandon()
		}
	})
}

// Done is closed once all the inputs have ended, or one has failed.
func (v *View) Done() <-chan struct{} { return v.done }

// Finish reads for a moment more what has been written already, and returns the last
// report. Only that can be saved. It has a Set unless there is an error, and may have
// one even then: of the rows before the failure.
func (v *View) Finish() (Report, error) {
	const patience = time.Second
	v.stop()
	defer time.AfterFunc(patience, v.abandon).Stop()
	<-v.done

	v.mu.Lock()
	defer v.mu.Unlock()
	v.changed = true
	r, err := v.report(v.plan)
	if err = cmp.Or(v.err, err); err == nil && r.Set == nil {
		err = v.settled.errNoValues()
	}
	return r, err
}

// Close stops reading, and frees the latest report.
func (v *View) Close() {
	v.abandon()
	<-v.done
	v.latest.close()
}

// A Report is the answers at one moment. It lasts until the next.
type Report struct {
	// Set is nil until a value has been read.
	Set *answer.Set
	// End is where the window ends, by the times of the rows if they have any. Without
	// a window it is the present.
	End time.Time
	// Behind is set while lines that were written long ago are still to be read.
	Behind bool
	// Notes are all that hold at present. Some have counts, which grow.
	Notes []string
}

// Report answers for the rows that have been read.
func (v *View) Report() (Report, error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	unsaved := *v.plan
	unsaved.Save = false
	return v.report(&unsaved)
}

func (v *View) report(p *plan.Plan) (Report, error) {
	now := time.Now()
	if v.changed || v.latest == nil || v.latest.isOutdated(now) {
		v.latest.close()
		var err error
		if v.latest, err = v.answer(p, now); err != nil {
			return Report{}, err
		}
		v.changed = false
	}
	d := v.latest
	r := Report{Set: d.set, End: time.Unix(0, d.clock.at(now.UnixNano())), Notes: d.notes.texts}
	for _, f := range v.feeds {
		r.Behind = r.Behind || f.behind
	}
	return r, nil
}

// answer returns a draft with its answers. What only the lines of young feeds bring
// about is no failure yet, since more lines may change how they are read.
func (v *View) answer(p *plan.Plan, now time.Time) (*draft, error) {
	d, err := v.newDraft(true)
	if err != nil {
		return nil, err
	}
	err = d.answer(p, now)
	isCertain := errors.Is(err, plan.ErrMistake) && len(p.Columns) > 0
	if err == nil || isCertain || !d.hasYoung {
		return d, err
	}
	note := waitingNote(err)
	if d, err = v.newDraft(false); err != nil {
		return nil, err
	}
	d.notes.add(note)
	return d, d.answer(p, now)
}

func waitingNote(err error) string {
	return fmt.Sprintf("waiting for more lines, since so far: %v", err)
}
