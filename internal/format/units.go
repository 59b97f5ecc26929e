package format

import (
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// sourcesOf returns what a scan of the wanted columns reads of the text: those
// columns by the format's own numbers, and after them the fields of their units.
func (s *textTable) sourcesOf(wants []table.Want) (sources []table.Want, joins []unitJoin) {
	sources = make([]table.Want, len(wants))
	for i, want := range wants {
		c := &s.Listed[want.Column]
		if sources[i] = (table.Want{Column: c.Source, As: want.As}); c.HasUnitSource {
			joins = append(joins, unitJoin{number: i, unit: len(sources), usual: c.FieldUnit})
			sources = append(sources, table.Want{Column: c.UnitSource})
		}
	}
	return sources, joins
}

// newJoiningReader starts a scan of what sourcesOf has returned.
func (s *textTable) newJoiningReader(sources []table.Want, joins []unitJoin) *textReader {
	r := s.newTextReader(sources)
	if joins != nil {
		r.newSplitter = func(columns []int) textscan.Splitter { return &unitSplitter{s.syntax.NewSplitter(columns), joins} }
	}
	return r
}

// unitSplitter rewrites numbers with their units. It splits no text that has headings.
type unitSplitter struct {
	textscan.Splitter
	joins []unitJoin
}

func (s *unitSplitter) Split(rows *textscan.Rows, pos int) (int, *textscan.Fault) {
	first := len(rows.Starts)
	next, fault := s.Splitter.Split(rows, pos)
	for _, join := range s.joins {
		join.apply(rows, first)
	}
	return next, fault
}

// unitJoin says that one column of a batch has the units of another.
type unitJoin struct {
	number, unit int
	usual        value.Unit // is left off
}

func (j unitJoin) apply(rows *textscan.Rows, first int) {
	numbers := rows.Columns[j.number][first:]
	for row, cell := range rows.Columns[j.unit][first:] {
		name, number := value.Trim(cell.Of(rows.Text)), value.Trim(numbers[row].Of(rows.Text))
		unit, ok := value.UnitNamed(name)
		if !ok || unit == j.usual || len(number) == 0 || number[len(number)-1]-'0' > 9 {
			continue
		}
		if !value.IsUnit(name) {
			name = []byte(unit.String())
		}
		from := len(rows.Text)
		rows.Text = append(append(append(rows.Text, number...), ' '), name...)
		numbers[row] = rows.Rewritten(from)
	}
}

func columnsOf(wants []table.Want) []int {
	columns := make([]int, len(wants))
	for i, want := range wants {
		columns[i] = want.Column
	}
	return columns
}
