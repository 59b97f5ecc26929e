package answer

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"

	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/spill"
	"github.com/softheap/softheap/internal/summaryfile"
	"github.com/softheap/softheap/internal/word"
)

// save stores the series in hand for Set.Save: by group and then by column.
func (r *ranker) save(column int, d series.Distribution) (err error) {
	s := r.ranking.set
	r.stored = word.AppendCounts(r.stored[:0], r.tally[series.Missing], r.tally[series.Invalid])
	if summary, ok := d.(*series.Summary); ok {
		if r.stored, err = summary.AppendSaved(r.stored, s.data.Columns[column].Float, s.data.Accuracy.Tail); err != nil {
			return err
		}
	}
	if column == 0 {
		r.ranking.savedGroups.Add(1)
	}
	r.key = append(r.key[:0], r.order...)
	r.key = binary.BigEndian.AppendUint32(r.key, uint32(column))
	return r.summaries.Add(r.key, r.stored)
}

// Save writes the summaries.
func (s *Set) Save(ctx context.Context, w io.Writer) error {
	if s.summaries == nil {
		return plan.Mistake(errors.New("there are no summaries to write, since {Save} was not set"))
	}
	columns := s.data.Columns
	h := summaryfile.Header{Eps: s.Accuracy().Largest, Tail: s.Accuracy().Tail, By: s.by, Groups: s.savedGroups}
	for _, c := range columns {
		h.Columns = append(h.Columns, summaryfile.Column{
			Name: c.Name, Unit: c.Stored.Name, Implied: c.Stored.Implied, Float: c.Float, Uncounted: c.Uncounted.ByGroups,
		})
	}
	out, err := summaryfile.NewWriter(w, h)
	if err != nil {
		return err
	}
	defer out.Close()
	out.MostHeld, out.TempDir = s.machine.Budget.Sorted(), s.machine.TempDir
	var cells []string
	for record, err := range s.summaries.Records() {
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		key, stored, _ := spill.CutRecord(record)
		order := key[:len(key)-columnBytes]
		column := int(binary.BigEndian.Uint32(key[len(order):]))
		if column == 0 {
			cells = group.AppendCells(cells[:0], string(order))
			out.StartGroup(cells)
		}
		var saved summaryfile.Series
		saved.Summary = word.CutCounts(stored, &saved.Missing, &saved.Invalid)
		err = out.Add(saved)
		if err == nil && column == len(columns)-1 {
			err = out.EndGroup()
		}
		if err != nil {
			return err
		}
	}
	return nil
}
