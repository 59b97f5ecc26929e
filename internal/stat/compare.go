package stat

import (
	"cmp"
	"fmt"
	"math"

	"github.com/softheap/softheap/internal/number"
	"github.com/softheap/softheap/internal/series"
)

// A Pair is one column of one group in two runs. A run that lacks the group is nil.
type Pair struct{ Old, New *Row }

// Either returns a row that is there.
func (p Pair) Either() *Row { return cmp.Or(p.New, p.Old) }

// A Change is one statistic in two runs.
type Change struct {
	Old, New Side
	Percent  float64 // NaN if a side has no value
	Verdict  Verdict // empty for a statistic that has no interval
}

// A Side is a statistic of one run. What is lacking is none.
type Side struct {
	Value number.Number
	Interval
}

// A Verdict says whether a change exceeds the noise of sampling.
type Verdict string

// The verdicts, as they are printed.
const (
	Higher  Verdict = "higher"
	Lower   Verdict = "lower"
	Noise   Verdict = "noise"
	TooFew  Verdict = "too few" // values to tell
	OnlyOld Verdict = "only old"
	OnlyNew Verdict = "only new"
)

// Change compares one statistic of rows whose request has Intervals.
func (p Pair) Change(s Statistic) Change {
	c := Change{Old: sideOf(p.Old, s), New: sideOf(p.New, s)}
	switch {
	case p.Old == nil:
		c.Verdict = OnlyNew
	case p.New == nil:
		c.Verdict = OnlyOld
	case s.IsPercentile():
		c.Verdict = verdictOf(c.Old.Interval, c.New.Interval)
	}
	c.Percent = percentChange(c.Old.Value.Float64(), c.New.Value.Float64())
	return c
}

// SortValue returns the change in percent, or NaN. For a count, a run that lacks
// the group has 0.
func (p Pair) SortValue(s Statistic) float64 {
	if s.Kind() == Count {
		p = p.withEmptyRows()
	}
	return p.Change(s).Percent
}

// withEmptyRows puts a row that counts nothing in the place of one that is lacking.
func (p Pair) withEmptyRows() Pair {
	if p.Old != nil && p.New != nil {
		return p
	}
	column := *p.Either().Column
	column.Uncounted = series.Uncounted{}
	empty := &Row{Column: &column}
	return Pair{cmp.Or(p.Old, empty), cmp.Or(p.New, empty)}
}

// percentChange returns the change from one number to another, in percent of the size
// of the first. From 0 it is infinite, and from or to NaN it is NaN.
func percentChange(from, to float64) float64 {
	switch {
	case from == to:
		return 0
	case math.IsInf(from, 0):
		return to - from
	}
	const decimals = 1e9 // the rest is the rounding of the numbers
	return math.Round((to-from)/math.Abs(from)*100*decimals) / decimals
}

// SpellChange spells a change in percent as people read it, with its sign.
func SpellChange(percent float64) string {
	switch size := math.Abs(percent); {
	case size == 0:
		return "0%"
	case size < 0.1:
		return fmt.Sprintf("%+.1g%%", percent)
	case size < 1e6:
		return fmt.Sprintf("%+.1f%%", percent)
	}
	return fmt.Sprintf("%+.3g%%", percent)
}

func sideOf(r *Row, s Statistic) (side Side) {
	if r == nil {
		return side
	}
	side.Value = s.Of(r).Value
	if s.IsPercentile() && r.Count > 0 {
		side.Interval = r.Intervals[s.index]
	}
	return side
}

// verdictOf says that a percentile has moved if the two intervals do not meet. An
// end that is lacking is NaN, and so on neither side of another.
func verdictOf(old, now Interval) Verdict {
	switch {
	case now.Low.Float64() > old.High.Float64():
		return Higher
	case now.High.Float64() < old.Low.Float64():
		return Lower
	case !old.Low.Exists() || !old.High.Exists() || !now.Low.Exists() || !now.High.Exists():
		return TooFew
	}
	return Noise
}
