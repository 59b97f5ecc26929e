package format

import (
	"bytes"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/softheap/softheap/internal/format/delimited"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/source"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// textTable is a table in one of the text formats.
type textTable struct {
	adapter
	syntax  textscan.Syntax
	start   int                // the offset of the first row in the head
	dialect *delimited.Dialect // the syntax, or nil for JSON
	// check, if set, has the last word on the columns that were read.
	check     func(read []int) error
	lastNotes []string // on the end of the text
	endsEarly bool     // the text is a part, which others follow
	malformed atomic.Int64
	blanked   atomic.Int64 // lines of a growing text that no batch has counted yet
	surveyed  []byte       // the longest sample that was surveyed
}

// minSampleLines is how many lines the head is extended to hold, if they are long.
const minSampleLines = 4

// sampleLines returns the whole lines at the start of the text.
func (f *File) sampleLines() ([]byte, error) {
	quoted := !f.opts.Delimited.NoQuotes
	mostlyWhole := func() bool { return !quoted || 2*delimited.WholeRows(f.head) >= len(f.head) }
	for !f.whole && len(f.head) <= f.opts.maxRow() && (textscan.CountLines(f.head) < minSampleLines || !mostlyWhole()) {
		if err := f.extendHead(min(2*len(f.head), f.opts.maxRow()+1)); err != nil {
			return nil, f.wrap(err)
		}
	}
	f.endLastLine()
	n, _ := textscan.CutLines(f.head, false)
	if quoted && !f.whole && mostlyWhole() {
		n = delimited.WholeRows(f.head)
	}
	if n == 0 {
		return nil, &table.Error{File: f.name, Line: f.lineOf(0), Err: textscan.LongRowError(f.opts.maxRow())}
	}
	return f.head[:n], nil
}

func (f *File) endLastLine() {
	if f.whole && !bytes.HasSuffix(f.head, []byte{'\n'}) {
		f.head = append(f.head, '\n')
	}
}

func (f *File) errWide() error {
	advice := "if they are one list of numbers, put each on a line of its own"
	const times = 16 // the columns were not counted to their end
	if limit := f.opts.limit(); limit.Bytes > 0 && limit.Flag != nil && limit.Flag(times*limit.Bytes) > 0 {
		advice = fmt.Sprintf("{Memory: %dMiB} allows %d, or %s", source.Mebibytes(limit.Flag(times*limit.Bytes)), times*f.opts.maxColumns(), advice)
	}
	return fmt.Errorf("has more than %d columns; %s", f.opts.maxColumns(), advice)
}

// survey looks at the cells that the rows in sample have in some columns.
func (s *textTable) survey(sample []byte, columns []int) []value.Survey {
	if len(sample) > len(s.surveyed) {
		s.surveyed = sample
	}
	if s.file.fitsModel {
		return s.surveyByModel(sample, columns)
	}
	surveys := s.surveyRows(sample, columns)
	if s.file.fillsModel {
		for i, column := range columns {
			s.file.model.kinds[column] = kindOf(&surveys[i])
		}
	}
	return surveys
}

// surveyRows goes through every row of a sample.
func (s *textTable) surveyRows(sample []byte, columns []int) []value.Survey {
	return s.surveyCells(sample, columns, func(_ int, survey *value.Survey, cell []byte) { s.AddToSurvey(survey, cell) })
}

// surveyCells has add put each cell of a sample into the survey of columns[i].
func (s *textTable) surveyCells(sample []byte, columns []int, add func(i int, survey *value.Survey, cell []byte)) []value.Survey {
	surveys := make([]value.Survey, len(columns))
	splitter := s.syntax.NewSplitter(columns)
	var storage borrowed
	if s.file.borrows { // a single file would only keep it from the collector
		defer storage.giveBack()
	}
	b := storage.newRows()
	rows := 0
	for pos := 0; pos < len(sample); {
		b.Reset(slices.Clip(sample), len(columns))
		var fault *textscan.Fault
		pos, fault = splitter.Split(b, pos)
		if rows += len(b.Starts); fault != nil && s.NoRowsErr == nil {
			at, err := s.explain(fault, sample)
			s.NoRowsErr = s.Locate(err, s.file.lineOf(s.start+at))
		}
		for i, column := range b.Columns {
			for _, cell := range column {
				add(i, &surveys[i], cell.Of(b.Text))
			}
		}
	}
	s.OneRow = rows == 1 && s.file.whole
	switch f := s.file; {
	case rows > 0 || s.NoRowsErr != nil:
	case f.whole:
		s.NoRowsErr = f.wrap(table.ErrEmpty)
	case len(f.head) > f.opts.maxRow() && s.dialect != nil:
		s.NoRowsErr = &table.Error{File: f.name, Line: f.lineOf(s.start + len(sample)), Err: &table.LimitError{Err: textscan.LongRowError(f.opts.maxRow())}}
	}
	return surveys
}

// eachSampleCell visits the cells that the sample has in some columns.
func (s *textTable) eachSampleCell(columns []int, visit func(i int, cell []byte)) {
	if len(columns) == 0 {
		return
	}
	splitter := s.syntax.NewSplitter(columns)
	var b textscan.Rows
	for pos := 0; pos < len(s.surveyed); {
		b.Reset(slices.Clip(s.surveyed), len(columns))
		pos, _ = splitter.Split(&b, pos)
		for i, column := range b.Columns {
			for _, cell := range column {
				visit(i, cell.Of(b.Text))
			}
		}
	}
}

func allColumns(n int) []int {
	columns := make([]int, n)
	for i := range columns {
		columns[i] = i
	}
	return columns
}

func (*textTable) AddColumn(string) (table.Column, bool) { return table.Column{}, false }
