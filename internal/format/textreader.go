package format

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/softheap/softheap/internal/format/delimited"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// A chunker hands out whole rows, as textscan.Chunker does.
type chunker interface {
	Next(buf []byte) (chunk []byte, shared bool, err error)
	NewBuffer() []byte
}

func (s *textTable) newChunker() chunker {
	if s.file.growth != nil {
		return s.newGrowingChunker()
	}
	chunker := textscan.NewChunker(s.file.head[s.start:], s.file.rest, s.chunkSize(), s.cut)
	chunker.MaxRow = s.file.opts.maxRow()
	return chunker
}

// chunkSize returns the usual size, or for very wide rows enough for a run of them.
func (s *textTable) chunkSize() int {
	const wide, largest = 1000, 4 * textscan.ChunkSize
	opts := &s.file.opts
	if s.Width < wide || opts.chunkSize != 0 {
		return opts.chunk()
	}
	rowLength := len(s.surveyed) / int(max(1, textscan.CountLines(s.surveyed)))
	return max(textscan.ChunkSize, min(textscan.MinRows*rowLength, largest, opts.maxRow()))
}

// skip counts a malformed row, or returns the error for it and its offset.
func (s *textTable) skip(fault *textscan.Fault, chunk []byte) (int, *table.Error) {
	if s.endsEarly && errors.Is(fault.Err, delimited.ErrOpenQuote) {
		return fault.Offset, &table.Error{File: s.file.name, Err: ErrCutInQuotes}
	}
	if s.file.opts.SkipInvalid {
		s.malformed.Add(1)
		return 0, nil
	}
	return s.explain(fault, chunk)
}

func (s *textTable) explain(fault *textscan.Fault, chunk []byte) (int, *table.Error) {
	if errors.Is(fault.Err, delimited.ErrWide) {
		return fault.Offset, &table.Error{File: s.file.name, Err: &table.LimitError{Err: s.file.errWide()}}
	}
	const context = 40 // bytes that are shown before the trouble
	at := fault.Offset + fault.Within
	from := max(fault.Offset, at-context, bytes.LastIndexByte(chunk[:at], '\n')+1)
	for !utf8.RuneStart(chunk[from]) && from > fault.Offset {
		from--
	}
	line, _, _ := bytes.Cut(chunk[from:], []byte{'\n'})
	err := fmt.Errorf("in %s, %w", table.Quote(string(table.Clean(nil, line))), fault.Err)
	if !s.file.opts.SkipInvalid {
		err = fmt.Errorf("%w; {SkipInvalid} skips such rows", err)
	}
	return at, &table.Error{File: s.file.name, Err: err, MaybeMisdetected: s.file.layout.JSON == nil}
}

// cut is the syntax's Cut, less the footer of a table. Lines that may prove to
// be part of one wait for the next chunk.
func (s *textTable) cut(text []byte, last bool) (int, error) {
	n, err := s.syntax.Cut(text, last)
	if n == 0 && err == nil && !last && s.file.awaitEarlier != nil {
		err = s.file.awaitEarlier() // only one file at a time may hold a long row
	}
	if s.dialect == nil || s.endsEarly || err != nil {
		return n, err
	}
	footer := s.dialect.FindFooter(text[:n])
	switch {
	case last:
		s.noteFooter(footer, text[footer.Start:])
		return footer.Start, nil
	case footer.Reach < n:
		return s.syntax.Cut(text[:footer.Reach], false)
	}
	return n, nil
}

func (s *textTable) noteFooter(footer delimited.Footer, text []byte) {
	if line, _, _ := bytes.Cut(text, []byte{'\n'}); len(text) > 0 && s.file.opts.Delimited.FooterLines == nil {
		s.lastNotes = append(s.lastNotes, fmt.Sprintf("skipped the footer from %s on; {SkipFooter} says how many lines it has", table.Quote(string(table.Clean(nil, line)))))
	}
	if footer.Totals != "" {
		s.lastNotes = append(s.lastNotes, fmt.Sprintf("the row %q at the end was read as data; if it sums up the others, give {SkipFooter: %d}", footer.Totals, footer.TotalsLines))
	}
}

