package stat

import (
	"math"
	"slices"
	"strconv"

	"github.com/softheap/softheap/internal/atrank"
	"github.com/softheap/softheap/internal/number"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/word"
	"github.com/softheap/softheap/quantile"
)

// An Evaluator works out rows, for one goroutine.
//
// It does so in two steps, between which the series are sorted. Measure stores the
// count of a series and its tally, and if it has values, its moments, its counts up
// to the limits, and what its distribution gives for the ranks. So a small group
// takes little room, however many percentiles are wanted. Row then does the rest.
type Evaluator struct {
	question     *Question
	needsMoments bool
	plans        []rankPlan // by count, modulo their number: most small groups share a few
	// shortInts is the size below which a percentile of integers has at most 15
	// digits if it ends at all, so that its float64 prints it.
	shortInts float64

	found          []int64
	row            Row
	tally          series.Tally
	moments        series.Moments
	atEdges, limit []series.CountBounds
}

// A rankPlan is the ranks that the request needs among some number of values.
type rankPlan struct {
	count     int64
	positions []quantile.Position // of the quantiles
	ranks     []int64             // distinct and ascending, from 1 to count
	// lower holds the index in ranks of each position's lower rank, and ends those of
	// both ends of each interval, or -1.
	lower, ends []int32
}

// NewEvaluator returns an evaluator for one goroutine.
func (q *Question) NewEvaluator() *Evaluator {
	const mostPlans, mostPositions = 64, 2048
	plans := max(1, min(mostPlans, mostPositions/(1+len(q.Quantiles))))
	e := &Evaluator{
		question:     q,
		needsMoments: q.NeedsMoments(),
		plans:        make([]rankPlan, plans),
		shortInts:    number.MaxPlainRatio,
		tally:        make(series.Tally, series.TallyLength(len(q.Tests))),
	}
	for _, each := range q.Quantiles {
		// A method adds at most three decimals to those of the quantile.
		decimals := max(len(strconv.FormatFloat(each, 'f', -1, 64))-len("0."), 0) + 3
		e.shortInts = min(e.shortInts, math.Pow10(15-decimals))
	}
	return e
}

// Ranks returns what Measure will ask of Distribution.AppendAtRanks, for a count
// above 0. They last until the evaluator's next use.
func (e *Evaluator) Ranks(count int64) []int64 { return e.plan(count).ranks }

func (e *Evaluator) plan(count int64) *rankPlan {
	p := &e.plans[uint64(count)%uint64(len(e.plans))]
	if p.count != count {
		p.fill(&e.question.Request, count)
	}
	return p
}

func (p *rankPlan) fill(r *Request, count int64) {
	*p = rankPlan{count, p.positions[:0], append(p.ranks[:0], 1, count), p.lower[:0], p.ends[:0]}
	var ends []int64
	for _, q := range r.Quantiles {
		at, err := r.Method.Locate(q, count)
		if err != nil {
			panic(err) // the request was not checked
		}
		p.positions = append(p.positions, at)
		p.ranks = append(p.ranks, at.Lower, at.Upper)
		if r.Intervals {
			low, high := IntervalRanks(q, count)
			ends = append(ends, low, high)
			p.ranks = append(p.ranks, max(low, 1), min(high, count))
		}
	}
	p.ranks = atrank.Distinct(p.ranks)
	placeOf := func(rank int64) int32 {
		if at, found := slices.BinarySearch(p.ranks, rank); found {
			return int32(at)
		}
		return -1
	}
	for _, at := range p.positions {
		p.lower = append(p.lower, placeOf(at.Lower))
	}
	for _, rank := range ends {
		p.ends = append(p.ends, placeOf(rank))
	}
}

// Measure appends the stored form of a series.
func (e *Evaluator) Measure(dst []byte, column int, tally series.Tally, d series.Distribution) (_ []byte, err error) {
	count := d.Count()
	dst = word.AppendCounts(dst, count)
	dst = word.AppendCounts(dst, tally...)
	e.found = e.found[:0]
	if count == 0 {
		return dst, nil
	}
	if e.needsMoments {
		if e.moments, err = d.Moments(e.question.Columns[column].Float); err != nil {
			return nil, err
		}
		dst = append(dst, e.moments.Bytes()...)
	}
	if edges := e.question.Edges(column); len(edges) > 0 {
		counts, err := d.AtMost(edges)
		if err != nil {
			return nil, err
		}
		for _, c := range counts {
			dst = word.AppendCounts(dst, c.Low, c.High)
		}
	}
	e.found, err = d.AppendAtRanks(e.found, e.Ranks(count))
	return word.Append(dst, e.found...), err
}

// MayLackQuantile reports whether the series that was last measured may have a
// quantile between -∞ and +∞, which has no value.
func (e *Evaluator) MayLackQuantile(column int) bool {
	return len(e.found) > 0 && e.question.Columns[column].Float && e.found[0] == word.OfFloat(math.Inf(-1))
}

