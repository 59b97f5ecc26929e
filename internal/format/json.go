package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/format/jsonrows"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// jsonTable is a table in JSON, whose columns need not all show at its start.
type jsonTable struct {
	textTable
	layout  *jsonrows.Layout
	sampled int      // how many columns did
	lists   []string // the arrays whose elements the scan makes rows of
	err     error    // from turning to another array
}

func (t adapter) openJSON(layout *jsonrows.Layout) {
	s := &jsonTable{textTable: textTable{adapter: t, syntax: layout}, layout: layout}
	t.Format, s.check = s, s.checkAdded
	surveys := s.survey(layout.Sample, allColumns(layout.Columns()))
	if len(layout.Embedded) > 0 && !slices.ContainsFunc(surveys, func(s value.Survey) bool { return table.IsNumeric(&s) }) {
		for _, path := range layout.Embedded {
			layout.Names = append(layout.Names, path)
			layout.AddColumn(path)
		}
		surveys = s.survey(layout.Sample, allColumns(layout.Columns()))
	}
	s.sampled = layout.Columns()
	t.SetColumns(layout.Names, surveys, value.LikelyPoint)

	const mostLists = 32 // each takes a pass over the sample
	for i, lists := 0, 0; i < len(t.Listed); i++ {
		if lists < mostLists && layout.ListsOf(i, true) != nil {
			lists++
			// An array has more values than the other columns, so it is read only if asked for.
			if c := s.surveyColumn(i, t.Listed[i].Name); c.Numeric {
				c.Numeric, c.NotNumericReason = false, "holds arrays of numbers"
				t.Listed[i] = c
			}
		}
		s.settle(i, &t.Listed[i])
	}
	s.offerPaths()
	t.description.Format, t.description.Header = "JSON", t.Named
}

// offerPaths makes known the columns that only a name brings out.
func (s *jsonTable) offerPaths() {
	const most = 20
	enclosing := s.layout.EnclosingNames()
	if !s.layout.InManyArrays() { // the fields are then the document's, and the same for all rows
		enclosing = nil
	}
	for _, name := range enclosing[:min(most, len(enclosing))] {
		if c, ok := s.addColumn(name); ok {
			c.Numeric, c.OnRequest = false, false // see checkEnclosing
			s.Spare = append(s.Spare, c)
		}
	}
	if names := slices.Concat(s.layout.OtherArrays(), s.layout.NestedNames()); len(names) > 0 {
		s.NoColumnAdvice = fmt.Sprintf("arrays, which are read one at a time, have %.100q", names[:min(most, len(names))])
	}
}

// offerNestedNames lets a name without any path be found in the arrays within a cell.
func (s *jsonTable) offerNestedNames() {
	const most = 32 // each takes a pass over the sample
	paths := s.layout.NestedNames()
	for _, path := range paths[:min(most, len(paths))] {
		for _, name := range slices.Compact([]string{path, path[strings.LastIndexByte(path, '.')+1:]}) {
			isTaken := func(c table.Column) bool { return c.Name == name }
			if slices.ContainsFunc(s.Listed, isTaken) || slices.ContainsFunc(s.Spare, isTaken) {
				continue
			}
			if c, ok := s.addColumn(name); ok {
				c.AliasOf = path // which keeps it from being listed, as two arrays cannot be read together
				s.Spare = append(s.Spare, c)
			}
		}
	}
}

func (f *File) detectJSON() (Layout, error) {
	// Whether an object is a row or holds the rows shows in what follows it.
	isObject := strings.HasPrefix(strings.TrimSpace(string(f.head[:min(len(f.head), 64)])), "{")
	for isObject && !f.whole && len(f.head) <= f.opts.maxRow() && !jsonrows.HoldsValue(f.head) {
		if err := f.extendHead(min(4*len(f.head), f.opts.maxRow()+1)); err != nil {
			return Layout{}, f.wrap(err)
		}
	}
	f.endLastLine()
	records := cmp.Or(f.opts.Records, jsonrows.KnownRecords(f.head))
	if ext := strings.ToLower(filepath.Ext(f.name)); records == "" && isObject && (ext == ".jsonl" || ext == ".ndjson") {
		records = jsonrows.TopLevel
	}
	var text jsonrows.Text = jsonText{f}
	if isObject && records == "" && !jsonrows.HoldsValue(f.head) {
		text = &jsonDocument{jsonText{f}, slices.Clone(f.head), f.skipped, f.whole}
	}
	layout, err := jsonrows.Detect(text, records, f.opts.PreferredRecords)
	if layout == nil {
		return Layout{}, f.explainJSON(err)
	}
	if layout.Note != "" {
		f.notef(0, "%s", layout.Note)
	}
	return Layout{JSON: layout}, nil
}

