package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/softheap/softheap/internal/format/delimited"
	"github.com/softheap/softheap/internal/format/jsonrows"
	"github.com/softheap/softheap/internal/format/logs"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// logTable is a log. Its layout has more columns than the table shows at first:
// the others are the table's spare ones.
type logTable struct {
	textTable
	layout  *logs.Layout
	sample  []byte
	later   []byte         // lines that have the names which the sample lacks
	surveys []value.Survey // of the layout's columns that the sample showed
}

// logFormats returns the formats of logs that can be asked for by name.
func logFormats() (formats []Format) {
	for _, known := range logs.Catalog() {
		formats = append(formats, Format{Name: known.Name, Help: known.Title, detect: func(f *File) (Layout, error) {
			sample, err := f.sampleLines()
			if err != nil {
				return Layout{}, err
			}
			return Layout{Log: known.Detect(sample, f.logOptions()), sample: sample}, nil
		}})
	}
	return formats
}

func (f *File) logOptions() logs.Options {
	told := f.opts.Delimited
	opts := logs.Options{Ragged: told.Ragged, Pairs: f.opts.Format == Pairs, Comment: told.Comment, Listing: f.opts.LogListing}
	opts.Converts = f.opts.Unit != 0 || f.opts.Bytes || f.opts.Units != nil
	if !told.NoComments && f.opts.Log == nil {
		opts.Comment, opts.NumberedLines = cmp.Or(told.Comment, "#"), told.Comment == ""
	}
	return opts
}

// detectLog returns the layout of the text as a log, or nil. An option that
// describes a table says that the text is none.
func (f *File) detectLog(sample []byte) *logs.Layout {
	told, opts := f.opts.Delimited, f.logOptions()
	switch {
	case f.opts.Log != nil:
		return f.opts.Log.Detect(sample, opts)
	case opts.Pairs:
		return logs.Detect(sample, opts)
	case told.Header == delimited.WithHeader, told.NoQuotes, told.Delimiter != 0 && told.Delimiter != ' ' && told.Delimiter != '\t':
		return nil
	}
	layout := logs.Detect(sample, opts)
	switch {
	case layout == nil:
	case layout.NamesColumns() && told.Header == delimited.WithoutHeader, !layout.NamesColumns() && f.opts.Format == Text && !told.Aligned:
		return nil
	}
	return layout
}

// detectLogOfJSON returns the layout of the lines within Docker's JSON, or of JSON Lines
// that follow a service's stamped messages, unless that is better read as any other JSON.
func (f *File) detectLogOfJSON() Layout {
	// As JSON, those messages are malformed rows, which the user may have asked to count.
	followsMessages := !f.opts.SkipInvalid && logs.StartsWithStamp(f.head)
	if f.opts.Records != "" || !followsMessages && !logs.IsDocker(f.head) {
		return Layout{}
	}
	sample, err := f.sampleLines()
	if err != nil {
		return Layout{}
	}
	layout := logs.Detect(sample, f.logOptions())
	if layout == nil {
		return Layout{}
	}
	return Layout{Log: layout, sample: sample}
}

func (t adapter) openLog(layout *logs.Layout, sample []byte) error {
	f := t.file
	s := &logTable{layout: layout, sample: sample}
	s.textTable = textTable{adapter: t, syntax: layout.Lenient()}
	if lines := f.opts.Delimited.FooterLines; lines != nil {
		s.dialect = delimited.Lines(*lines)
	}
	t.Format, t.Numbered = s, layout.Numbered
	t.description.Format, t.description.SkippedLines = layout.Format, f.lineOf(layout.First)-1
	if layers := layout.Layers(); layers != nil {
		t.description.Layers = slices.Concat(layers, []string{layout.Format})
	}
	for _, note := range layout.Notes {
		f.notef(0, "%s", note)
	}
	t.Lists = slices.ContainsFunc(layout.Columns, func(c logs.Column) bool { return c.Lists })
	surveys := s.surveyAll()
	s.surveys = surveys
	t.SettleMark(surveys, value.LikelyPoint)
	for i, c := range layout.Columns {
		if column := s.newLogColumn(i); c.Spare {
			t.Spare = append(t.Spare, column)
		} else {
			t.Listed, t.Named = append(t.Listed, column), t.Named || i >= layout.Numbered
		}
	}
	t.TimeName = s.timeName()
	if layout.SkipsLines && f.opts.Log == nil {
		t.NoColumnAdvice = "{Format: logfmt} reads the lines of other kinds too"
	}
	hasCells := slices.ContainsFunc(surveys, func(s value.Survey) bool { return s.Numbers+s.Others > 0 })
	if errors.Is(t.NoRowsErr, table.ErrEmpty) || t.NoRowsErr == nil && (!hasCells || layout.NoRows) {
		if len(value.Trim(sample)) == 0 {
			return f.wrap(table.ErrEmpty)
		}
		t.NoRowsErr = s.errNoRows()
	}
	return nil
}

