package live

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/softheap/softheap/internal/budget"
	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/quantile"
)

// panes is how many parts a window has. Rows leave it a pane at a time.
const panes = 20

// A row is what a store takes of one.
type row struct {
	key    []byte
	cells  []cell // by column of values
	weight int64
	passed []int64 // by test: 1 or 0
}

type cell struct {
	kind cellKind
	word int64
}

type cellKind uint8

const (
	intCell cellKind = iota
	floatCell
	missingCell
	invalidCell
)

var totalKey = []byte(group.TotalCell)

// A store holds the summaries of the groups that have rows in the window. Panes are
// numbered from 1970. Without a window, all rows are in pane 0.
type store struct {
	*storeConfig
	groups map[string][]windowSeries // by column
	newest int64                     // pane
	// uncounted is, by pane, how many bad rows and cells were skipped that no group counts.
	uncounted map[int64]int64

	bytes int64 // an estimate
	added int   // rows, since that was made afresh
}

type storeConfig struct {
	plan     *plan.Plan
	accuracy series.Accuracy
	moments  bool
	width    int64 // of a pane, or 0
	budget   budget.Budget
	limit    int64 // on bytes
}

// A windowSeries is one column of one group.
type windowSeries struct {
	// A column of integers may turn out to have floats, so each kind has its words apart.
	ranks [2]*quantile.Window[int64]
	panes []pane // that have rows, oldest first
}

// A pane is what is known of a series in one pane, besides its ranks.
type pane struct {
	number  int64
	values  int64 // whatever their weights
	tally   series.Tally
	moments *series.Moments
}

// storeShare leaves as much memory again for merging the panes.
func storeShare(b budget.Budget) int64 { return b.State / 2 }

func newStore(p *plan.Plan, b budget.Budget, window time.Duration) *store {
	c := &storeConfig{
		plan: p, accuracy: series.Accuracy{Asked: p.Eps, Largest: p.Eps, Tail: p.Tail}, moments: p.Request.NeedsMoments(),
		width: int64(window / panes), budget: b, limit: storeShare(b),
	}
	c.accuracy.ChooseDefault()
	return &store{storeConfig: c, groups: map[string][]windowSeries{}, uncounted: map[int64]int64{}}
}

// fork returns an empty store whose window is where that of s is.
func (s *store) fork() *store {
	return &store{storeConfig: s.storeConfig, groups: map[string][]windowSeries{}, uncounted: map[int64]int64{}, newest: s.newest}
}

func (s *store) paneOf(t int64) int64 {
	if s.width == 0 {
		return 0
	}
	return t / s.width
}

func (s *store) startOf(pane int64) time.Time { return time.Unix(0, pane*s.width) }

// hasLeft reports whether a time is before the window.
func (s *store) hasLeft(t int64) bool { return s.paneOf(t) <= s.newest-panes }

func (s *store) empty() {
	s.groups = map[string][]windowSeries{}
	s.bytes = 0
}

// restart ends the window at a time, and empties it if that is an earlier one.
func (s *store) restart(t int64) {
	pane := s.paneOf(t)
	if pane < s.newest {
		s.empty()
		s.newest = pane
	}
	s.uncounted = map[int64]int64{pane: s.allUncounted()} // their panes were by another clock
}

func (s *store) allUncounted() (all int64) {
	for _, n := range s.uncounted {
		all += n
	}
	return all
}

// slide moves the end of the window forward to a time, and frees what has left.
func (s *store) slide(t int64) {
	newest := s.paneOf(t)
	if newest <= s.newest {
		return
	}
	s.newest = newest
	maps.DeleteFunc(s.uncounted, func(pane, _ int64) bool { return pane <= newest-panes })
	for key, columns := range s.groups {
		for i := range columns {
			c := &columns[i]
			c.panes = slices.DeleteFunc(c.panes, func(p pane) bool { return p.number <= newest-panes })
			for _, w := range c.ranks {
				if w != nil {
					w.Slide(s.startOf(newest))
				}
			}
		}
		if len(columns[0].panes) == 0 {
			delete(s.groups, key)
		}
	}
}

// add adds a row whose time is not after the window. It may be before it.
func (s *store) add(r *row, t int64) {
	if s.hasLeft(t) {
		return
	}
	s.added++
	s.addToGroup(r.key, r, s.paneOf(t))
	if s.plan.Total && (len(s.plan.By) > 0 || s.plan.Rows.HasBuckets()) {
		s.addToGroup(totalKey, r, s.paneOf(t))
	}
}