// CountOf returns the number of values of a stored series.
func CountOf(stored []byte) (count int64) {
	word.CutCounts(stored, &count)
	return count
}

// Row returns a stored series, but for what names its group. It lasts until the next.
func (e *Evaluator) Row(column int, stored []byte) *Row {
	q, r := e.question, &e.row
	r.Column, r.ColumnIndex = &q.Columns[column], column
	stored = word.CutCounts(stored, &r.Count)
	for i := range e.tally {
		stored = word.CutCounts(stored, &e.tally[i])
	}
	r.Missing, r.Invalid = e.tally[series.Missing], e.tally[series.Invalid]
	r.Quantiles = slices.Grow(r.Quantiles[:0], len(q.Quantiles))[:len(q.Quantiles)]
	r.Intervals = r.Intervals[:0]

	if r.Count > 0 {
		if e.needsMoments {
			stored = stored[copy(e.moments.Bytes(), stored):]
		}
		e.setQuantiles(e.cutCounts(stored))
	} else {
		r.Min, r.Max = number.Number{}, number.Number{}
		clear(r.Quantiles)
	}
	e.setStats()
	return r
}

// cutCounts reads the counts up to the edges, and returns what follows them.
func (e *Evaluator) cutCounts(stored []byte) []byte {
	e.atEdges = e.atEdges[:0]
	for range e.question.Edges(e.row.ColumnIndex) {
		var c series.CountBounds
		stored = word.CutCounts(stored, &c.Low, &c.High)
		e.atEdges = append(e.atEdges, c)
	}
	return stored
}

func (e *Evaluator) setStats() {
	r := &e.row
	r.Stats = r.Stats[:0]
	places := e.question.limits[r.ColumnIndex].places
	for _, s := range e.question.Stats {
		d := s.definition
		if r.Count == 0 && !d.OfRows {
			r.Stats = append(r.Stats, Estimate{})
			continue
		}
		e.limit = e.limit[:0]
		for _, place := range places[:len(d.Limits)] {
			var count series.CountBounds
			if place >= 0 {
				count = e.atEdges[place]
			}
			e.limit = append(e.limit, count)
		}
		places = places[len(d.Limits):]
		facts := Facts{Row: r, Moments: &e.moments, AtMost: e.limit}
		if d.Test {
			facts.Passed, facts.Tested = e.tally[series.Passed+s.test], e.tally[series.Tested]
		}
		r.Stats = append(r.Stats, d.Of(facts))
	}
}

// setQuantiles takes the words that the distribution gave for the ranks.
func (e *Evaluator) setQuantiles(found []byte) {
	r, c := &e.row, e.row.Column
	p := e.plan(r.Count)
	bounded := len(found) > word.Bytes*len(p.ranks)
	at := func(place int32) quantile.Estimate[int64] {
		if i := 3 * int(place); bounded {
			return quantile.Estimate[int64]{Value: word.At(found, i), Low: word.At(found, i+1), High: word.At(found, i+2)}
		}
		x := word.At(found, int(place))
		return quantile.Estimate[int64]{Value: x, Low: x, High: x}
	}
	r.Min = c.Number(at(0).Value)
	r.Max = c.Number(at(int32(len(p.ranks) - 1)).Value)
	for i := range p.positions {
		position, answer := &p.positions[i], &r.Quantiles[i]
		lower := at(p.lower[i])
		upper := at(p.lower[i] + int32(position.Upper-position.Lower))
		value := e.interpolate(position, lower.Value, upper.Value)
		answer.Value = value
		if e.question.Approximate {
			answer.Low, answer.High = c.Number(lower.Low), c.Number(upper.High)
		} else {
			answer.Low, answer.High = value, value
		}
	}
	// Each end is the outer bound of its rank, so that a summary's error widens the interval.
	for ends := range slices.Chunk(p.ends, 2) {
		var interval Interval
		if ends[0] >= 0 {
			interval.Low = c.Number(at(ends[0]).Low)
		}
		if ends[1] >= 0 {
			interval.High = c.Number(at(ends[1]).High)
		}
		r.Intervals = append(r.Intervals, interval)
	}
}

// interpolate returns the quantile at p, given the words on either side.
func (e *Evaluator) interpolate(p *quantile.Position, lower, upper int64) number.Number {
	c := e.row.Column
	switch {
	case lower == upper:
		return c.Number(lower)
	case c.Float:
		x, err := quantile.Interpolate(*p, word.Float(lower), word.Float(upper))
		if err != nil {
			return number.Number{} // between -∞ and +∞
		}
		return c.Convert(number.Float(x))
	}
	if x, _ := quantile.Interpolate(*p, lower, upper); math.Abs(x) < e.shortInts && math.Abs(x) >= 1e-3 {
		return c.Convert(number.Float(x))
	}
	return c.Convert(number.Ratio(quantile.InterpolateInt(*p, lower, upper)))
}
