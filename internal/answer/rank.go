// Package answer ranks every series that was read, on all threads, and keeps the
// answers in the order of the report, on disk if need be.
package answer

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/softheap/softheap/internal/budget"
	"github.com/softheap/softheap/internal/collect"
	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/guard"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/spill"
	"github.com/softheap/softheap/internal/stat"
	"github.com/softheap/softheap/internal/word"
)

// Rank answers a question. The set takes over the data, and the caller must Close it.
// After an error the data is closed.
func Rank(ctx context.Context, p *plan.Plan, m plan.Machine, data *collect.Data, q *stat.Question) (_ *Set, err error) {
	s := &Set{plan: p, machine: m, data: data, question: q, by: data.By, groups: data.Groups}
	defer func() {
		if err != nil {
			s.Close()
			err = s.adviseOnDisk(err)
		}
	}()
	defer guard.Recover(&err)

	resident := m.Budget.LessColumns(len(data.Columns)).Sorted()
	if p.Save {
		resident /= 2
		s.summaries = spill.NewSorter(m.TempDir, resident)
	}
	s.answers = spill.NewSorter(m.TempDir, resident)
	k := &ranking{set: s, ctx: ctx, memory: s.freeMemory()}
	k.advance = m.StartStep("ranking", k.work())
	if err := k.rankNumbered(); err != nil {
		return nil, err
	}
	if err := k.rankOverflow(); err != nil {
		return nil, err
	}
	s.savedGroups = k.savedGroups.Load()

	mergeMemory := k.memory / 2
	if q.Intervals { // two runs are then merged at once
		mergeMemory /= 4
	}
	if s.summaries != nil {
		if err := s.summaries.Finish(ctx, mergeMemory); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(k.undefined, s.answers.Finish(ctx, mergeMemory)); err != nil {
		return nil, err
	}
	return s, nil
}

// A ranking is what the threads of Rank share.
type ranking struct {
	set         *Set
	ctx         context.Context
	memory      int64
	advance     func(bytes int64)
	savedGroups atomic.Int64

	// The error for the first series with a percentile that has no value, and its key.
	undefinedMu  sync.Mutex
	undefined    error
	undefinedKey []byte
}

// work returns how many bytes are to be gone through.
func (k *ranking) work() (bytes int64) {
	t := k.set.groups
	for index := range t.Len() {
		bytes += t.Store().Words(index) * word.Bytes
	}
	for partition := range t.Partitions() {
		bytes += t.PartitionBytes(partition)
	}
	return bytes
}

// share has so many rankers take the numbers below n in turn.
func (k *ranking) share(n, rankers int, newRanker func() *ranker, work func(r *ranker, i int) error) error {
	var taken atomic.Int64
	return guard.Parallel(max(min(rankers, n), 1), func(int) error {
		r := newRanker()
		for i := taken.Add(1) - 1; i < int64(n); i = taken.Add(1) - 1 {
			err := k.ctx.Err()
			if err == nil {
				err = work(r, int(i))
			}
			if err != nil {
				taken.Store(int64(n))
				return err
			}
		}
		return r.flush()
	})
}

// rankNumbered has all threads share each series that would keep the others
// waiting, and gives each thread whole ones of the rest.
func (k *ranking) rankNumbered() error {
	t, threads := k.set.groups, k.set.machine.Threads
	var total int64
	for index := range t.Len() {
		total += t.Store().Words(index)
	}
	var short, long []int
	for index := range t.Len() {
		if t.Store().Words(index) > max(total/int64(4*threads), 1<<16) {
			long = append(long, index)
		} else {
			short = append(short, index)
		}
	}

	rankers := threads
	if a := k.set.data.Accuracy; a != nil {
		rankers = min(rankers, int(k.memory/a.BusyBytes(t.MostInBins())))
	}
	each := k.memory / int64(threads)
	err := k.share(len(short), rankers,
		func() *ranker { return k.newRanker(each, each/2, 1) },
		func(r *ranker, i int) error { return r.rankWithProgress(short[i]) })
	if err != nil {
		return err
	}
	return k.share(len(long), 1,
		func() *ranker { return k.newRanker(k.memory, k.memory/2, threads) },
		func(r *ranker, i int) error { return r.rankWithProgress(long[i]) })
}

func (k *ranking) rankOverflow() error {
	// The shares do not depend on the threads, since summaries depend on them.
	const leastShare, mostValues = 8 * budget.MiB, 1e9
	shares := min(max(k.memory/leastShare, 2), 8)
	if a := k.set.data.Accuracy; a != nil {
		shares = max(min(shares, k.memory/2/a.BusyBytes(mostValues)), 1)
	}
	each := k.memory / shares
	grouping := each / 8 * 5
	newRanker := func() *ranker {
		r := k.newRanker(each, grouping/4, 1)
		r.partitions = group.NewPartitionReader(k.ctx, grouping, k.set.data.Columns)
		return r
	}
	t := k.set.groups
	return k.share(t.Partitions(), min(k.set.machine.Threads, int(shares)), newRanker, func(r *ranker, partition int) error {
		defer k.advance(t.PartitionBytes(partition))
		return r.partitions.Each(t, partition, r.rankAll)
	})
}

// A ranker ranks series and stores their answers, for one goroutine.
type ranker struct {
	ranking    *ranking
	reader     *series.Reader
	partitions *group.PartitionReader
	evaluator  *stat.Evaluator

	answers, summaries *spill.SortWriter

	tally              series.Tally
	order, key, stored []byte
}

// newRanker takes its memory, and the part of that which is for selecting.
func (k *ranking) newRanker(memory, selecting int64, threads int) *ranker {
	s := k.set
	r := &ranker{ranking: k, reader: s.newReader(k.ctx, selecting, threads), evaluator: s.question.NewEvaluator()}
	sorting := memory / 4
	if s.summaries != nil {
		sorting /= 2
		r.summaries = s.summaries.NewWriter(sorting)
	}
	r.answers = s.answers.NewWriter(sorting)
	return r
}

func (r *ranker) flush() error {
	if r.summaries != nil {
		if err := r.summaries.Flush(); err != nil {
			return err
		}
	}
	return r.answers.Flush()
}

// rankWithProgress ranks a series of the input's table. It takes the passes over a
// long one to be two.
func (r *ranker) rankWithProgress(index int) error {
	t := r.ranking.set.groups
	var unreported atomic.Int64
	unreported.Store(t.Store().Words(index) * word.Bytes)
	r.reader.Selector.Progress = func(words int) {
		half := int64(words) * word.Bytes / 2
		before := unreported.Add(-half) + half
		r.ranking.advance(max(0, min(half, before)))
	}
	err := r.rank(t, index)
	r.ranking.advance(max(0, unreported.Load()))
	return err
}

func (r *ranker) rankAll(t *group.Table) error {
	for index := range t.Len() {
		if err := r.rank(t, index); err != nil {
			return err
		}
	}
	return nil
}

// The key of an answer is its column, its place by plan.Sort if any, and its group's sort key.
const columnBytes = 4

func (r *ranker) rank(t *group.Table, index int) error {
	s := r.ranking.set
	column, key := t.Describe(index)
	d, err := t.Store().Open(r.reader, index, s.data.Columns[column].Float)
	if err != nil {
		return err
	}
	r.order = group.AppendSortKey(r.order[:0], key, len(s.data.By))
	r.tally = t.AppendTally(r.tally[:0], index)
	isTotal := group.IsTotal(r.order)
	if r.summaries != nil && !isTotal {
		if err := r.save(column, d); err != nil {
			return err
		}
	}
	if r.stored, err = r.evaluator.Measure(r.stored[:0], column, r.tally, d); err != nil {
		return err
	}

	r.key = binary.BigEndian.AppendUint32(r.key[:0], uint32(column))
	if by := s.plan.Sort; by != nil {
		place := math.NaN()
		if !isTotal {
			place = by.Of(r.evaluator.Row(column, r.stored)).Value.Float64()
		}
		r.key = by.AppendKey(r.key, place)
	}
	r.key = append(r.key, r.order...)
	if r.evaluator.MayLackQuantile(column) {
		r.checkInfinities(column)
	}
	return r.answers.Add(r.key, r.stored)
}

// checkInfinities refuses a percentile between -∞ and +∞, before any is printed.
func (r *ranker) checkInfinities(column int) {
	row := r.evaluator.Row(column, r.stored)
	if !slices.ContainsFunc(row.Quantiles, func(e stat.Estimate) bool { return !e.Value.Exists() }) {
		return
	}
	where := fmt.Sprintf("column %q", row.Column.Name)
	if cells := group.AppendCells(nil, string(r.order)); cells != nil {
		where += fmt.Sprintf(", group %q", cells)
	}
	k := r.ranking
	k.undefinedMu.Lock()
	defer k.undefinedMu.Unlock()
	if k.undefined == nil || bytes.Compare(r.key, k.undefinedKey) < 0 {
		k.undefinedKey = bytes.Clone(r.key)
		k.undefined = fmt.Errorf("%s: a percentile lies between -Infinity and Infinity, so it has no value; {Method: inverted_cdf} never interpolates", where)
	}
}
