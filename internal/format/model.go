package format

import (
	"bytes"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/format/delimited"
	"github.com/softheap/softheap/internal/format/logs"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/value"
)

// Detection takes milliseconds, which is most of the time for a small file. The
// files of a run tend to be alike, so each is first compared with a model: what an
// earlier one was found to be. If a glance at its first rows agrees with that, it
// is read as those rows suggest, much as if it went on from the earlier file.

// glanceLines is how many lines a glance has.
const glanceLines = 24

// model is how an earlier file was read. It does not change once that file is open.
type model struct {
	// A table with a header is known by all the text above its first row.
	headed *delimited.Layout
	top    []byte
	// Any other is known by the outline of its layout.
	outline outline

	kinds map[int]cellKind // of each column, by its source
}

// outline is what a layout says of the columns.
type outline struct {
	format  string
	columns int
	names   []string
}

func (o outline) equal(other outline) bool {
	return o.format == other.format && o.columns == other.columns && slices.Equal(o.names, other.names)
}

// outlineOf reports whether the first rows of a file can show a layout, and if so
// returns its outline.
func outlineOf(layout Layout) (o outline, ok bool) {
	switch d, log, json := layout.Delimited, layout.Log, layout.JSON; {
	case d != nil:
		return outline{"delimited by " + d.Delimiter(), d.Columns, d.Names}, !d.Aligned() && !d.MayVary() && d.Kinds == nil && d.Plain
	case log != nil:
		o = outline{format: strings.Join(append(log.Layers(), log.Format), ", "), columns: log.Numbered}
		for _, c := range log.Columns {
			o.names = append(o.names, c.Name)
		}
		// In free text all the sample has a say in what a name stands for.
		return o, isLineByLine(log) && log.Notes == nil && (!log.Loose || log.IsJSON())
	case json != nil:
		for i := range json.Columns() {
			if json.ListsOf(i, true) != nil {
				return o, false
			}
		}
		return outline{"JSON", json.Columns(), slices.Clone(json.Names)}, json.Divisible()
	}
	return o, false
}

// isLineByLine reports whether each line of a log can be read by itself.
func isLineByLine(log *logs.Layout) bool { return log.Syntax(nil, nil).Divisible() }

// newModel returns the model of a file that was detected in full, or nil. Surveys
// fill in its kinds.
func (f *File) newModel(layout Layout) *model {
	outline, ok := outlineOf(layout)
	if !ok || f.skipped != f.opts.SkipRows {
		return nil
	}
	m := &model{outline: outline, kinds: map[int]cellKind{}}
	if d := layout.Delimited; d != nil && d.Names != nil && !d.DoubtfulHeader && d.OtherHeader == 0 {
		m.headed = d.Clone()
		m.top = bytes.Clone(layout.sample[:d.Start])
	}
	return m
}

// glanceAt returns the first lines of a text, or nil if it has no more than those.
func glanceAt(text []byte) []byte {
	end := 0
	for range glanceLines {
		end += bytes.IndexByte(text[end:], '\n') + 1
	}
	if end == len(text) || textscan.CountLines(text[:end]) < glanceLines {
		return nil
	}
	return text[:end:end]
}

// detectByModel returns the file's layout if a glance agrees with the model.
func (f *File) detectByModel() (Layout, bool) {
	m := f.model
	if m == nil {
		return Layout{}, false
	}
	f.endLastLine()
	length, _ := textscan.CutLines(f.head, false)
	if m.headed != nil && !f.whole {
		length, _ = m.headed.Cut(f.head, false)
	}
	sample := f.head[:length]
	if m.headed != nil {
		rows, found := bytes.CutPrefix(sample, m.top)
		return Layout{Delimited: m.headed.Clone(), sample: sample}, found && glanceAt(rows) != nil
	}

	start, noted := *f, false
	start.head, start.whole = glanceAt(sample), true
	start.opts.Note = func(string) { noted = true }
	if start.head == nil {
		return Layout{}, false
	}
	layout, err := start.detectText()
	if outline, ok := outlineOf(layout); err != nil || noted || !ok || !outline.equal(m.outline) {
		return Layout{}, false
	}
	layout.sample = sample
	if layout.JSON != nil {
		layout.JSON.Sample = sample
	}
	return layout, true
}

// cellKind is all that a survey settles about how the cells of a column are read.
type cellKind struct {
	numbers, others                       bool
	mark                                  value.Mark
	symbol, standIn                       string
	durations, sizes, brackets, dayClocks bool
	stamps, dates, clocks, unix           bool
	unit                                  value.Unit
	mixedUnits                            bool
}

func kindOf(s *value.Survey) cellKind {
	k := cellKind{
		numbers: s.Numbers > 0, others: s.Others > 0, mark: s.Mark(value.LikelyPoint),
		symbol: s.Symbol(), standIn: s.StandIn(),
		durations: s.Timed(), sizes: s.Sizes(true, true), brackets: s.Bracketed() > 0, dayClocks: s.DayClocks(),
		stamps: s.Times.Stamps > 0, dates: s.Times.Dates > 0, clocks: s.Times.Clocks > 0, unix: s.Times.Unix > 0,
	}
	if unit, mixed, ok := s.Units(); ok {
		k.unit, k.mixedUnits = unit, mixed
	}
	return k
}

// plainText is the kind of a column of names, paths and the like.
var plainText = func() cellKind {
	var s value.Survey
	s.Add([]byte("text"))
	return kindOf(&s)
}()

// startsAsText reports whether a cell starts with a slash or a letter, other than that of inf.
func startsAsText(cell []byte) bool {
	if len(cell) == 0 {
		return false
	}
	lower := cell[0] | ('a' - 'A')
	return cell[0] == '/' || lower >= 'a' && lower <= 'z' && lower != 'i'
}

// surveyByModel surveys a glance, and the whole sample only for the columns that
// the glance leaves open or that differ from the model's.
func (s *textTable) surveyByModel(sample []byte, columns []int) []value.Survey {
	glance := glanceAt(sample)
	if glance == nil || s.dialect != nil && !s.dialect.RowsAreLines(glance) {
		return s.surveyRows(sample, columns)
	}
	noRowsErr := s.NoRowsErr
	surveys := s.surveyCells(glance, columns, func(i int, survey *value.Survey, cell []byte) {
		// Once a column of plain text has shown a few words again, more tell nothing new.
		const enoughWords = 3
		if survey.Others < enoughWords || !startsAsText(cell) || s.file.model.kinds[columns[i]] != plainText {
			s.AddToSurvey(survey, cell)
		}
	})
	s.NoRowsErr, s.OneRow = noRowsErr, false

	var all value.Survey
	for i := range surveys {
		all.Merge(&surveys[i])
	}
	markIsOpen := all.Mark(value.LikelyPoint) == value.LikelyPoint
	var open, places []int
	for i, column := range columns {
		kind := kindOf(&surveys[i])
		if modelKind, known := s.file.model.kinds[column]; !known || kind != modelKind || kind.numbers == kind.others || kind.numbers && markIsOpen {
			open, places = append(open, column), append(places, i)
		}
	}
	if open != nil {
		for i, survey := range s.surveyRows(sample, open) {
			surveys[places[i]] = survey
		}
	}
	return surveys
}
