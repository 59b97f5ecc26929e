package delimited

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"

	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/source"
	"github.com/softheap/softheap/internal/value"
)

// A splitter indexes a window of text. Runs of regular rows, with the usual
// number of fields and quotes only around whole ones, are cut from the index a
// column at a time, so that only the wanted fields are touched. Every other line
// goes through Dialect.read, which defines the format.

// How much text is indexed at a time: little where the index is often dropped,
// and much where rows are long.
const narrowWindow, usualWindow, wideWindow = 256, 16 << 10, 128 << 10

const shortestRun = 16

// What a line's first byte may announce.
const (
	maybeBlank = 1 << iota
	maybeHeader
	maybeRule  // unless a digit follows
	maybeOther // a comment, a decoration or a byte-order mark
)

type splitter struct {
	*Dialect
	columns []int // as fields of a row
	fields  []value.Span

	// A line may be of the kinds that both its first and second byte allow.
	first, second          [256]uint8
	headerWord, headerMask uint64 // the first bytes of the header line

	index
	window int
	run    int // how many rows to test at once: few where irregular ones are many
}

// NewSplitter returns a splitter of the given columns.
func (d *Dialect) NewSplitter(columns []int) textscan.Splitter {
	s := &splitter{Dialect: d, index: newIndex(d), window: usualWindow, run: shortestRun}
	for _, column := range columns {
		s.columns = append(s.columns, d.indent+column)
	}
	for c := range s.first {
		if s.second[c] = maybeOther; c < '0' || c > '9' {
			s.second[c] |= maybeRule
		}
		if d.isBlankByte(byte(c)) || c == '"' {
			s.first[c] = maybeBlank
			s.second[c] |= maybeBlank
		}
		if opensDecoration(byte(c)) {
			s.first[c] |= maybeRule
		}
		if c == '(' || c == '|' || c == ' ' || c == int(source.BOM[0]) || d.comment != "" && c == int(d.comment[0]) {
			s.first[c] |= maybeOther
		}
	}
	if len(d.header) > 0 {
		var word [8]byte
		n := copy(word[:], d.header)
		s.headerWord, s.headerMask = binary.LittleEndian.Uint64(word[:]), math.MaxUint64>>(64-8*n)
		s.first[d.header[0]] |= maybeHeader
		for _, c := range []byte{word[1], '\r', '\n'} {
			s.second[c] |= maybeHeader
		}
	}
	return s
}

func (s *splitter) Split(b *textscan.Rows, pos int) (int, *textscan.Fault) {
	if s.alignment == unaligned {
		s.indexStorage = spareStorage.Get().(*indexStorage)
		defer spareStorage.Put(s.indexStorage)
		s.build(b.Text[pos:min(pos+s.window, b.End)], pos)
	}
	before := len(b.Starts)
	next, fault := s.splitWindow(b, pos)
	if used := next - pos; next < b.End {
		rowLength := used / max(1, len(b.Starts)-before)
		s.window = max(narrowWindow, min(2*used, max(usualWindow, 8*min(rowLength, wideWindow/8))))
	}
	return next, fault
}

// splitWindow takes one row at least, and more while the index holds.
func (s *splitter) splitWindow(b *textscan.Rows, pos int) (int, *textscan.Fault) {
	for {
		tested := min(s.run, b.Room(), len(s.lineEnds))
		n := s.countRegular(b.Text[:b.End], uint32(pos), tested)
		if n < tested || n == s.run {
			s.run = max(shortestRun, 2*n)
		}
		if n > 0 {
			pos = s.addRegular(b, uint32(pos), n)
		} else if next, err := s.addRow(b, pos); err != nil {
			return next, &textscan.Fault{Offset: pos, Err: err}
		} else if pos = next; !s.skipRow(next) {
			return pos, nil
		}
		if b.Room() <= 0 || len(s.lineEnds) == 0 && !s.stopped || pos == b.End {
			return pos, nil
		}
	}
}

func (s *splitter) addRow(b *textscan.Rows, pos int) (next int, err error) {
	if s.fields, next, err = s.read(s.fields[:0], b, pos); err != nil || len(s.fields) == 0 {
		return next, err
	}
	if err := s.checkWidth(b.Text, s.fields); err != nil {
		return next, err
	}
	b.Starts = append(b.Starts, uint32(pos))
	for i, column := range s.columns {
		var cell value.Span
		if column < len(s.fields) {
			cell = s.fields[column]
		}
		b.Columns[i] = append(b.Columns[i], cell)
	}
	return next, nil
}

// countRegular returns how many rows from pos on are regular, up to limit.
func (s *splitter) countRegular(text []byte, pos uint32, limit int) int {
	ends, perRow := s.lineEnds[:limit], s.stride-1
	if s.delimiter != none {
		ends = ends[:countFullRows(ends, s.delimiters, perRow)]
	}
	extra := uint32(s.stride - s.width) // fields that must be empty
	for i := 0; i < len(ends); i++ {
		if extra == 0 {
			n := s.countUnsuspected(text, pos, ends[i:])
			if i += n; i == len(ends) {
				break
			} else if n > 0 {
				pos = ends[i-1] + 1
			}
		}
		end := ends[i]
		if class := s.first[text[pos]] & s.second[text[min(pos+1, end)]]; class != 0 && s.suspect(class, text, pos, end) ||
			extra > 0 && withoutCR(text, end)-s.delimiters[i*perRow+s.width-1] != extra {
			return i
		}
		pos = end + 1
	}
	return len(ends)
}