func (s *store) addToGroup(key []byte, r *row, number int64) {
	columns, known := s.groups[string(key)]
	if !known {
		columns = make([]windowSeries, len(r.cells))
		s.groups[string(key)] = columns
	}
	for i, c := range r.cells {
		p := s.paneIn(&columns[i], number)
		for test, passed := range r.passed {
			p.tally[series.Passed+test] += passed * r.weight
		}
		if len(r.passed) > 0 {
			p.tally[series.Tested] += r.weight
		}
		switch c.kind {
		case missingCell:
			p.tally[series.Missing] += r.weight
		case invalidCell:
			p.tally[series.Invalid] += r.weight
		default:
			s.addValue(&columns[i], p, c, r.weight)
		}
	}
	if !known {
		s.bytes += s.sizeOf(len(key), columns)
	}
}

// paneIn returns a pane of a series, which it may add.
func (s *store) paneIn(of *windowSeries, number int64) *pane {
	i := len(of.panes)
	for i > 0 && of.panes[i-1].number > number {
		i--
	}
	if i > 0 && of.panes[i-1].number == number {
		return &of.panes[i-1]
	}
	p := pane{number: number, tally: s.newTally()}
	if s.moments {
		p.moments = new(series.Moments)
	}
	of.panes = slices.Insert(of.panes, i, p)
	return &of.panes[i]
}

func (s *store) newTally() series.Tally {
	return make(series.Tally, series.TallyLength(len(s.plan.Request.Tests)))
}

func (s *store) addValue(to *windowSeries, p *pane, c cell, weight int64) {
	w := to.ranks[c.kind]
	if w == nil {
		w = quantile.NewWindow(time.Duration(max(s.width, 1)*panes), panes, s.newRanks)
		w.Slide(s.startOf(s.newest))
		to.ranks[c.kind] = w
	}
	if weight == 1 {
		w.Add(s.startOf(p.number), c.word)
	} else {
		w.AddWeighted(s.startOf(p.number), c.word, weight)
	}
	p.values++
	if p.moments != nil {
		p.moments.Add([]int64{c.word, weight}, 2, c.kind == floatCell)
	}
}

func (c *storeConfig) newRanks() *quantile.Summary[int64] {
	return series.NewSummary(c.accuracy, false).Ranks()
}

// sizeOf estimates the memory of a group.
func (s *store) sizeOf(keyLength int, columns []windowSeries) int64 {
	// A pane that is no longer added to has no buffers, and its entries are packed.
	const groupBytes, paneBytes, momentsBytes, packing = 100, 250, 128, 10
	bytes := groupBytes + int64(keyLength)
	for _, c := range columns {
		var most int64
		for _, p := range c.panes {
			most = max(most, p.values)
			bytes += paneBytes + s.accuracy.BusyBytes(p.values)/packing
			if p.moments != nil {
				bytes += momentsBytes
			}
		}
		bytes += s.accuracy.BusyBytes(most)
	}
	return bytes
}

func (s *store) measure() {
	s.bytes, s.added = 0, 0
	for key, columns := range s.groups {
		s.bytes += s.sizeOf(len(key), columns)
	}
}

// checkSize refuses more groups than fit.
func (s *store) checkSize() error {
	if s.bytes <= s.limit && s.added < max(1<<12, 4*len(s.groups)) {
		return nil
	}
	s.measure()
	if s.bytes <= s.limit {
		return nil
	}
	fits := func(b budget.Budget) bool { return storeShare(b) >= 2*s.bytes }
	if len(s.groups) == 1 {
		return s.budget.Exceeded("the summaries", fits, "raise {Eps}")
	}
	advice := "group by a column with fewer values, such as {Let: 'r=route(path)'} {By: r}"
	if s.width == 0 {
		advice += ", or give {Window: 5m}, which frees the groups that leave it"
	}
	return s.budget.Exceeded(fmt.Sprintf("the summaries of %d groups", len(s.groups)), fits, advice)
}

// mergeInto adds all that is in the window to a table.
func (s *store) mergeInto(t *group.Table) error {
	for key, columns := range s.groups {
		for column := range columns {
			if err := s.mergeSeries(t, []byte(key), column, &columns[column]); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *store) mergeSeries(t *group.Table, key []byte, column int, from *windowSeries) error {
	tally := s.newTally()
	var moments *series.Moments
	if s.moments {
		moments = new(series.Moments)
	}
	for _, p := range from.panes {
		if err := tally.Add(p.tally); err != nil {
			return err
		}
		if p.moments != nil {
			moments.Merge(*p.moments)
		}
	}
	for kind, w := range from.ranks {
		if w == nil {
			continue
		}
		ranks := w.Summary(s.startOf(s.newest))
		if ranks.Count() == 0 {
			continue
		}
		if err := t.Merge(key, column, nil, series.SummaryOf(ranks, cellKind(kind) == floatCell, moments)); err != nil {
			return err
		}
		if moments != nil { // they were those of both kinds
			moments = new(series.Moments)
		}
	}
	return t.Merge(key, column, tally, nil)
}
