package collect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/budget"
	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/source"
	"github.com/softheap/softheap/internal/stat"
	"github.com/softheap/softheap/internal/summaryfile"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/word"
	"github.com/softheap/softheap/quantile"
)

// IsSaved reports whether an input is a regular file of saved summaries.
func IsSaved(in format.Input) bool {
	saved, _ := peekSaved(in)
	return saved
}

func peekSaved(in format.Input) (saved, tail bool) {
	if in.Reader != nil || source.NamedAsCompressed(in.Name) {
		return false, false
	}
	if info, err := os.Stat(in.Name); err != nil || !info.Mode().IsRegular() {
		return false, false
	}
	f, err := os.Open(in.Name)
	if err != nil {
		return false, false
	}
	defer f.Close()
	return summaryfile.Peek(f)
}

// expectSaved has tables summarised if saved summaries are to join them.
func (c *Collector) expectSaved(inputs []format.Input) {
	for _, in := range inputs {
		if saved, tail := peekSaved(in); saved {
			c.summarise = true
			c.accuracy.Tail = c.accuracy.Tail || tail
			return
		}
	}
}

// mergeSaved merges a file of saved summaries, or several laid end to end.
func (c *Collector) mergeSaved(ctx context.Context, f *format.File) error {
	if err := c.checkSavedSuits(f.Name()); err != nil {
		return err
	}
	c.summarise = true
	if !c.plan.Rows.IsEmpty() {
		c.notef("%s holds saved summaries, whose groups are taken whole, and any buckets of time by their starts", f.Name())
	}
	r := summaryfile.NewReader(f, c.machine.Budget.SavedGroup())
	for {
		h, err := r.Header()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return c.explainSaved(f.Name(), r, err)
		}
		part, err := c.bindSaved(f.Name(), h)
		if err != nil {
			return err
		}
		for range h.Groups {
			g, err := r.Group()
			if err == nil {
				err = cmp.Or(ctx.Err(), c.mergeGroup(part, g))
			}
			if err != nil {
				return c.explainSaved(f.Name(), r, err)
			}
		}
		if err := c.Columns.AddFile(f.Name(), part.seen); err != nil {
			return err
		}
	}
}

// checkSavedSuits refuses a question that saved summaries cannot answer.
func (c *Collector) checkSavedSuits(file string) error {
	stats := c.plan.Request.Stats
	switch lacking := slices.IndexFunc(stats, stat.Statistic.NeedsRows); {
	case c.Groups != nil && !c.summarise:
		return fmt.Errorf("%s holds saved summaries, which cannot join exact values; add {Eps: %v}", file, series.DefaultEps)
	case lacking >= 0:
		return fmt.Errorf("%s holds saved summaries, which keep no sums and no rows, so there is no %s", file, stats[lacking].Name)
	case c.plan.Sides:
		return fmt.Errorf("%s holds saved summaries, which have no rows for {At} to divide", file)
	}
	return nil
}

func (c *Collector) explainSaved(file string, r *summaryfile.Reader, err error) error {
	if errors.Is(err, summaryfile.ErrTooLarge) {
		fits := func(b budget.Budget) bool { return b.SavedGroup() >= r.Claimed()+r.Claimed()/4 }
		err = c.machine.Budget.Exceeded("the summaries of one group", fits, "check that the file is not damaged")
	}
	return fmt.Errorf("%s: %w", file, err)
}

// A savedPart is a header, and how the groups that follow it are taken.
type savedPart struct {
	summaryfile.Header
	values, keys []int // the positions count the header's By columns first
	fileCell     []string
	seen         InFile
	rebucket     func(saved string) (key string, kept bool, err error)
}

func (c *Collector) bindSaved(file string, h summaryfile.Header) (_ *savedPart, err error) {
	rows := c.plan.Rows
	part := &savedPart{Header: h}
	switch {
	case len(h.By) > 0 && h.By[0] == "time":
		part.rebucket = rows.Rebucketer()
		c.rowsApply = c.rowsApply || !rows.HasExpressions()
	case rows.HasBuckets():
		return nil, fmt.Errorf("%s: the summaries were not saved with {Every}", file)
	}
	c.weaken(file, h)
	if c.plan.Input.ByFile && !slices.Contains(h.By, table.FileColumn) {
		part.By = append(slices.Clip(h.By), table.FileColumn)
		part.fileCell = []string{string(table.Clean(nil, []byte(file)))}
	}
	part.values, part.keys, err = c.binder.place(savedHeading(file, part.Header, rows.HasBuckets()))
	if err != nil {
		return nil, err
	}
	if slices.Min(part.values) < len(part.By) || len(part.keys) > 0 && slices.Max(part.keys) >= len(part.By) {
		return nil, fmt.Errorf("%s: only the columns it was saved by, %q, can make groups, and only the others have values", file, part.By)
	}
	c.start()
	part.seen = c.Columns.NewFile()
	for index, at := range part.values {
		n := part.Columns[at-len(part.By)].Uncounted
		part.seen[index].Uncounted.Add(series.Uncounted{ByGroups: n, ByTotal: n})
	}
	return part, nil
}

