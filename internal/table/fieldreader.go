package table

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/softheap/softheap/internal/value"
)

// Loader is a Parser that can be handed its pieces, in place of taking them.
type Loader interface {
	// Load makes whole lines the piece that Next goes through.
	Load(lines []byte)
}

// fieldReader fills in the vectors of the columns that lie within fields. It joins
// the cells of a field as lines, and has the field's own parser split those.
type fieldReader struct {
	Reader
	table  *Table
	all    []Want
	own    []Want // what the format reads: its wanted columns, and then the fields
	fields []*fieldScan
	// If keys lists any of the wants, a row must have a cell in one.
	keys     []int
	keyNames []string
	keyless  atomic.Int64
}

// fieldScan is the part of a scan that goes into one field.
type fieldScan struct {
	*Field
	vector    int    // among the format's, unless the field is the whole row
	wants     []Want // of the field's table
	targets   []int  // the vector of the batch for each of those
	reader    Reader
	malformed atomic.Int64
}

// newFieldReader starts a scan of columns of which none is from the path.
func (t *Table) newFieldReader(wants []Want) (Reader, error) {
	r := &fieldReader{table: t, all: wants}
	for i, want := range wants {
		within := t.Listed[want.Column].within
		if within.field == nil {
			r.own = append(r.own, want)
			continue
		}
		r.wantWithin(within, want, i)
		if within.twin != nil {
			r.wantWithin(*within.twin, want, i)
		}
	}
	if r.fields == nil {
		return t.Format.NewReader(wants)
	}
	r.requireKeys(wants)
	var err error
	for _, s := range r.fields {
		r.wantCells(s, slices.ContainsFunc(s.targets, func(i int) bool { return wants[i].Separable }))
		if s.reader, err = s.Table.newFieldReader(s.wants); err != nil {
			return nil, err
		}
	}
	r.Reader, err = t.Format.NewReader(r.own)
	return r, err
}

// wantWithin has a field's column read into a vector of the batch.
func (r *fieldReader) wantWithin(c fieldColumn, want Want, target int) {
	s := r.scanOf(c.field)
	inner := Want{Column: c.index} // as text, so that a line without it is still a row
	if c.field.IsJSON {            // an array must show that it has several numbers
		inner.As, inner.Separable = want.As, want.Separable
	}
	s.wants = append(s.wants, inner)
	s.targets = append(s.targets, target)
}

// requireKeys makes keys of the measured columns, if they are all a log's. Scripts
// that read such a table as a log count on its having no missing values.
func (r *fieldReader) requireKeys(wants []Want) {
	hasValues := slices.ContainsFunc(wants, func(want Want) bool { return want.As == AsNumber && want.Separable })
	var keys []int
	var names []string
	for i, want := range wants {
		if want.As != AsNumber || hasValues && !want.Separable {
			continue
		}
		c := &r.table.Listed[want.Column]
		if !c.within.bare || !c.within.field.StandsForLog {
			return
		}
		keys, names = append(keys, i), append(names, Quote(c.Name))
	}
	r.keys, r.keyNames = keys, names
}

func (r *fieldReader) scanOf(field *Field) *fieldScan {
	for _, s := range r.fields {
		if s.Field == field {
			return s
		}
	}
	s := &fieldScan{Field: field}
	r.fields = append(r.fields, s)
	return s
}

// wantCells asks the format for the cells of a field.
func (r *fieldReader) wantCells(s *fieldScan, hasValues bool) {
	if s.Column == nil {
		return
	}
	want := Want{Column: s.index}
	switch {
	case !hasValues:
	case r.table.Origin.NoLines: // or the field's values would come again with each other column
		for i := range r.own {
			r.own[i].Separable = false
		}
	default: // a text decides by its columns of values what a row is
		want.As, want.Separable = AsNumber, true
	}
	s.vector = len(r.own)
	r.own = append(r.own, want)
}

func (r *fieldReader) Finish() error {
	if err := r.Reader.Finish(); err != nil {
		return err
	}
	if n := r.keyless.Load(); n > 0 {
		r.table.Notef("rows skipped for having no %s: %d", strings.Join(r.keyNames, " or "), n)
	}
	for _, s := range r.fields {
		if n := s.malformed.Load(); n > 0 {
			r.table.opts.note(s.Table.Origin.Name, "cells that are malformed as %s, so that what lies within them is missing: %d", s.Reading, n)
		}
		if err := s.reader.Finish(); err != nil {
			return err
		}
	}
	return nil
}