// explainJSON places the reason why a text has no layout.
func (f *File) explainJSON(err error) error {
	if fault, ok := errors.AsType[*jsonrows.SyntaxError](err); ok {
		return &table.Error{File: f.name, Line: f.lineOf(0), Err: fault.Err}
	}
	return f.wrapAt(f.lineOf(0), cmp.Or(err, table.ErrEmpty))
}

// settle tells the layout and a column what each needs to know of the other.
func (s *jsonTable) settle(i int, c *table.Column) {
	c.Source = i
	s.layout.Commas[i] = c.Style.Mark == value.Comma
	if s.layout.IsHAR() && (strings.HasPrefix(c.Name, "timings.") || strings.HasSuffix(c.Name, "Size")) {
		c.Style.NA = append(slices.Clip(c.Style.NA), "-1") // "does not apply" or "is not available"
	}
	// nginx writes a list where it has tried several servers, and a dash for none.
	upstream := strings.Contains(strings.ToLower(c.Name), "upstream")
	if c.Sample.Numbers > 0 && (upstream || c.Sample.InMilliseconds) {
		c.Style.Lists = true
		if upstream || c.Sample.Lists > 0 {
			c.Style.NA = append(slices.Clip(c.Style.NA), "-")
		}
	}
}

// surveyColumn describes a column by its cells in the sample, or by the elements
// of its array.
func (s *jsonTable) surveyColumn(i int, name string) table.Column {
	var survey value.Survey
	var rows textscan.Rows
	splitter, sample := s.layout.NewListSplitter([]int{i}, s.layout.ListsOf(i, true)), s.layout.Sample
	for pos := 0; pos < len(sample); {
		rows.Reset(slices.Clip(sample), 1)
		pos, _ = splitter.Split(&rows, pos)
		for _, cell := range rows.Columns[0] {
			s.AddToSurvey(&survey, cell.Of(rows.Text))
		}
	}
	return s.NewColumn(name, &survey)
}

func (s *jsonTable) AddColumn(name string) (table.Column, bool) {
	others := s.layout.OtherArrays()
	other := slices.Index(others, name)
	if other < 0 {
		other = slices.IndexFunc(others, func(path string) bool { return strings.HasSuffix(path, "."+name) })
	}
	if other >= 0 && !s.hasBoundField() {
		return s.turnTo(others[other], name), true
	}
	c, ok := s.addColumn(name)
	if !ok {
		return c, false
	}
	if path := s.layout.Path(c.Source); strings.HasSuffix(path, "."+name) && !strings.Contains(name, ".") {
		s.Notef("the rows have no field %s, so %s was read", table.Quote(name), table.Quote(path))
	}
	return c, true
}

func (s *jsonTable) addColumn(name string) (table.Column, bool) {
	source := s.layout.Columns()
	if !s.layout.AddColumn(name) {
		return table.Column{}, false
	}
	c := s.surveyColumn(source, name)
	s.settle(source, &c)
	return c, true
}

// hasBoundField reports whether the question has named a field of the rows.
func (s *jsonTable) hasBoundField() bool {
	for i := range s.Listed {
		if !s.Listed[i].FromPath && s.IsBound(i) {
			return true
		}
	}
	return false
}

// leftBehind is the Source of a field of the rows, once another array is read.
const leftBehind = -1