// countUnsuspected returns how many lines from pos on start as only a row does.
// It calls nothing, so that its variables stay in registers.
//
//go:noinline
func (s *splitter) countUnsuspected(text []byte, pos uint32, ends []uint32) int {
	for i, end := range ends {
		if class := s.first[text[pos]]; class != 0 && class&s.second[text[min(pos+1, end)]] != 0 {
			return i
		}
		pos = end + 1
	}
	return len(ends)
}

// countFullRows returns how many lines in a row have exactly n delimiters.
//
//go:noinline
func countFullRows(ends, delimiters []uint32, n int) int {
	k := 0
	for i, end := range ends {
		if k += n; k >= len(delimiters) || delimiters[k] < end || n > 0 && delimiters[k-1] > end {
			return i
		}
	}
	return len(ends)
}

// suspect reports whether the line text[pos:end] may be other than a row.
func (s *splitter) suspect(class uint8, text []byte, pos, end uint32) bool {
	if class&maybeHeader != 0 && (int(pos)+8 > len(text) || binary.LittleEndian.Uint64(text[pos:])&s.headerMask == s.headerWord) {
		return true
	}
	line := text[pos:end]
	if class&maybeBlank != 0 && !slices.ContainsFunc(line, func(c byte) bool { return s.first[c]&maybeBlank == 0 }) {
		return true
	}
	if class&(maybeRule|maybeOther) == 0 {
		return false
	}
	line, _ = lineAt(line, 0)
	return bytes.HasPrefix(line, []byte(source.BOM)) || s.isComment(line) || s.isDecoration(line)
}

// withoutCR moves the end of a line that is not empty back over a CR.
func withoutCR(text []byte, end uint32) uint32 {
	if text[end-1] == '\r' {
		return end - 1
	}
	return end
}

// addRegular adds n regular rows, and returns where they end.
func (s *splitter) addRegular(b *textscan.Rows, pos uint32, n int) int {
	ends, perRow := s.lineEnds[:n], s.stride-1
	starts, text := extend(&b.Starts, n), b.Text
	if perRow > 0 || len(s.columns) == 0 {
		startsOf(starts, pos, ends)
	}
	for c, column := range s.columns {
		spans := extend(&b.Columns[c], n)
		switch {
		case perRow == 0:
			wholeLines(spans, starts, pos, ends)
		case s.hasQuotes && !s.hasDoubled && column > 0 && column < perRow:
			withinQuotes(spans, text, s.delimiters[column-1:], perRow)
			continue
		case column == 0:
			between(spans, starts, 0, 1, s.delimiters, perRow)
		case column == perRow:
			between(spans, s.delimiters[column-1:], 1, perRow, ends, 1)
		default:
			between(spans, s.delimiters[column-1:], 1, perRow, s.delimiters[column:], perRow)
		}
		if column == perRow && bytes.IndexByte(text[pos:ends[n-1]], '\r') >= 0 {
			for i := range spans {
				spans[i].End = withoutCR(text, spans[i].End)
			}
		}
		if s.hasQuotes {
			unquote(b, spans, s.hasDoubled)
		}
	}
	s.lineEnds, s.delimiters = s.lineEnds[n:], s.delimiters[n*perRow:]
	return int(ends[n-1]) + 1
}

//go:noinline
func startsOf(starts []uint32, pos uint32, ends []uint32) {
	for i, end := range ends[:len(starts)] {
		starts[i], pos = pos, end+1
	}
}

// wholeLines is startsOf and between in one loop, for a table of one column.
//
//go:noinline
func wholeLines(spans []value.Span, starts []uint32, pos uint32, ends []uint32) {
	spans, starts = spans[:len(ends)], starts[:len(ends)]
	for i, end := range ends {
		spans[i], starts[i], pos = value.Span{Start: pos, End: end}, pos, end+1
	}
}

// between sets spans from every so many entries of two indexes. Inlined, it and
// startsOf would have their variables spilled to memory.
//
//go:noinline
func between(spans []value.Span, starts []uint32, skip uint32, startStep int, ends []uint32, endStep int) {
	j, k := 0, 0
	for i := range spans {
		spans[i] = value.Span{Start: starts[j] + skip, End: ends[k]}
		j, k = j+startStep, k+endStep
	}
}

// withinQuotes is between and unquote in one loop, for fields between two delimiters.
//
//go:noinline
func withinQuotes(spans []value.Span, text []byte, delimiters []uint32, step int) {
	k := 0
	for i := range spans {
		around := delimiters[k : k+2]
		start, quoted := around[0]+1, uint32(0)
		if text[start] == '"' {
			quoted = 1
		}
		spans[i] = value.Span{Start: start + quoted, End: around[1] - quoted}
		k += step
	}
}

// unquote makes each cell that is in quotes what they hold.
func unquote(b *textscan.Rows, spans []value.Span, doubled bool) {
	text := b.Text
	for i, span := range spans {
		if text[span.Start] != '"' {
			continue
		}
		spans[i] = value.Span{Start: span.Start + 1, End: span.End - 1}
		if doubled && bytes.IndexByte(spans[i].Of(text), '"') >= 0 {
			spans[i] = undouble(b, spans[i].Of(text))
		}
	}
}

// undouble rewrites the inside of a quoted field with its quotes single.
func undouble(b *textscan.Rows, inside []byte) value.Span {
	from := len(b.Text)
	for i := bytes.IndexByte(inside, '"'); i >= 0; i = bytes.IndexByte(inside, '"') {
		b.Text, inside = append(b.Text, inside[:i+1]...), inside[i+2:]
	}
	b.Text = append(b.Text, inside...)
	return b.Rewritten(from)
}

// extend adds n elements to *s, and returns them.
func extend[T any](s *[]T, n int) []T {
	*s = slices.Grow(*s, n)[:len(*s)+n]
	return (*s)[len(*s)-n:]
}
