package format

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/softheap/softheap/internal/format/delimited"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// delimitedTable is a table whose fields are delimited or aligned.
type delimitedTable struct {
	textTable
	layout *delimited.Layout
	sample []byte // whole rows, without a footer
}

func (t adapter) openDelimited(layout *delimited.Layout, sample []byte) {
	f := t.file
	for _, note := range layout.Notes {
		f.notef(f.lineOf(note.Offset), "%s", note.Text)
	}
	if layout.OtherHeader > 0 && f.opts.SkipInvalid {
		f.notef(f.lineOf(layout.OtherHeader), "looks like the header of another table, whose rows were read as this one's; {SkipRows} and {SkipFooter} choose one table")
	}
	if sample = sample[layout.Start:]; f.whole {
		sample = sample[:layout.FindFooter(sample).Start]
	}
	columns := allColumns(layout.Columns)
	s := &delimitedTable{layout: layout, sample: sample}
	s.textTable = textTable{adapter: t, syntax: layout.Syntax(columns), dialect: layout.Dialect, start: layout.Start}
	mark := value.LikelyPoint
	if layout.Semicolons() {
		mark = value.Either
	}
	t.Format = s
	s.describe()
	surveys := s.survey(sample, columns)
	t.SetColumns(layout.Names, surveys, mark)
	for i := range t.Listed {
		t.Listed[i].Source = i
		if i+1 < len(t.Listed) && (!t.Named || mayNameUnits(t.Listed[i+1].Name, i+1)) {
			t.TakeUnitFrom(&t.Listed[i], i+1, &surveys[i+1])
		}
	}
}

func (s *delimitedTable) describe() {
	d := s.description
	d.Header, d.SkippedLines = s.layout.Names != nil, s.file.lineOf(s.layout.Top)-1
	switch {
	case s.file.sheet != "":
		d.Format = "Excel workbook, sheet " + table.Quote(s.file.sheet)
	case s.layout.Aligned():
		d.Format, d.Delimiter = "aligned text", s.layout.Delimiter()
	default:
		d.Format, d.Delimiter = "delimited text", s.layout.Delimiter()
	}
	if (s.layout.Aligned() || s.layout.Top > 0) && !s.layout.Plain {
		s.NoColumnAdvice = "for lines of free text give {Pattern}, or {Format: logfmt} if they have key=value"
	}
}

// mayNameUnits reports whether a column of such a name may hold the units of the
// one before.
func mayNameUnits(name string, index int) bool {
	name = strings.ToLower(name)
	return strings.Contains(name, "unit") || name == "uom" || name == strconv.Itoa(index+1)
}

// FromEnd counts in each row where nothing holds the rows to one width.
func (s *delimitedTable) FromEnd(n int) (int, bool) {
	if s.Named || !s.layout.MayVary() || n > s.Width {
		return 0, false
	}
	sources := []int{-n, min(-1, 1-n)}
	syntax, noRowsErr := s.syntax, s.NoRowsErr
	s.syntax = s.layout.Syntax(sources)
	surveys := s.survey(s.sample, sources)
	s.syntax, s.NoRowsErr = syntax, noRowsErr
	c := s.NewColumn(strconv.Itoa(-n), &surveys[0])
	if c.Source = -n; n > 1 {
		s.TakeUnitFrom(&c, 1-n, &surveys[1])
	}
	s.Listed = append(s.Listed, c)
	return len(s.Listed) - 1, true
}

func (s *delimitedTable) NewReader(wants []table.Want) (table.Reader, error) {
	if err := s.checkKinds(wants); err != nil {
		return nil, err
	}
	sources, joins := s.sourcesOf(wants)
	if len(sources) == 0 { // rows are read as whole lines, and counting from the end takes any width
		s.syntax = s.layout.Syntax([]int{-1})
		return s.newTextReader([]table.Want{{Column: -1}}), nil
	}
	s.syntax = s.layout.Syntax(columnsOf(sources))
	s.check = func([]int) error {
		for _, note := range s.layout.UnevenNotes() {
			s.file.notef(0, "%s", note)
		}
		return nil
	}
	return s.newJoiningReader(sources, joins), nil
}

// checkKinds refuses to mix rows of several kinds, unless the first column, which
// tells them apart, is looked at.
func (s *delimitedTable) checkKinds(wants []table.Want) error {
	kinds := s.layout.Kinds
	told := slices.Contains(columnsOf(wants), 0)
	if kinds == nil || told && (len(wants) < s.Width || s.file.opts.Filtered) {
		return nil
	}
	err := fmt.Errorf(`has rows of several kinds (%s), whose columns differ; choose one, as in {Where: '$1 == "%s"'}`, strings.Join(kinds, ", "), kinds[0])
	if !told && !s.file.opts.Delimited.Ragged {
		return s.Misdetected(err)
	}
	s.file.notef(0, "%v", err)
	return nil
}
