package series

import (
	"cmp"
	"fmt"
	"runtime"

	"github.com/softheap/softheap/internal/budget"
	"github.com/softheap/softheap/internal/number"
)

// A SummaryStore keeps a summary of each series. Values come from one writer, in the
// order of the input, and wait in bins. When those are full, all threads add them
// to the summaries. If the summaries outgrow their memory, they move to the
// overflow, and later values follow them.
type SummaryStore struct {
	SummaryConfig
	bins   *Bins
	series []*Summary // nil, or cut short, for those without a summary
	bytes  int64      // of all of them
	loan   int64      // what the bins have of the summaries' memory
	moved  bool
	chunks [][]int64
}

// A SummaryConfig is the settings of a SummaryStore.
type SummaryConfig struct {
	Accuracy *Accuracy
	Moments  bool // each summary keeps them
	// Always makes a summary even of a series so short that it would hold every value.
	Always bool

	Budget  budget.Budget
	Limits  budget.GroupLimits
	Threads int

	Overflow Overflow
	// IsFloat is set if the words come with their final type, as from an overflow. It
	// says which that is. Such a store has many small series, and uses one thread.
	IsFloat func(series int) bool
}

// manyValues is the count at which a summary has about reached its size.
const manyValues = 1e6

// An Overflow takes the series that a SummaryStore has no room for.
type Overflow interface {
	MoveSummary(series int, s *Summary) error
	MoveValues(series int, float bool, chunks [][]int64) error
}

// NewSummaryStore returns a store whose values wait in bins.
func NewSummaryStore(c SummaryConfig, bins *Bins) *SummaryStore {
	return &SummaryStore{SummaryConfig: c, bins: bins}
}

// Moved reports whether all the series are in the overflow.
func (s *SummaryStore) Moved() bool { return s.moved }

// Size returns the memory that the summaries take, in bytes.
func (s *SummaryStore) Size() int64 { return s.bytes }

func (s *SummaryStore) get(series int) *Summary {
	if series >= len(s.series) {
		return nil
	}
	return s.series[series]
}

func (s *SummaryStore) set(series int, summary *Summary) {
	if missing := series + 1 - len(s.series); missing > 0 {
		s.series = append(s.series, make([]*Summary, missing)...)
	}
	s.series[series] = summary
}

// Add adds a run.
func (s *SummaryStore) Add(_ int, r Run) error { return s.bins.add(r, s.flushAndResize) }

func (s *SummaryStore) flushAndResize() error {
	used := len(s.bins.used)
	err := s.flush()
	s.resizeBins(used)
	return err
}

// Finish leaves the values in the bins if no series has a summary yet, since most
// of many small ones never need it.
func (s *SummaryStore) Finish() error {
	if len(s.series) > 0 || s.moved {
		defer s.lend(0, 0)
		return s.flush()
	}
	var largest int64
	for _, series := range s.bins.used {
		largest = max(largest, s.countAfter(int(series)))
	}
	return s.checkOne(largest)
}

// checkOne refuses an ε for which even one summary of count values is too large.
func (s *SummaryStore) checkOne(count int64) error {
	if (busyFactor-1)*s.Accuracy.leanBytes(count) <= s.Limits.OneSummary {
		return nil
	}
	const plenty = 1e11
	need := s.Accuracy.BusyBytes(max(count, plenty))
	fits := func(b budget.Budget) bool { return b.OneSummary() >= need }
	things := fmt.Sprintf("summaries with eps %v", number.Float(s.Accuracy.eps()))
	return s.Budget.Exceeded(things, fits, "raise {Eps}, or leave it out for exact answers")
}

// countAfter returns how many values a series has, with those in the bins.
func (s *SummaryStore) countAfter(series int) int64 {
	count := int64(s.bins.len(series) / s.bins.stride)
	if summary := s.get(series); summary != nil {
		count += summary.values
	}
	return count
}

// spare returns the memory that will be left once the bins are summarised, if no
// summary keeps its buffers, and the size of the largest then.
func (s *SummaryStore) spare() (spare, largest int64) {
	spare = s.Limits.Summaries - s.bytes
	for _, series := range s.bins.used {
		size := s.Accuracy.leanBytes(s.countAfter(int(series)))
		if summary := s.get(int(series)); summary != nil {
			spare += summary.bytes
			if !summary.busy {
				size = max(size, summary.bytes)
			}
		}
		spare -= size
		largest = max(largest, size)
	}
	return spare, largest
}

