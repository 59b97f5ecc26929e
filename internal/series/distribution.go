package series

import (
	"context"

	"github.com/softheap/softheap/internal/rank"
	"github.com/softheap/softheap/internal/word"
)

// A Distribution is the values of one series, ready for questions.
type Distribution interface {
	Count() int64
	// AppendAtRanks takes distinct, ascending ranks. It appends the word at each, and
	// unless those are certain, its low and high bounds after it.
	AppendAtRanks(dst, ranks []int64) ([]int64, error)
	// AtMost counts the values up to each of the ascending edges.
	AtMost(edges []int64) ([]CountBounds, error)
	// Moments returns the sums of the values, given whether they are floats.
	Moments(float bool) (Moments, error)
}

// CountBounds are certain to enclose a count. They are equal if it is known.
type CountBounds struct{ Low, High int64 }

// Middle returns the best guess of the count.
func (b CountBounds) Middle() int64 { return b.Low + (b.High-b.Low)/2 }

// A Reader is the memory in which one goroutine opens series. What it opens lasts
// until the next.
type Reader struct {
	Selector *rank.Selector

	loaded loadedValues
	chunks [][]int64
}

// NewReader returns a reader of values that take so many words each.
func NewReader(ctx context.Context, stride int, limits rank.Limits) *Reader {
	return &Reader{Selector: rank.NewSelector(ctx, stride, limits), loaded: loadedValues{stride: stride}}
}

func (r *Reader) openBins(b *Bins, series int, float bool) *loadedValues {
	v := &r.loaded
	v.words = r.Selector.Buffer(b.len(series))
	r.chunks = appendChunks(r.chunks[:0], b, series)
	for _, chunk := range r.chunks {
		v.words = append(v.words, chunk...)
	}
	if float && !b.isFloat(series) {
		word.IntsToFloats(v.words, v.stride)
	}
	return v
}

func (r *Reader) openList(l rank.List) (_ Distribution, err error) {
	s := r.Selector
	if s.ShouldLoad(l) {
		r.loaded.words, err = s.Load(l)
		return &r.loaded, err
	}
	if s.Stride() == 1 {
		return &storedValues{selector: s, list: l, count: l.Len()}, nil
	}
	v := &storedValues{selector: s, list: l}
	return v, s.Each(l, 1, func(_ int, words []int64) { v.count += word.Weight(words, s.Stride()) })
}

// runningTotals turns the counts between edges into those up to each.
func runningTotals(counts []int64) []CountBounds {
	totals := make([]CountBounds, len(counts))
	var total int64
	for i, count := range counts {
		total += count
		totals[i] = CountBounds{total, total}
	}
	return totals
}

// loadedValues is a distribution in memory.
type loadedValues struct {
	words  []int64
	stride int
}

func (v *loadedValues) Count() int64 { return word.Weight(v.words, v.stride) }

func (v *loadedValues) AppendAtRanks(dst, ranks []int64) ([]int64, error) {
	return rank.AppendAtRanks(dst, v.words, v.stride, ranks), nil
}

func (v *loadedValues) AtMost(edges []int64) ([]CountBounds, error) {
	counts := make([]int64, len(edges))
	rank.CountUpTo(counts, edges, v.words, v.stride)
	return runningTotals(counts), nil
}

func (v *loadedValues) Moments(float bool) (m Moments, err error) {
	m.Add(v.words, v.stride, float)
	return m, nil
}

// storedValues is a distribution that takes a pass for each question.
type storedValues struct {
	selector *rank.Selector
	list     rank.List
	count    int64
}

func (v *storedValues) Count() int64 { return v.count }

func (v *storedValues) AppendAtRanks(dst, ranks []int64) ([]int64, error) {
	return v.selector.AppendAtRanks(dst, v.list, ranks)
}

func (v *storedValues) AtMost(edges []int64) ([]CountBounds, error) {
	s := v.selector
	counts := make([]int64, len(edges))
	err := s.Each(v.list, 1, func(_ int, words []int64) { rank.CountUpTo(counts, edges, words, s.Stride()) })
	return runningTotals(counts), err
}

func (v *storedValues) Moments(float bool) (all Moments, err error) {
	s := v.selector
	byThread := make([]Moments, s.Threads())
	err = s.Each(v.list, len(byThread), func(thread int, words []int64) { byThread[thread].Add(words, s.Stride(), float) })
	for i := range byThread {
		all.Merge(byThread[i])
	}
	return all, err
}