// conclude follows the last row.
func (s *textTable) conclude(read []int) error {
	if n := s.malformed.Load(); n > 0 {
		s.file.notef(0, "malformed rows skipped: %d", n)
	}
	for _, note := range s.lastNotes {
		s.file.notef(0, "%s", note)
	}
	if s.check != nil {
		return s.check(read)
	}
	return nil
}

// newTextReader starts a scan of columns that go by the numbers of the syntax.
func (s *textTable) newTextReader(sources []table.Want) *textReader {
	return &textReader{textTable: s, chunker: s.newChunker(), read: columnsOf(sources), newSplitter: s.syntax.NewSplitter}
}

// textReader scans a textTable.
type textReader struct {
	*textTable
	chunker     chunker
	read        []int // the columns
	newSplitter func(columns []int) textscan.Splitter
	objectAt    func(text []byte) []byte // see table.Batch
}

func (r *textReader) Workers() int {
	if r.file.whole && len(r.file.head) < r.file.opts.chunk() {
		return 1
	}
	besides := int64(cap(r.file.head))
	if r.file.stream.Compressed() {
		besides += r.file.opts.Memory / 2
	}
	return r.file.opts.workersWithin(int64(len(r.read))*columnBytes, besides)
}

func (r *textReader) Finish() error { return r.conclude(r.read) }

func (r *textReader) FirstLine() int64 { return r.file.lineOf(r.start) }

func (r *textReader) NewParser() table.Parser {
	p := &textParser{textReader: r, splitter: r.newSplitter(r.read)}
	if f := r.file; f.borrows && r.chunkSize() == textscan.ChunkSize {
		p.buf = f.forScan.buffer()
		p.rows = f.forScan.newRows()
	} else {
		p.buf = r.chunker.NewBuffer()
		p.rows = new(textscan.Rows)
	}
	return p
}

type textParser struct {
	*textReader
	splitter   textscan.Splitter
	buf, chunk []byte
	pos        int // in the chunk
	rows       *textscan.Rows
	blank      []value.Span // empty cells, for all the columns that have no others
}

func (p *textParser) Take() (shared bool, err error) {
	p.chunk, shared, err = p.chunker.Next(p.buf)
	if textErr, ok := errors.AsType[*textscan.TextError](err); ok {
		return shared, table.Unplaced(&table.Error{Err: textErr.Err}, 0)
	}
	if follower, ok := p.splitter.(textscan.Follower); ok && err == nil {
		follower.Follow(p.chunk)
	}
	p.pos = 0
	return shared, err
}

func (p *textParser) Load(lines []byte) { p.chunk, p.pos = lines, 0 }

func (p *textParser) Next(b *table.Batch) (lines int64, err error) {
	rows := p.rows
	rows.Reset(p.chunk, len(p.read))
	for p.pos < len(p.chunk) && rows.Room() > 0 && err == nil {
		var fault *textscan.Fault
		if p.pos, fault = p.splitter.Split(rows, p.pos); fault == nil {
			continue
		}
		if at, bad := p.skip(fault, p.chunk); bad != nil {
			err = table.Unplaced(bad, textscan.CountLines(p.chunk[:at]))
		} else {
			b.Malformed++
		}
	}
	if p.blanked.Load() > 0 {
		b.Uncounted += int(p.blanked.Swap(0))
	}
	b.Rows, b.Starts, b.Chunk = len(rows.Starts), rows.Starts, p.chunk
	b.ObjectAt = p.objectAt
	for i := range b.Vectors {
		v := &b.Vectors[i]
		if v.Text, v.Cells = rows.Text, rows.Columns[i]; len(v.Cells) < b.Rows {
			if len(p.blank) < b.Rows {
				p.blank = make([]value.Span, b.Rows)
			}
			v.Cells, v.Blank = p.blank[:b.Rows:b.Rows], true
		}
	}
	if cap(p.chunk) == cap(p.buf) && cap(rows.Text) > cap(p.buf) { // rewritten cells outgrew it, and will again
		p.buf, p.chunk = rows.Text[:0], rows.Text[:rows.End]
	}
	if b.Last = p.pos == len(p.chunk); b.Last {
		lines = textscan.CountLines(p.chunk)
	}
	return lines, err
}