func (s *logTable) errNoRows() error {
	first, _, _ := strings.Cut(strings.TrimSpace(string(s.sample[:min(len(s.sample), 200)])), "\n")
	if s.file.opts.Log == nil {
		return s.file.wrap(fmt.Errorf("has no rows as %s; it starts with %s", s.layout.Format, table.Quote(first)))
	}
	return s.file.wrap(fmt.Errorf("no line matches the %s; the first is %s", s.layout.Format, table.Quote(first)))
}

func (s *logTable) newLogColumn(source int) table.Column {
	of := s.layout.Columns[source]
	c := s.NewColumn(string(table.Clean(nil, []byte(of.Name))), s.surveyOf(source))
	c.Source, c.AliasOf, c.Label, c.UTC = source, of.Same, of.Label, of.UTC
	c.Caution = cmp.Or(of.Caution, c.Caution)
	c.Style.NA, c.Style.Lists = slices.Concat(c.Style.NA, of.Missing), of.Lists
	_, err := strconv.Atoi(c.Name)
	numbered := err == nil
	if c.OnRequest && !numbered {
		c.Numeric, c.NotNumericReason = true, ""
	}
	if !of.IsKey() && !c.OnRequest {
		c.NotNumericReason = "" // its format says what it holds
	}
	// A column that goes by its number shows no unit unless one is asked for.
	if unit := s.file.opts.Unit; of.Unit != 0 && (unit != 0 || !numbered && !of.HidesUnit) {
		c.Style.Bare, c.Style.Time, c.Style.Timed = of.Unit, cmp.Or(unit, of.Unit), false
		c.Unit = c.Style.Time.String()
	} else if of.Unit != 0 {
		c.BareUnit = of.Unit
	}
	if of.UsualUnit != (value.Unit{}) && c.Unit == "" {
		c.FieldUnit, c.Style.Time = of.UsualUnit, of.UsualUnit.Time
	}
	if next := s.layout.Following(source); next >= 0 && c.Numeric && of.Unit == 0 {
		s.TakeUnitFrom(&c, next, s.surveyOf(next))
	}
	return c
}

// glance returns enough of the sample to show what a column is, if it is in every row.
func (s *logTable) glance() []byte {
	const enough = 16 << 10
	n, _ := textscan.CutLines(s.sample[:min(len(s.sample), enough)], false)
	return s.sample[:cmp.Or(n, len(s.sample))]
}

// surveyAll goes through the whole sample only for the columns that a glance does
// not show to be text, which is slow to judge.
func (s *logTable) surveyAll() []value.Survey {
	const plainlyText = 20 // cells
	isUnits := func(s *value.Survey) bool {
		_, _, ok := s.Units()
		return ok
	}
	surveys := s.survey(s.glance(), allColumns(len(s.layout.Columns)))
	open := slices.DeleteFunc(allColumns(len(surveys)), func(i int) bool {
		return surveys[i].Numbers == 0 && surveys[i].Others >= plainlyText && !isUnits(&surveys[i])
	})
	s.NoRowsErr = nil
	for i, survey := range s.survey(s.sample, open) {
		surveys[open[i]] = survey
	}
	return surveys
}

// surveyOf returns the survey of a column, which may have been added since.
func (s *logTable) surveyOf(source int) *value.Survey {
	if source < len(s.surveys) {
		return &s.surveys[source]
	}
	noRowsErr, syntax, surveyed := s.NoRowsErr, s.syntax, s.surveyed
	defer func() { s.NoRowsErr, s.syntax, s.surveyed = noRowsErr, syntax, surveyed }()
	s.syntax = s.layout.Lenient().ForElements(s.layout.ListsOf(source, true))
	if s.later == nil {
		return &s.survey(s.sample, []int{source})[0]
	}
	s.NoRowsErr = table.ErrEmpty // so that a fault, which has no line here, is not placed
	return &s.surveyRows(slices.Concat(s.sample, s.later), []int{source})[0]
}

func (s *logTable) AddColumn(name string) (table.Column, bool) {
	source := s.layout.AddKey(name, s.sample, s.lookAhead(name))
	if source < 0 {
		return table.Column{}, false
	}
	return s.newLogColumn(source), true
}

