package compare

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"iter"
	"math"

	"github.com/softheap/softheap/internal/answer"
	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/spill"
	"github.com/softheap/softheap/internal/stat"
	"github.com/softheap/softheap/internal/word"
)

// A recordPair is a stat.Pair as it is stored. A run that lacks the group has no Stored.
type recordPair struct{ old, now answer.Record }

func (p recordPair) either() answer.Record {
	if len(p.now.Stored) > 0 {
		return p.now
	}
	return p.old
}

// isSmall reports whether a group has too few values in both runs. One that has
// shrunk or gone is never left out.
func (p recordPair) isSmall(minCount int64) bool {
	return max(stat.CountOf(p.old.Stored), stat.CountOf(p.now.Stored)) < minCount && !group.IsTotal(p.either().Order)
}

// join pairs the records of both runs, in the order of their groups.
func (r *Runs) join(failed *error) iter.Seq[recordPair] {
	return func(yield func(recordPair) bool) {
		next, stop := iter.Pull(r.Old.Records(answer.Filter{}, failed))
		defer stop()
		old, more := next()
		for now := range r.New.Records(answer.Filter{}, failed) {
			order := func() int { return cmp.Or(cmp.Compare(old.Column, now.Column), bytes.Compare(old.Order, now.Order)) }
			for ; more && order() < 0; old, more = next() {
				if !yield(recordPair{old: old}) {
					return
				}
			}
			pair := recordPair{now: now}
			matched := more && order() == 0
			if matched {
				pair.old = old
			}
			if !yield(pair) {
				return
			}
			if matched {
				old, more = next()
			}
		}
		for more && yield(recordPair{old: old}) {
			old, more = next()
		}
	}
}

// newEvaluator returns a function that works out the rows of a pair, until its next call.
func (r *Runs) newEvaluator() func(recordPair) stat.Pair {
	ofOld, ofNew := r.Old.Question().NewEvaluator(), r.New.Question().NewEvaluator()
	return func(records recordPair) (p stat.Pair) {
		if len(records.old.Stored) > 0 {
			p.Old = records.old.Row(ofOld)
		}
		if len(records.now.Stored) > 0 {
			p.New = records.now.Row(ofNew)
		}
		return p
	}
}

// The key of a sorted pair is its column, its change, and from here on its group.
const orderStart = 4 + word.Bytes

// sort orders the pairs of each column by the change of the plan's statistic.
func (r *Runs) sort(ctx context.Context, m plan.Machine) (err error) {
	memory := m.Budget.Sorted()
	r.sorted = spill.NewSorter(m.TempDir, memory)
	out := r.sorted.NewWriter(memory)
	evaluate := r.newEvaluator()
	var key, stored []byte
	for records := range r.join(&err) {
		pair := evaluate(records)
		row := pair.Either()
		change := math.NaN()
		if !row.Total {
			change = pair.SortValue(r.plan.Sort.Statistic)
		}
		key = binary.BigEndian.AppendUint32(key[:0], uint32(row.ColumnIndex))
		key = r.plan.Sort.AppendKey(key, change)
		key = append(key, row.Order...)
		records.old.Order, records.now.Order = nil, nil // the key has it, and it may be long
		stored = records.now.Append(records.old.Append(stored[:0]))
		if err := cmp.Or(ctx.Err(), out.Add(key, stored)); err != nil {
			return err
		}
	}
	if err := cmp.Or(err, out.Flush()); err != nil {
		return err
	}
	return r.sorted.Finish(ctx, memory)
}

// inOrder yields the pairs in the order of the report.
func (r *Runs) inOrder(failed *error) iter.Seq[recordPair] {
	if r.sorted == nil {
		return r.join(failed)
	}
	return func(yield func(recordPair) bool) {
		for record, err := range r.sorted.Records() {
			if err != nil {
				*failed = err
				return
			}
			var pair recordPair
			key, stored, _ := spill.CutRecord(record)
			pair.old, stored = answer.CutRecord(stored)
			pair.now, _ = answer.CutRecord(stored)
			pair.old.Order, pair.now.Order = key[orderStart:], key[orderStart:]
			if !yield(pair) {
				return
			}
		}
	}
}

// Pairs yields the groups that have enough values, each until the next. Unless limit
// is 0, it yields only so many of each column, and its total. An error ends them, and
// is stored in *failed.
func (r *Runs) Pairs(limit int64, failed *error) iter.Seq[stat.Pair] {
	return func(yield func(stat.Pair) bool) {
		evaluate := r.newEvaluator()
		var column int
		var inColumn int64
		for records := range r.inOrder(failed) {
			if records.isSmall(r.plan.MinCount) {
				continue
			}
			record := records.either()
			if record.Column != column {
				column, inColumn = record.Column, 0
			}
			inColumn++
			if limit > 0 && inColumn > limit && !group.IsTotal(record.Order) {
				continue
			}
			if !yield(evaluate(records)) {
				return
			}
		}
	}
}