// turnTo makes rows of another array of the document, as in {"a": [1], "b": [2]}, and
// returns its one column.
func (s *jsonTable) turnTo(path, name string) table.Column {
	layout, err := s.layout.Relocate(path)
	if layout == nil {
		s.err = s.file.explainJSON(err)
		return table.Column{Name: name}
	}
	s.layout, s.syntax, s.file.layout.JSON = layout, layout, layout
	s.sampled, s.Spare, s.NoRowsErr, s.OneRow = layout.Columns(), nil, nil, false
	keepIndexes := false
	for i := range s.Listed {
		if !s.Listed[i].FromPath {
			s.Listed[i].Source = leftBehind
		}
		keepIndexes = keepIndexes || s.IsBound(i)
	}
	if !keepIndexes {
		s.Listed = slices.DeleteFunc(s.Listed, func(c table.Column) bool { return !c.FromPath })
	}
	c := s.surveyColumn(0, path)
	s.settle(0, &c)
	return c
}

func (s *jsonTable) NewReader(wants []table.Want) (table.Reader, error) {
	if s.err != nil {
		return nil, s.err
	}
	if err := s.checkEnclosing(wants); err != nil {
		return nil, s.file.wrap(err)
	}
	lists, err := findLists(s.Listed, wants, s.layout.ListsOf)
	if err != nil {
		return nil, s.file.wrap(err)
	}
	s.lists = lists
	sources, _ := s.sourcesOf(wants)
	s.layout.Start(columnsOf(sources))
	r := s.newTextReader(sources)
	if lists == nil {
		r.objectAt = jsonrows.Object
	}
	r.newSplitter = func(columns []int) textscan.Splitter { return s.layout.NewListSplitter(columns, lists) }
	return r, nil
}

// checkEnclosing refuses the statistics of a field that many rows share.
func (s *jsonTable) checkEnclosing(wants []table.Want) error {
	for _, want := range wants {
		switch c := &s.Listed[want.Column]; {
		case c.Source == leftBehind:
			return errTwoLists(s.layout.Records, c.Name)
		case want.Separable && s.layout.Encloses(c.Source):
			return fmt.Errorf("column %s lies outside the rows, and would count once for each: give {Records} the array of the objects that have it, or . for the whole document", table.Quote(c.Name))
		}
	}
	return nil
}

// findLists finds the arrays that give a row for each of their elements. A value
// beside them would be counted once for each.
func findLists(columns []table.Column, wants []table.Want, listsOf func(source int, asNumber bool) []string) (deepest []string, err error) {
	var innermost, outermost *table.Column // of the values
	most, fewest := -1, math.MaxInt
	for _, want := range wants {
		c := &columns[want.Column]
		lists := listsOf(c.Source, want.As == table.AsNumber)
		for i := range min(len(lists), len(deepest)) {
			if lists[i] != deepest[i] {
				return nil, errTwoLists(deepest[i], lists[i])
			}
		}
		if len(lists) > len(deepest) {
			deepest = lists
		}
		if want.Separable && len(lists) > most {
			innermost, most = c, len(lists)
		}
		if want.Separable && len(lists) < fewest {
			outermost, fewest = c, len(lists)
		}
	}
	if most > fewest {
		return nil, errBesideList(innermost.Name, outermost.Name)
	}
	return deepest, nil
}

func errTwoLists(one, other string) error {
	return fmt.Errorf("%s and %s are different arrays within a row: ask for one of them at a time", table.Quote(one), table.Quote(other))
}

func errBesideList(inList, beside string) error {
	return fmt.Errorf("column %s has many values in a row and column %s has one: ask for one of them at a time", table.Quote(inList), table.Quote(beside))
}

// checkAdded refuses a column that was asked for and that no row has had.
func (s *jsonTable) checkAdded(read []int) error {
	var missing []string
	for _, i := range read {
		if i >= s.sampled && !s.layout.Seen(i) && !s.layout.Encloses(i) {
			name := s.Listed[slices.IndexFunc(s.Listed, func(c table.Column) bool { return c.Source == i })].Name
			missing = append(missing, name)
		}
	}
	if missing == nil {
		return nil
	}
	s.Listed = slices.DeleteFunc(slices.Clone(s.Listed), func(c table.Column) bool { return c.Source >= s.sampled })
	return s.NoColumnError(missing[0], missing[1:]...)
}