// margin returns how much of the summaries' memory is left unplanned, since their sizes are estimates.
func (s *SummaryStore) margin() int64 { return s.Limits.Summaries / 4 }

// makeRoom has the summaries give up their buffers, or move, unless they fit.
func (s *SummaryStore) makeRoom() error {
	// So many series could never all be large, and small ones are better kept whole.
	if len(s.series) == 0 && int64(len(s.bins.used)-1) > s.Limits.Summaries/s.Accuracy.leanBytes(manyValues) {
		s.moved = true
	}
	if spare, _ := s.spare(); spare >= 0 || s.moved {
		return nil
	}
	var garbage int64
	for _, summary := range s.series {
		if summary == nil {
			continue
		}
		garbage += 3 * summary.bytes
		if garbage > s.Budget.Garbage() {
			runtime.GC()
			garbage = 0
		}
		if err := s.settle(summary, false); err != nil {
			return err
		}
	}
	if spare, _ := s.spare(); spare >= s.Limits.Summaries/16 || s.isAlone() {
		return nil
	}
	return s.moveAll()
}

func (s *SummaryStore) settle(summary *Summary, mayKeep bool) error {
	s.bytes -= summary.bytes
	err := summary.settle(mayKeep)
	s.bytes += summary.bytes
	return err
}

// isAlone reports whether only one series has values, so that moving gains nothing.
func (s *SummaryStore) isAlone() bool {
	count := len(s.bins.used)
	for series, summary := range s.series {
		if summary != nil && s.bins.len(series) == 0 {
			count++
		}
	}
	return count == 1
}

func (s *SummaryStore) moveAll() error {
	s.moved = true
	for series, summary := range s.series {
		if summary == nil {
			continue
		}
		if err := s.Overflow.MoveSummary(series, summary); err != nil {
			return err
		}
		s.series[series] = nil
	}
	s.series = nil
	s.bytes = 0
	return nil
}

// flush empties the bins.
func (s *SummaryStore) flush() error {
	defer s.bins.reset()
	if err := s.makeRoom(); err != nil {
		return err
	}
	if !s.moved {
		return s.summarise()
	}
	for _, used := range s.bins.used {
		series := int(used)
		s.chunks = appendChunks(s.chunks[:0], s.bins, series)
		if err := s.Overflow.MoveValues(series, s.bins.isFloat(series), s.chunks); err != nil {
			return err
		}
	}
	return nil
}

// Merge takes in a summary of more values of a series.
func (s *SummaryStore) Merge(series int, other *Summary) error {
	if s.bins.len(series) > 0 || s.loan > 0 {
		if err := s.flush(); err != nil {
			return err
		}
		s.lend(0, 0)
	}
	if s.IsFloat != nil {
		if err := other.Prepare(s.IsFloat(series)); err != nil {
			return err
		}
		other.float = true // so that nothing converts it again
	}
	if other.float {
		s.bins.ToFloats(series % s.bins.width)
	}
	if s.moved {
		return s.Overflow.MoveSummary(series, other)
	}
	summary := s.get(series)
	if summary == nil {
		eps := max(s.Accuracy.Asked, other.ranks.Epsilon())
		summary = NewSummary(Accuracy{Asked: eps, Tail: s.Accuracy.Tail}, s.Moments)
		s.set(series, summary)
	}
	err := cmp.Or(summary.Prepare(s.bins.isFloat(series)), summary.Merge(other), s.settle(summary, true))
	if err == nil && s.bytes > s.Limits.Summaries {
		return s.makeRoom()
	}
	return err
}

// Words returns how many words of a series are still in the bins.
func (s *SummaryStore) Words(series int) int64 { return int64(s.bins.len(series)) }

// Open returns a series, until the next use of r.
func (s *SummaryStore) Open(r *Reader, series int, float bool) (Distribution, error) {
	if summary := s.get(series); summary != nil {
		return summary, summary.Prepare(float)
	}
	loaded := r.openBins(s.bins, series, float)
	count := loaded.Count()
	if count == 0 || !s.Always && float64(count+1)*s.Accuracy.eps() < 1 {
		return loaded, nil // a summary would hold every value
	}
	summary := NewSummary(*s.Accuracy, s.Moments)
	return summary, summary.Add(loaded.words, loaded.stride, float)
}

// Close does nothing, since the store has no files.
func (s *SummaryStore) Close() {}
