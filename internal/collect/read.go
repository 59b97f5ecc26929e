// Package collect reads inputs, be they tables or saved summaries, into one table of
// groups. It finds the columns of the question in each, and follows their units.
//
// No answer depends on the number of threads. Exact ones do not depend on the order
// of the values, and summaries are given theirs in the order of the input.
package collect

import (
	"context"
	"errors"
	"fmt"

	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/guard"
	"github.com/softheap/softheap/internal/notes"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/spill"
)

// Data is all that was read. Its owner must close Groups.
type Data struct {
	Groups  *group.Table
	Columns []series.Column
	By      []string // the names of the cells of each group
	// Accuracy is what the summaries promise, or nil if all the values are kept.
	Accuracy *series.Accuracy
}

// Read reads inputs, which may be folders and archives. It gives its notes at the end.
func Read(ctx context.Context, p *plan.Plan, m plan.Machine, inputs []format.Input) (_ *Data, err error) {
	m, err = m.LessExpressions(p)
	if err != nil {
		return nil, err
	}
	listing, err := format.List(inputs, m.Threads)
	if err != nil {
		return nil, err
	}
	defer listing.Close()

	var held notes.List
	defer held.Flush(m.Note)
	for _, in := range listing.Inputs {
		held.AddFile(in.Name)
	}
	m.Note = held.Add

	c := NewCollector(p, m)
	c.expectSaved(listing.Inputs)
	defer func() {
		if err != nil {
			c.Close()
			err = AdviseOnDisk(err, c.summarise)
		}
	}()
	defer guard.Recover(&err)
	opts := m.Limit(p.Input)
	opts.Progress = m.StartStep("reading", listing.Size)
	err = format.ReadAll(ctx, listing.Inputs, opts, func(f *format.File) (format.Task, error) { return c.prepare(ctx, f) })
	if err != nil {
		return nil, err
	}
	return c.Finish()
}

// AdviseOnDisk adds to the failure of a temporary file what would avoid it.
func AdviseOnDisk(err error, summarised bool) error {
	switch {
	case !errors.Is(err, spill.ErrFile):
		return err
	case summarised:
		return fmt.Errorf("%w; the groups do not all fit in memory, so choose another {TempDir}, or raise {Memory}", err)
	}
	return fmt.Errorf("%w; exact answers need up to 8 bytes a value, so choose another {TempDir}, raise {Memory}, or use {Eps}, which needs no disk for a few hundred groups", err)
}