// weaken lowers the promise of the answers to that of a saved file.
func (c *Collector) weaken(file string, h summaryfile.Header) {
	a := &c.accuracy
	a.Largest = max(a.Largest, h.Eps)
	switch {
	case c.Groups == nil && h.Tail:
		a.Tail = true
	case a.Tail && !h.Tail:
		a.Tail = false
		c.notef("%s was saved without {Tail}, so the answers have only the bounds of {Eps}", file)
	case !a.Tail && h.Tail:
		c.notef("%s was saved with {Tail}, but earlier input is without, so the answers have only the bounds of {Eps}", file)
	}
}

// mergeGroup takes in one saved group.
func (c *Collector) mergeGroup(part *savedPart, saved summaryfile.Group) error {
	saved.Key = append(saved.Key, part.fileCell...)
	if part.rebucket != nil {
		bucket, kept, err := part.rebucket(saved.Key[0])
		if err != nil || !kept {
			return err
		}
		saved.Key[0] = bucket
	}
	cells := make([]string, len(part.keys))
	for i, at := range part.keys {
		cells[i] = strings.ToValidUTF8(saved.Key[at], "\ufffd")
	}
	keys := append([][]byte{group.JoinKey(cells)}, c.Groups.Totals...)

	for index, at := range part.values {
		column, s := part.Columns[at-len(part.By)], saved.Series[at-len(part.By)]
		part.seen[index].Add(Observed{Invalid: s.Invalid})
		for _, key := range keys {
			summary, err := c.loadSummary(part, index, column, s.Summary) // anew, as merging may change it
			if err != nil {
				return fmt.Errorf("column %q: %w", column.Name, err)
			}
			if err := c.Groups.Merge(key, index, series.Tally{s.Missing, s.Invalid}, summary); err != nil {
				return err
			}
		}
	}
	return nil
}

// loadSummary returns a saved summary of a column, or nil if it is empty. Durations
// get the unit that the column has so far, or bare ones that which is stated for it.
func (c *Collector) loadSummary(part *savedPart, index int, saved summaryfile.Column, data []byte) (*series.Summary, error) {
	if len(data) == 0 {
		return nil, nil
	}
	ranks, err := loadRanks(data, saved.Float, part.Header)
	if err != nil {
		return nil, err
	}
	own := series.Column{Float: saved.Float, Stored: series.Unit{Name: saved.Unit, Implied: saved.Implied}}
	if saved.Unit == "" {
		own.Stored = unitOf("", c.Columns.statedUnit(saved.Name))
	}
	known := &c.Columns.all[index]
	known.wasSaved = known.wasSaved || !known.hasValues
	own.Shown = known.Stored
	if own.Stored.Implied && !known.hasValues {
		// Its unit is not printed, so it would pass for the one that the user states.
		own.Shown = unitOf("", c.Columns.statedUnit(saved.Name))
	}
	if from, to := own.Stored.Time(), own.Shown.Time(); from == 0 || to == 0 || from == to {
		part.seen[index].Add(Observed{HasValues: true, Float: saved.Float, Unit: own.Stored})
		return series.SummaryOf(ranks, saved.Float, nil), nil
	}
	// With two units about, the report must say which it is in.
	part.seen[index].Add(Observed{HasValues: true, Float: true, Unit: series.Unit{Name: own.Shown.Name}})
	convert := func(w int64) int64 { return word.OfFloat(own.Number(w).Float64()) }
	return series.SummaryOf(quantile.Map(ranks, convert), true, nil), nil
}

// loadRanks reads a summary as one of words, and holds it to the header's promise.
func loadRanks(data []byte, float bool, h summaryfile.Header) (*quantile.Summary[int64], error) {
	ranks := new(quantile.Summary[int64])
	if float {
		floats := new(quantile.Summary[float64])
		if err := floats.UnmarshalBinary(data); err != nil {
			return nil, err
		}
		ranks = quantile.Map(floats, word.OfFloat)
	} else if err := ranks.UnmarshalBinary(data); err != nil {
		return nil, err
	}
	if ranks.Epsilon() > h.Eps || ranks.Missing() > 0 || ranks.IsTail() != h.Tail {
		return nil, summaryfile.ErrDamaged
	}
	return ranks, nil
}