func (r *fieldReader) NewParser() Parser {
	p := &fieldParser{Parser: r.Reader.NewParser(), reader: r}
	for _, s := range r.fields {
		p.splitters = append(p.splitters, &cellSplitter{
			fieldScan: s, parser: s.reader.NewParser(),
			cells: make([][]value.Span, len(s.wants)), copied: make([]value.Span, len(s.wants)), further: map[uint32]value.Span{},
		})
	}
	return p
}

type fieldParser struct {
	Parser
	reader    *fieldReader
	own       []Vector // the format's
	splitters []*cellSplitter
	kept      []uint32
	filledBy  []*cellSplitter // for each vector
	elements  elementRows
}

func (p *fieldParser) Load(lines []byte) { p.Parser.(Loader).Load(lines) }

func (p *fieldParser) Next(b *Batch) (int64, error) {
	all := b.Vectors
	p.own = p.reader.table.appendVectors(p.own[:0], p.reader.own)
	b.Vectors = p.own
	lines, err := p.Parser.Next(b)
	for _, s := range p.splitters {
		if bad := s.split(b); bad != nil {
			b.Rows, err = 0, bad
		}
	}
	own := b.Vectors
	for i := range all {
		if !all[i].Column.InField() {
			all[i], own = own[0], own[1:]
		}
	}
	b.Vectors = all
	p.fillVectors(b)
	if bad := p.addElements(b); bad != nil {
		b.Rows, err = 0, bad
	}
	if p.reader.keys != nil {
		p.dropKeyless(b)
	}
	return lines, err
}

// fillVectors hands over the splitters' cells. Two have cells for one vector if a name is
// in both the JSON and the other text of a column.
func (p *fieldParser) fillVectors(b *Batch) {
	p.filledBy = append(p.filledBy[:0], make([]*cellSplitter, len(b.Vectors))...)
	for _, s := range p.splitters {
		for i, target := range s.targets {
			if first := p.filledBy[target]; first != nil {
				first.takeCells(slices.Index(first.targets, target), s.text, s.cells[i][:b.Rows])
			} else {
				p.filledBy[target], b.Vectors[target].Cells = s, s.cells[i]
			}
		}
	}
	for target, s := range p.filledBy {
		if s != nil {
			b.Vectors[target].Text = s.text
		}
	}
}

// takeCells copies the cells of another text that are not empty.
func (s *cellSplitter) takeCells(want int, text []byte, cells []value.Span) {
	shift := uint32(len(s.text))
	s.text = append(s.text, text...)
	for row, cell := range cells {
		if cell.End > cell.Start {
			s.cells[want][row] = value.Span{Start: cell.Start + shift, End: cell.End + shift}
		}
	}
}

func (p *fieldParser) dropKeyless(b *Batch) {
	p.kept = p.kept[:0]
	for row := range b.Rows {
		if slices.ContainsFunc(p.reader.keys, func(i int) bool { return len(b.Vectors[i].Cell(row)) > 0 }) {
			p.kept = append(p.kept, uint32(row))
		}
	}
	p.reader.keyless.Add(int64(b.Rows - len(p.kept)))
	b.Keep(p.kept)
}

// cellSplitter is one worker's part of a fieldScan.
type cellSplitter struct {
	*fieldScan
	parser Parser
	inner  Batch

	lines   []byte
	ends    []uint32 // of each line
	rows    []uint32 // that each line is from
	repeats []repeatedCell
	firsts  map[value.Span]uint32 // the first row that has each entry of a dictionary

	text   []byte
	copied []value.Span // the last cell of each want
	// cells has, for each want, a span of text for each row, and then one for each further
	// element of an array.
	cells   [][]value.Span
	further map[uint32]value.Span // the places of those, for the rows that have any
}

// repeatedCell says that a row has the very cell of an earlier one. It is split
// only once, so that a long cell which many rows share takes no more room.
type repeatedCell struct{ row, first uint32 }

