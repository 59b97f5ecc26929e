package series

import (
	"cmp"
	"runtime"
	"sync/atomic"

	"github.com/softheap/softheap/internal/guard"
	"github.com/softheap/softheap/internal/word"
)

// A task is values for one summary. A series with very many has several tasks,
// of which all but the first go to its helpers.
type task struct {
	series  int
	summary *Summary
	helper  int // from 1, or 0
	chunks  [][]int64
	all     [][]int64 // of the series, in its first task
	mayKeep bool      // its buffers
	lean    bool      // it has none, and will get none
	shared  bool      // there are other tasks of the series
}

// summarise adds the values in the bins to the summaries, on all threads.
func (s *SummaryStore) summarise() error {
	spare, largest := s.spare()
	tasks, err := s.plan(spare - s.margin() - s.loan)
	if err != nil {
		return err
	}
	threads := int(min(int64(s.Threads), int64(len(tasks)), s.margin()/(busyFactor*largest+1)))
	// Dropping buffers makes garbage faster than the collector can be relied on to
	// free it, so it is waited for after each round.
	for rest := tasks; len(rest) > 0; {
		round := rest[:s.roundLength(rest)]
		rest = rest[len(round):]
		if err := s.doAll(round, max(threads, 1)); err != nil {
			return err
		}
		if len(rest) > 0 {
			runtime.GC()
		}
	}
	for _, t := range tasks {
		if t.helper > 0 {
			continue
		}
		if t.shared {
			err = cmp.Or(err, t.summary.settle(true))
		}
		s.bytes += t.summary.bytes
	}
	return err
}

// roundLength returns how many of the tasks can be done before their garbage is too much.
func (s *SummaryStore) roundLength(tasks []task) (n int) {
	for garbage := int64(0); n < len(tasks) && garbage < s.Budget.Garbage(); n++ {
		garbage += s.garbageOf(&tasks[n])
	}
	return n
}

// garbageOf estimates how many bytes a task leaves to the collector.
func (s *SummaryStore) garbageOf(t *task) int64 {
	count := s.countAfter(t.series)
	switch {
	case !t.mayKeep && !t.lean:
		return 2 * s.Accuracy.BusyBytes(count)
	case t.lean && (!t.mayKeep || count > t.summary.values+t.summary.values/4): // its entries may be replaced
		return t.summary.bytes
	}
	return 0
}

func (s *SummaryStore) doAll(tasks []task, threads int) error {
	var taken atomic.Int64
	return guard.Parallel(threads, func(int) error {
		for {
			i := int(taken.Add(1) - 1)
			if i >= len(tasks) {
				return nil
			}
			if err := s.do(&tasks[i]); err != nil {
				return err
			}
		}
	})
}

func (s *SummaryStore) do(t *task) (err error) {
	into := t.summary
	if t.helper > 0 {
		into = into.helpers[t.helper-1]
	}
	float := into.float
	if s.IsFloat != nil {
		float = s.IsFloat(t.series)
	}
	into.addMoments(t.all, s.bins.stride, float)
	if t.lean {
		into.addBatch(t.chunks, 1)
		into.bytes = int64(into.size())
		return nil
	}
	if t.mayKeep {
		err = into.addBuffered(t.chunks, s.bins.stride)
	} else {
		into.addBatch(t.chunks, s.bins.stride)
	}
	if t.shared {
		return err
	}
	return cmp.Or(err, into.settle(t.mayKeep))
}

// plan gives each series in the bins its tasks. The first ones may keep buffers,
// until the spare memory is used up.
func (s *SummaryStore) plan(spare int64) (tasks []task, err error) {
	// A helper is worth having for so many chunks at a time.
	const helperChunks, maxHelpers = 128, 7
	s.chunks = s.chunks[:0]
	for _, used := range s.bins.used {
		series := int(used)
		count := s.countAfter(series)
		if err := s.checkOne(count); err != nil {
			return nil, err
		}
		summary, err := s.summaryForBins(series)
		if err != nil {
			return nil, err
		}
		s.bytes -= summary.bytes

		start := len(s.chunks)
		s.chunks = appendChunks(s.chunks, s.bins, series)
		all := s.chunks[start:]
		buffers := s.bufferBytes(summary, count)
		t := task{series: series, summary: summary, all: all, mayKeep: buffers <= spare}
		if t.mayKeep {
			spare -= buffers
		}

		parts := 1
		helperBytes := s.Accuracy.BusyBytes(count)
		if s.IsFloat == nil && len(all) >= 4*helperChunks && t.mayKeep {
			affordable := len(summary.helpers) + int(spare/helperBytes)
			share := ((1+maxHelpers)*s.bins.len(series)-1)/s.bins.chunkWords + 1
			parts = min(len(all)/helperChunks, share, 1+affordable)
		}
		for len(summary.helpers) < parts-1 {
			summary.helpers = append(summary.helpers, NewSummary(*s.Accuracy, false))
			spare -= helperBytes
		}
		t.shared = parts > 1
		t.lean = s.bins.stride == 1 && !summary.busy && summary.histogram == nil && summary.helpers == nil &&
			s.Accuracy.histogramBytes(count-summary.values) == 0
		for t.helper = 0; t.helper < parts; t.helper++ {
			t.chunks = all[t.helper*len(all)/parts : (t.helper+1)*len(all)/parts]
			tasks = append(tasks, t)
			t.all = nil
		}
	}
	return tasks, nil
}

// summaryForBins returns the summary of a series, of the type that its bins have.
func (s *SummaryStore) summaryForBins(series int) (*Summary, error) {
	float := s.bins.isFloat(series)
	summary := s.get(series)
	if summary == nil {
		summary = NewSummary(*s.Accuracy, s.Moments)
		summary.float = float
		s.set(series, summary)
	}
	if float && !summary.float {
		return summary, summary.Prepare(true)
	}
	return summary, nil
}

// bufferBytes estimates what a summary's buffers take once it has count values.
func (s *SummaryStore) bufferBytes(summary *Summary, count int64) int64 {
	lean := s.Accuracy.leanBytes(count)
	held := summary.bytes - lean
	if summary.histogram != nil {
		return held
	}
	if s.bins.stride == 1 {
		if !summary.busy {
			held = 0 // spare has counted it
		}
		return max(held, s.Accuracy.histogramBytes(count-summary.values))
	}
	pruned := max(0, count-int64(8/s.Accuracy.eps()))
	return max(held, min((busyFactor-1)*lean, 2*word.Bytes*count+2*entryBytes*pruned))
}
