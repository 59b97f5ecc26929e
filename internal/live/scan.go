package live

import (
	"slices"

	"github.com/softheap/softheap/internal/collect"
	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
	"github.com/softheap/softheap/internal/word"
)

// A scan adds the rows of one text to a state, each at its time.
type scan struct {
	name    string
	notef   func(format string, args ...any)
	state   *state
	binding *collect.Binding
	seen    collect.InFile
	parser  collect.Parser
	arrival int64 // of the lines in hand

	weight    int64 // of all its rows
	malformed int

	row row // in hand
	// A row with a doubtful time waits for the next.
	doubtful *doubtfulRow
}

type doubtfulRow struct {
	row
	time, arrival int64
	fallback      int64 // the clock's time when it came
}

func (s *scan) run() error {
	wants := s.binding.Wants()
	timeVector := -1
	if column, ok := s.binding.View.RowTime(); ok {
		timeVector = len(wants)
		wants = append(wants, table.Want{Column: column, As: table.AsTime})
	}
	defer func() { s.addDoubtful(s.state) }()
	return s.binding.View.Scan(wants, func(b *table.Batch) error { return s.addBatch(b, timeVector) })
}

func (s *scan) addBatch(b *table.Batch, timeVector int) error {
	if b.Malformed > 0 {
		s.malformed += b.Malformed
		s.notef("%s: malformed rows skipped: %d", s.name, s.malformed) // as the table will say at its end
	}
	var err error
	if b.Rows > 0 {
		err = s.addRows(b, timeVector)
	}
	s.state.addUncounted(b.Malformed+b.Uncounted, s.arrival)
	return err
}

func (s *scan) addRows(b *table.Batch, timeVector int) error {
	rows, err := s.parser.Parse(s.binding, b)
	if err != nil {
		return err
	}
	for _, weight := range rows.Weights {
		if weight > series.MaxCount/panes-s.weight {
			return series.ErrTooMany
		}
		s.weight += weight
	}
	s.seen.AddRows(b, rows, true)
	s.state.rows += int64(b.Rows)

	var times []int64
	if timeVector >= 0 {
		v := &b.Vectors[timeVector]
		times = v.Ints
		for _, row := range v.Nulls {
			times[row] = -1
		}
	}
	for i := range b.Rows {
		s.takeRow(rows, i)
		if err := s.state.store.budget.CheckKey(len(s.row.key)); err != nil {
			return b.ErrorAt(i, "", nil, err)
		}
		switch {
		case times == nil:
			s.addUntimed(&s.row, s.state.clock.at(s.arrival))
		case times[i] < 0 || value.IsFar(times[i]):
			s.state.untimely++
			s.addUntimed(&s.row, s.state.clock.at(s.arrival))
		default:
			s.addTimed(times[i])
		}
	}
	return s.state.store.checkSize()
}

// takeRow makes a row of a batch the one in hand. The rows must come in order.
func (s *scan) takeRow(rows *group.Rows, i int) {
	r := &s.row
	r.key = group.AppendKey(r.key[:0], rows.Keys, i)
	r.weight = rows.WeightOf(i)
	r.passed = r.passed[:0]
	for _, passed := range rows.Passed {
		r.passed = append(r.passed, passed[i])
	}
	r.cells = r.cells[:0]
	for column := range rows.Values {
		r.cells = append(r.cells, takeCell(&rows.Values[column], i))
	}
}

// takeCell drops from the gaps any that it meets.
func takeCell(n *table.Numbers, i int) cell {
	if len(n.Gaps) > 0 && int(n.Gaps[0].Row) == i {
		gap := n.Gaps[0]
		n.Gaps = n.Gaps[1:]
		if gap.Invalid {
			return cell{kind: invalidCell}
		}
		return cell{kind: missingCell}
	}
	if len(n.Floats) > 0 {
		return cell{floatCell, word.OfFloat(n.Floats[i])}
	}
	return cell{intCell, n.Ints[i]}
}

// addUntimed adds a row that leaves the clock as it is.
func (s *scan) addUntimed(r *row, at int64) {
	s.state.store.slide(at)
	s.state.store.add(r, at)
}

// addTimed adds the row in hand, whose time it tests first.
func (s *scan) addTimed(t int64) {
	c := &s.state.clock
	if d := s.doubtful; d != nil {
		s.doubtful = nil
		s.resolve(d, t)
	}
	switch c.judge(t, s.arrival) {
	case trusted:
		s.state.addAt(&s.row, t, s.arrival)
	case wrong:
		s.state.untimely++
		s.addUntimed(&s.row, c.at(s.arrival))
	case doubtful:
		r := s.row
		r.key, r.passed, r.cells = slices.Clone(r.key), slices.Clone(r.passed), slices.Clone(r.cells)
		s.doubtful = &doubtfulRow{row: r, time: t, arrival: s.arrival, fallback: c.at(s.arrival)}
	}
}

// resolve adds a doubtful row, given the time of the next.
func (s *scan) resolve(d *doubtfulRow, next int64) {
	switch c := &s.state.clock; {
	case c.confirms(d.time, d.arrival, next):
		s.state.addAt(&d.row, d.time, d.arrival)
	case c.started:
		s.state.untimely++
		s.addUntimed(&d.row, d.fallback)
	default:
		s.state.untimely++
		s.state.addAt(&d.row, next, d.arrival)
	}
}

// addDoubtful adds to a state any row that waits, without letting it move the window.
func (s *scan) addDoubtful(to *state) {
	switch d := s.doubtful; {
	case d == nil:
	case to.clock.started:
		at := min(d.fallback, to.clock.at(d.arrival))
		to.store.slide(at)
		to.store.add(&d.row, at)
	default:
		to.addAt(&d.row, d.time, d.arrival)
	}
}

// addUncounted records bad rows and cells that were skipped. They count from when they were read.
func (s *state) addUncounted(n int, arrival int64) {
	if n > 0 {
		s.store.uncounted[s.store.paneOf(s.clock.at(arrival))] += int64(n)
	}
}

// addAt adds a row whose time is trusted.
func (s *state) addAt(r *row, t, arrival int64) {
	c := &s.clock
	switch isLate := t < c.at(arrival)-c.span; {
	case !c.started, isLate && c.hasRunOut(arrival):
		*c = clock{span: c.span}
		s.store.restart(t)
	case isLate && arrival >= c.arrival:
		s.late++
		return
	case isLate: // it is of a young feed, and was in the window when it came
		return
	}
	c.advance(t, arrival)
	s.store.slide(t)
	s.store.add(r, t)
}