// split fills s.cells from the format's batch.
func (s *cellSplitter) split(b *Batch) error {
	s.text = s.text[:0]
	for i := range s.cells {
		s.cells[i] = append(s.cells[i][:0], make([]value.Span, b.Rows)...)
	}
	clear(s.further)
	s.joinCells(b)
	s.parser.(Loader).Load(s.lines)
	line, taken := 0, -1
	for last := len(s.lines) == 0; !last; last = s.inner.Last {
		s.inner = Batch{Vectors: s.Table.appendVectors(s.inner.Vectors[:0], s.wants)}
		if _, err := s.parser.Next(&s.inner); err != nil {
			return b.ErrorAt(int(s.rows[line]), "", nil, errors.Unwrap(err)) // in a field within this one
		}
		s.malformed.Add(int64(s.inner.Malformed))
		b.Uncounted += s.inner.Malformed + s.inner.Uncounted
		for innerRow, start := range s.inner.Starts {
			for s.ends[line] <= start {
				line++
			}
			place := s.rows[line]
			if line == taken {
				place = s.addPlace(place)
			}
			if place > maxElements {
				return b.ErrorAt(int(s.rows[line]), "", nil, errManyElements)
			}
			taken = line
			s.copyRow(place, innerRow)
		}
	}
	for _, repeat := range s.repeats {
		for _, cells := range s.cells {
			cells[repeat.row] = cells[repeat.first]
		}
		if places, ok := s.further[repeat.first]; ok {
			s.further[repeat.row] = places
		}
	}
	return nil
}

// copyRow copies a cell only once if many elements share it.
func (s *cellSplitter) copyRow(place uint32, innerRow int) {
	for i := range s.cells {
		v := &s.inner.Vectors[i]
		if innerRow == 0 || v.Cells[innerRow] != v.Cells[innerRow-1] {
			start := len(s.text)
			s.text = append(s.text, v.Cell(innerRow)...)
			s.copied[i] = value.Span{Start: uint32(start), End: uint32(len(s.text))}
		}
		s.cells[i][place] = s.copied[i]
	}
}

// joinCells makes a line of each cell that the field's table may read.
func (s *cellSplitter) joinCells(b *Batch) {
	s.lines, s.ends, s.rows, s.repeats = s.lines[:0], s.ends[:0], s.rows[:0], s.repeats[:0]
	clear(s.firsts)
	for row := range uint32(b.Rows) {
		var cell []byte
		if s.Column == nil {
			cell, _, _ = bytes.Cut(b.Chunk[b.Starts[row]:], []byte{'\n'})
		} else if first, repeated := s.earlierRow(&b.Vectors[s.vector], row); repeated {
			s.repeats = append(s.repeats, repeatedCell{row, first})
			continue
		} else {
			cell = b.Vectors[s.vector].Cell(int(row))
		}
		cell = value.Trim(cell)
		if len(cell) > 0 && (s.Holds == nil || s.Holds(cell)) {
			s.lines = s.AppendCell(s.lines, cell)
			s.ends = append(s.ends, uint32(len(s.lines)))
			s.rows = append(s.rows, row)
		}
	}
}

// earlierRow returns a row above that has the very same cell, if one is known.
func (s *cellSplitter) earlierRow(v *Vector, row uint32) (uint32, bool) {
	if v.Codes == nil {
		return row - 1, row > 0 && v.Cells[row] == v.Cells[row-1]
	}
	entry := v.Cells[v.Codes[row]]
	first, seen := s.firsts[entry]
	if !seen {
		if s.firsts == nil {
			s.firsts = map[value.Span]uint32{}
		}
		s.firsts[entry] = row
	}
	return first, seen
}

// AppendCell appends a cell as the line that the field's table reads.
func (field *Field) AppendCell(lines, cell []byte) []byte {
	if field.ArrayName == "" {
		return AppendLine(lines, cell)
	}
	return AppendLine(lines, slices.Concat([]byte(`{"`+field.ArrayName+`":`), cell, []byte("}")))
}

// spaceBeforeWord matches a no-break space that groups no digits.
var spaceBeforeWord = regexp.MustCompile(`\x{a0}(\pL)`)

// AppendLine appends a cell as one line, with spaces for its line breaks. Outside
// JSON, words are parted by plain spaces, even if a spreadsheet wrote no-break ones.
func AppendLine(lines, cell []byte) []byte {
	if bytes.Contains(cell, []byte("\u00a0")) && cell[0] != '{' {
		cell = spaceBeforeWord.ReplaceAll(cell, []byte(" $1"))
	}
	start := len(lines)
	lines = append(lines, cell...)
	for _, lineBreak := range []byte("\n\r") {
		for rest := lines[start:]; ; {
			i := bytes.IndexByte(rest, lineBreak)
			if i < 0 {
				break
			}
			rest[i] = ' '
			rest = rest[i+1:]
		}
	}
	return append(lines, '\n')
}