// Revise gives the name duration to a pair that only later lines have.
func (s *logTable) Revise(c *table.Column) {
	if c.InField() || c.FromPath || !s.layout.IsAnyDuration(c.Source) || !strings.HasSuffix(c.Name, "duration") {
		return
	}
	if source := s.layout.AddPair(c.Name, s.lookAhead(c.Name)); source >= 0 {
		*c = s.newLogColumn(source)
	}
}

// lookAhead returns later lines that give a name numbers.
func (s *logTable) lookAhead(name string) []byte {
	lines := s.file.laterLines(s.layout.Clue(name), func(lines []byte) bool { return s.layout.ShowsNumbers(name, lines) })
	s.later = append(s.later, lines...)
	return lines
}

func (s *logTable) FromEnd(n int) (int, bool) {
	source := s.layout.AddFromEnd(n)
	if source < 0 {
		return 0, false
	}
	is := func(c table.Column) bool { return c.Source == source }
	if i := slices.IndexFunc(s.Listed, is); i >= 0 {
		return i, true
	}
	if i := slices.IndexFunc(s.Spare, is); i >= 0 {
		return s.BringOut(i), true
	}
	s.Listed = append(s.Listed, s.newLogColumn(source))
	return len(s.Listed) - 1, true
}

func (s *logTable) NewReader(wants []table.Want) (table.Reader, error) {
	sources, joins := s.sourcesOf(wants)
	var numbers, values []int
	for i, want := range wants {
		if want.As == table.AsNumber {
			numbers = append(numbers, sources[i].Column)
		}
		if want.As == table.AsNumber && want.Separable {
			values = append(values, sources[i].Column)
		}
	}
	lists, err := findLists(s.Listed, wants, s.layout.ListsOf)
	if err != nil {
		return nil, s.file.wrap(err)
	}
	syntax := s.layout.Syntax(numbers, values)
	if s.file.nesting.depth > 0 { // the outer table decides what a row is
		syntax = s.layout.Lenient()
	}
	s.syntax = syntax.ForElements(lists)
	s.check = func([]int) error {
		isPart := s.file.head == nil
		err := s.checkFound(syntax, wants)
		if err == nil && syntax.Rows() == 0 && !isPart {
			err = s.NoRowsErr
		}
		if err == nil || isPart { // another part may have the column
			for _, note := range syntax.Notes() {
				s.file.notef(0, "%s", note)
			}
		}
		return err
	}
	r := s.newJoiningReader(sources, joins)
	if s.layout.RowsAreObjects() {
		r.objectAt = jsonrows.Object
	}
	return r, nil
}

// checkFound refuses a key or a description that no line has had, or a name that
// has turned out to have two meanings.
func (s *logTable) checkFound(syntax *logs.Syntax, wants []table.Want) error {
	if err := syntax.Err(); err != nil {
		return s.file.wrap(err)
	}
	var missing []string
	for _, want := range wants {
		if c := s.Listed[want.Column]; c.Source >= len(s.surveys) && syntax.Lacks(c.Source) {
			missing = append(missing, c.Name)
		}
	}
	if missing == nil {
		return nil
	}
	s.Listed = slices.DeleteFunc(slices.Clone(s.Listed), func(c table.Column) bool { return c.Source >= len(s.surveys) })
	return s.NoColumnError(missing[0], missing[1:]...)
}

// timeName returns the name that the format has for the time of a row, or "". Among the
// columns of times that many rows have, the usual names come first, and the payload's
// before an envelope's, unless only that tells its zone.
func (s *logTable) timeName() (first string) {
	usualNames := []string{"time", "log_time", "ts", "log.time"}
	count := func(c table.Column) int {
		times, n := c.Sample.Times, c.Sample.Times.Stamps
		if slices.Contains(usualNames, c.Name) {
			n += times.Unix
		}
		if 2*n <= c.Sample.Numbers+c.Sample.Others || c.Source < s.Numbered {
			return 0
		}
		return n
	}
	all, most := slices.Concat(s.Listed, s.Spare), 0
	for _, c := range all {
		most = max(most, count(c))
	}
	all = slices.DeleteFunc(all, func(c table.Column) bool { return 2*count(c) <= most })
	for _, name := range usualNames {
		for _, c := range all {
			if c.Name != name {
				continue
			}
			isEnvelope := !s.layout.Columns[c.Source].IsKey()
			if times := c.Sample.Times; 2*(times.Zoned+times.Unix) > count(c) && (first == "" || isEnvelope) {
				return name
			}
			first = cmp.Or(first, name)
		}
	}
	if first == "" && len(all) == 1 {
		return all[0].Name
	}
	return first
}
