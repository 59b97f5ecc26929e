// Package delimited reads tables of text, whose fields are parted by a
// delimiter or aligned with spaces, and detects how one is laid out.
//
// A quote opens a field only at its start, spaces aside, and is doubled inside
// it. Anywhere else it is an ordinary character, as spreadsheets have it.
package delimited

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"slices"

	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/source"
	"github.com/softheap/softheap/internal/value"
)

// none is the delimiter of a table of one column, and of aligned columns.
const none = '\n'

// Dialect is how the rows of one table are written. It is a textscan.Syntax.
type Dialect struct {
	delimiter byte
	alignment alignment
	extents   []extent // of columns told by position
	quotes    bool
	ragged    bool
	grid      bool

	maxFields   int  // in a row, or 0 for any number
	footerLines *int // nil if the footer is to be detected

	comment string // the prefix of comment lines, if any
	// guessedComment is set if nobody said that the prefix is "#". A line such
	// as "#12,5" is then data if hashData is set and it has the right width.
	guessedComment, hashData bool

	indent int    // empty fields that start each row, as in "| a | b |"
	width  int    // fields in a row, with indent; 0 while it is being detected
	stride int    // width, and the empty fields that usually follow
	header []byte // the header line, which recurs where files were joined

	uneven *unevenRows
}

// Lines returns the dialect of a text whose rows are lines, up to a footer of the
// given length.
func Lines(footerLines int) *Dialect { return &Dialect{delimiter: none, footerLines: &footerLines} }

// Aligned reports whether spaces part the columns.
func (d *Dialect) Aligned() bool { return d.alignment != unaligned }

// Words reports whether each word is a field.
func (d *Dialect) Words() bool { return d.alignment == byWords }

// MayVary reports whether it is usual or allowed for rows to differ in width.
func (d *Dialect) MayVary() bool { return d.ragged || d.Words() }

// Delimiter returns what parts the fields, as --delimiter names it.
func (d *Dialect) Delimiter() string {
	if d.Aligned() {
		return "space"
	}
	names := map[byte]string{',': "comma", ';': "semicolon", '\t': "tab", '|': "pipe", none: "none"}
	return cmp.Or(names[d.delimiter], string(d.delimiter))
}

// Semicolons reports whether the delimiter is the one that goes with decimal
// commas.
func (d *Dialect) Semicolons() bool { return d.delimiter == ';' }

var (
	// ErrOpenQuote is the fault of a quoted field that the text ends within.
	ErrOpenQuote = errors.New("a quote is never closed; if quotes are ordinary characters here, give {NoQuotes}")
	errLostQuote = errors.New("a quote is closed only in the middle of a field on a later line; if quotes are ordinary characters here, give {NoQuotes}")
)

// lineAt returns the line that starts at pos, without its end, and where the
// next one starts.
func lineAt(text []byte, pos int) (line []byte, next int) {
	line, _, found := bytes.Cut(text[pos:], []byte{'\n'})
	if next = pos + len(line); found {
		next++
	}
	for len(line) > 0 && line[len(line)-1] == '\r' {
		line = line[:len(line)-1]
	}
	return line, next
}

// read appends the fields of the row at pos. It appends none for a line that
// is not a row: a blank, a comment, a rule or a repeated header.
func (d *Dialect) read(fields []value.Span, b *textscan.Rows, pos int) (_ []value.Span, next int, err error) {
	line, next := lineAt(b.Text[:b.End], pos)
	if bytes.HasPrefix(line, []byte(source.BOM)) {
		line, pos = line[len(source.BOM):], pos+len(source.BOM)
	}
	if d.isBlank(line) || d.isComment(line) || d.isDecoration(line) || bytes.Equal(line, d.header) {
		return fields, next, nil
	}
	if d.alignment != unaligned {
		if plain := plainSpaces(line); len(plain) < len(line) {
			line, pos, b.Text = plain, len(b.Text), append(b.Text, plain...)
		}
		fields, err = d.splitAligned(fields, line, pos)
		return fields, next, err
	}
	return d.splitDelimited(fields, b, pos)
}

func (d *Dialect) isBlankByte(c byte) bool {
	const endOfFile = 0x1a // as DOS marks it
	return c == d.delimiter || c == ' ' || c == '\t' || c == '\r' || c == '\n' || c == 0 || c == endOfFile
}

// isBlank reports whether all the fields of a line are empty. A lone "" is not
// blank: it is how a missing value is written in a table of one column.
func (d *Dialect) isBlank(line []byte) bool {
	for i := 0; i < len(line); i++ {
		if d.delimiter != none && bytes.HasPrefix(line[i:], []byte(`""`)) && (i+2 == len(line) || line[i+2] == d.delimiter) {
			i++
		} else if !d.isBlankByte(line[i]) {
			return false
		}
	}
	return true
}

var spreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)`)

func (d *Dialect) isComment(line []byte) bool {
	for len(line) > 0 && line[0] == ' ' {
		line = line[1:]
	}
	if d.comment == "" || !bytes.HasPrefix(line, []byte(d.comment)) {
		return false
	}
	if !d.guessedComment || len(line) == 1 || line[1] == ' ' {
		return true
	}
	if spreadsheetError.Match(line) {
		return false
	}
	if !d.hashData {
		return true
	}
	n := len(d.cellsOf(line))
	return n < max(2, d.width) || d.width > 0 && n > d.stride
}

// cellsOf splits one line, whatever it is.
func (d *Dialect) cellsOf(line []byte) [][]byte {
	var b textscan.Rows
	b.Reset(append(slices.Clip(line), '\n'), 0)
	fields := make([]value.Span, 0, min(d.width, len(line)))
	if d.alignment != unaligned {
		fields, _ = d.splitAligned(fields, line, 0)
	} else {
		fields, _, _ = d.splitDelimited(fields, &b, 0)
	}
	return appendTrimmed(make([][]byte, 0, len(fields)), b.Text, fields)
}

func appendTrimmed(cells [][]byte, text []byte, fields []value.Span) [][]byte {
	for _, field := range fields {
		cells = append(cells, value.Trim(field.Of(text)))
	}
	return cells
}

// decoration matches what terminals and Markdown put around a table: rules,
// code fences, and psql's count of rows.
var decoration = regexp.MustCompile("^(?:[-=+|: \t]*(?:---|===)[-=+|: \t]*|(?:\\|:?-+:?)+\\||```\\w*|\\(\\d+ rows?\\))$")

func (d *Dialect) isDecoration(line []byte) bool {
	line = bytes.TrimLeft(line, "| ")
	if len(line) < 2 || !opensDecoration(line[0]) || line[1]-'0' <= 9 && line[0] != '(' {
		return false
	}
	return decoration.Match(line) || line[len(line)-1] == '|' && decoration.Match(append([]byte{'|'}, line...))
}

func opensDecoration(c byte) bool {
	return c == '-' || c == '=' || c == '+' || c == ':' || c == '`' || c == '('
}

// splitDelimited appends the fields of the row at pos. The chunk ends in a line
// feed.
func (d *Dialect) splitDelimited(fields []value.Span, b *textscan.Rows, pos int) (_ []value.Span, next int, err error) {
	text := b.Text[:b.End]
	for {
		field, end := value.Span{Start: uint32(pos)}, pos
		for text[end] == ' ' && d.delimiter != ' ' {
			end++
		}
		if text[end] == '"' && d.quotes {
			if field, end, err = d.quoted(b, end); err != nil {
				_, next = lineAt(text, pos)
				return fields, next, err
			}
		} else {
			end = d.endOfField(text, end)
			field.End = uint32(end)
		}
		fields, pos = append(fields, field), end+1
		if text[end] == '\n' {
			return fields, pos, nil
		}
		if len(fields) == d.maxFields {
			_, next = lineAt(text, pos)
			return fields, next, ErrWide
		}
	}
}

func (d *Dialect) endOfField(text []byte, pos int) int {
	for text[pos] != d.delimiter && text[pos] != '\n' {
		pos++
	}
	return pos
}

// quoted reads the field whose quote is at open, and returns where it ends.
func (d *Dialect) quoted(b *textscan.Rows, open int) (field value.Span, end int, err error) {
	text := b.Text[:b.End]
	closing, doubled := closingQuote(text, open)
	if closing < 0 {
		return field, 0, ErrOpenQuote
	}
	end = d.endOfField(text, closing)
	inside := text[open+1 : closing]
	if len(value.Trim(text[closing+1:end])) > 0 {
		// Text goes on after the quotes, so they were part of it, unless a
		// stray quote has swallowed rows.
		if bytes.IndexByte(inside, '\n') >= 0 {
			return field, 0, errLostQuote
		}
		return value.Span{Start: uint32(open), End: uint32(end)}, end, nil
	}
	if !doubled {
		return value.Span{Start: uint32(open + 1), End: uint32(closing)}, end, nil
	}
	return undouble(b, inside), end, nil
}

// closingQuote returns the offset of the quote that closes the one at open, or
// -1, and whether doubled quotes lie between them.
func closingQuote(text []byte, open int) (closing int, doubled bool) {
	for pos := open + 1; ; pos, doubled = pos+2, true {
		i := bytes.IndexByte(text[pos:], '"')
		if i < 0 {
			return -1, doubled
		}
		if pos += i; pos+1 == len(text) || text[pos+1] != '"' {
			return pos, doubled
		}
	}
}
