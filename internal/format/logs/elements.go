package logs

import (
	"slices"

	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/value"
)

// elementSplitter makes a row of each element of an array in a line's JSON. The line's
// other cells are the same for all. Where a batch fills up within a line, Split returns
// the start of that line, and goes on within it when it is called again.
type elementSplitter struct {
	*splitter // of lines
	json      textscan.Splitter
	paths     []int // for each column, its place among those of json, or -1
	anyPath   int   // the place of a column from JSON

	lines    textscan.Rows
	line     int // the current one
	next     int // where the lines end
	fault    *textscan.Fault
	object   []byte // of the current line
	pos      int    // up to which it is split
	elements textscan.Rows
	element  int // the next to be added

	copies []cellCopy // the last of each column
}

// cellCopy spares copying again a cell that many elements share.
type cellCopy struct{ from, to value.Span }

func (s *Syntax) newElementSplitter(columns []int) *elementSplitter {
	p := &elementSplitter{splitter: s.newSplitter(columns, true), copies: make([]cellCopy, len(columns))}
	var paths []int
	for place, column := range columns {
		p.paths = append(p.paths, -1)
		if c := &s.layout.Columns[column]; c.kind == jsonColumn {
			p.paths[place], p.anyPath = len(paths), place
			paths = append(paths, c.index)
		}
	}
	p.json = s.layout.json.NewListSplitter(paths, s.lists)
	p.elements.Reset(nil, len(paths))
	return p
}

func (p *elementSplitter) Split(b *textscan.Rows, pos int) (int, *textscan.Fault) {
	if p.line == len(p.lines.Starts) {
		p.lines.Reset(slices.Clip(b.Text[:b.End]), len(p.columns))
		p.next, p.fault = p.splitter.Split(&p.lines, pos)
		p.startLine(0)
	}
	clear(p.copies)
	for p.line < len(p.lines.Starts) {
		switch {
		case b.Room() <= 0:
			return int(p.lines.Starts[p.line]), nil
		case p.element < len(p.elements.Starts):
			p.addElement(b)
		case p.pos < len(p.object):
			if fault := p.splitObject(); fault != nil {
				return p.skipLine(fault)
			}
		default:
			p.startLine(p.line + 1)
		}
	}
	return p.next, p.fault
}

func (p *elementSplitter) startLine(line int) {
	p.line, p.pos, p.object = line, 0, p.object[:0]
	if line == len(p.lines.Starts) {
		return
	}
	p.object = append(p.object, p.lines.Columns[p.anyPath][line].Of(p.lines.Text)...)
	if len(p.object) == 0 {
		p.object = append(p.object, "{}"...)
	}
	p.object = append(p.object, '\n')
}

// splitObject finds more elements. It reports a broken object if that is a malformed row.
func (p *elementSplitter) splitObject() (fault *textscan.Fault) {
	p.elements.Reset(p.object, len(p.elements.Columns))
	p.pos, fault = p.json.Split(&p.elements, p.pos)
	p.element = 0
	clear(p.copies)
	if fault == nil || fault.Offset > 0 { // which would be in what follows the object
		return nil
	}
	if p.layout.refusesBrokenJSON() {
		return fault
	}
	p.object, p.pos = append(p.object[:0], "{}\n"...), 0
	return nil
}

// skipLine reports a fault in the current line, and returns where to go on.
func (p *elementSplitter) skipLine(fault *textscan.Fault) (int, *textscan.Fault) {
	fault = &textscan.Fault{Offset: int(p.lines.Starts[p.line]), Err: fault.Err}
	p.startLine(p.line + 1)
	switch {
	case p.line < len(p.lines.Starts):
		return int(p.lines.Starts[p.line]), fault
	case p.fault != nil: // its line is read again
		return p.fault.Offset, fault
	}
	return p.next, fault
}

func (p *elementSplitter) addElement(b *textscan.Rows) {
	element := p.element
	p.element++
	if p.elements.Starts[element] > 0 { // a second value on the line
		return
	}
	for place, path := range p.paths {
		from, column, row := &p.lines, place, p.line
		if path >= 0 {
			from, column, row = &p.elements, path, element
		}
		var cell value.Span
		if cells := from.Columns[column]; len(cells) > 0 {
			cell = cells[row]
		}
		if last := &p.copies[place]; cell != last.from {
			start := len(b.Text)
			b.Text = append(b.Text, cell.Of(from.Text)...)
			*last = cellCopy{cell, b.Rewritten(start)}
		}
		b.Columns[place] = append(b.Columns[place], p.copies[place].to)
	}
	b.Starts = append(b.Starts, p.lines.Starts[p.line])
}
