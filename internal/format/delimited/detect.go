package delimited

import (
	"bytes"
	"errors"
	"regexp"
	"slices"

	"github.com/softheap/softheap/internal/value"
)

// Header says whether a table's first row names its columns.
type Header uint8

// The answers to whether there is a header.
const (
	DetectHeader Header = iota
	WithHeader
	WithoutHeader
)

// Options are what the user has said of a table. All else is detected.
type Options struct {
	Delimiter  byte // an ASCII character; '\n' for a table of one column
	Aligned    bool // columns are parted by runs of space
	Header     Header
	Comment    string // the prefix of comment lines
	NoComments bool
	NoQuotes   bool
	Ragged     bool // rows may have any number of fields
	// Grid says that the text is a sheet's, whose cells cannot be in the wrong
	// columns. Those beyond the table are then no error.
	Grid bool
	// Decimal, if it is known, settles whether lines such as 1,5 are numbers.
	Decimal value.Mark
	NA      []string
	// MaxFields bounds the fields of a row, unless it is 0.
	MaxFields int
	// FooterLines, if set, is how many lines that are not blank follow the table.
	FooterLines *int
	// Whole says that the text given to Detect is all that there is.
	Whole bool
}

// Layout is what Detect finds.
type Layout struct {
	*Dialect
	Columns int
	Names   []string // nil if there is no header
	Top     int      // the offset of the header, or else of the first row
	Start   int      // the offset of the first row
	Notes   []Note

	// Kinds lists the tags in the first column, if rows of several kinds have
	// several widths.
	Kinds []string
	// Numeric is set if a column has numbers, and Plain if also no row of the sample
	// is malformed.
	Numeric, Plain bool
	// DoubtfulHeader is set if the header has numbers where the rows do.
	DoubtfulHeader bool
	// OtherHeader is the offset of what seems to start a second table, or 0.
	OtherHeader int
}

// Clone returns a layout that does not refer to the sample, and that a scan of its
// own can count in.
func (l *Layout) Clone() *Layout {
	clone := *l
	clone.Dialect = new(*l.Dialect)
	clone.header = bytes.Clone(l.header)
	return &clone
}

// Note tells of a guess that the user may want to overrule.
type Note struct {
	Offset int // of the line that it concerns
	Text   string
}

// AmbiguityError says that the line at Offset can be read in two ways.
type AmbiguityError struct {
	Offset int
	Line   string
}

func (*AmbiguityError) Error() string {
	return "can be read as one number or as two fields: give {Decimal: point} or {Decimal: comma} for a number, or {Delimiter: comma}"
}

// ErrWide is the error for a row of more than Options.MaxFields.
var ErrWide = errors.New("the row has too many fields")

// ErrEmpty is the error for a text that has neither header nor rows.
var ErrEmpty = errors.New("has no rows")

var excelSeparator = regexp.MustCompile(`^"?sep=([\t -~])"?[,;\t]*$`)

// Detect finds the layout of a table from its start: whole lines, the last of
// them ended by a line feed.
func Detect(text []byte, opts Options) (*Layout, error) {
	t := &detector{Options: opts, text: text}
	t.base = Dialect{delimiter: none, quotes: !opts.NoQuotes, ragged: opts.Ragged, grid: opts.Grid, comment: opts.Comment, maxFields: opts.MaxFields, footerLines: opts.FooterLines}
	if opts.Comment == "" && !opts.NoComments {
		t.base.comment, t.base.guessedComment, t.base.hashData = "#", true, true
	}
	if opts.FooterLines != nil && opts.Whole {
		text = text[:t.base.FindFooter(text).Start]
		t.text = text
	}
	line, next := lineAt(text, 0)
	if m := excelSeparator.FindSubmatch(line); m != nil {
		if t.start = next; t.Delimiter == 0 {
			t.Delimiter = m[1][0]
		}
	}
	if t.logger = loggerBanner.Match(line) && t.Header != WithoutHeader; t.logger {
		t.start = next
	}
	s, err := t.chooseDialect()
	if err != nil {
		return nil, err
	}
	if s.isTooWide() {
		return nil, ErrWide
	}
	// Before numbers, "#" can only comment a row out.
	if s.dialect.hashData && s.share(func(r row) bool { return len(r.cells) > 0 && value.Is(r.cells[0]) }) > 0 {
		s.dialect.hashData = false
		s = readSample(s.dialect, text, s.rows[0].start)
	}
	if len(s.rows) == 0 {
		return nil, ErrEmpty
	}
	if kinds := kindsOf(s); kinds != nil && t.Header != WithHeader {
		return layOutKinds(s, kinds), nil
	}
	return t.layOut(s), nil
}

type detector struct {
	Options
	text  []byte
	start int
	base  Dialect
	notes []Note
	// splitNumber is the first of rows that were split though each may be a number.
	splitNumber    *row
	logger         bool // the text has a data logger's banner
	doubtfulHeader bool
}

func (t *detector) delimitedBy(delimiter byte) *sample {
	d := t.base
	d.delimiter = delimiter
	return readSample(d, t.text, t.start)
}

func (t *detector) alignedBy(a alignment) *sample {
	d := t.base
	d.alignment = a
	return readSample(d, t.text, t.start)
}

func (t *detector) chooseDialect() (*sample, error) {
	if t.Delimiter != 0 {
		return t.delimitedBy(t.Delimiter), nil
	}
	words := t.alignedBy(byWords)
	if t.Aligned {
		return t.chooseAlignment(words), nil
	}
	lines := t.delimitedBy(none)
	if one, err := t.isOneColumn(lines); one || err != nil {
		return lines, err
	}
	if t.isOneColumnOfMeasures(lines) {
		return lines, nil
	}
	best := t.bestDelimiter()
	aligned := words.share(func(r row) bool { return len(r.cells) > 1 }) > 0.5
	switch {
	case best == nil && words.isTooWide():
		return words, nil
	case best == nil && aligned:
		return t.chooseAlignment(words), nil
	case best == nil:
		return lines, nil
	case !aligned:
		return best, nil
	}
	switch c := best.dialect.delimiter; {
	case best.regularity() == 1 && len(words.rows[0].cells) != words.width && best.hasNamedMeasures():
		return best, nil
	case c == ',' && words.inNumbers(c) && words.regularity() >= best.regularity(),
		c == '\t' && words.regularity() == 1 && best.regularity() < 1 && !slices.Contains(kindsOf(best), gatlingRequest), // runs of tabs that align
		!slices.ContainsFunc(best.rows, row.hasNumber) && words.share(row.hasNumber) > 0.5 &&
			(words.regularity() >= best.regularity() || words.inText(c)):
		return t.chooseAlignment(words), nil
	}
	return best, nil
}

// gatlingRequest tags rows that have empty fields, so that they may have as many words as
// the others. Other tags may as well be names that tabs pad.
const gatlingRequest = "REQUEST"

const usualDelimiters = "\t;|,"

// bestDelimiter returns the sample that is most regular, then has most numbers,
// or nil if no delimiter makes a table.
func (t *detector) bestDelimiter() (best *sample) {
	for _, c := range []byte(usualDelimiters) {
		if bytes.IndexByte(t.text, c) < 0 {
			continue
		}
		s := t.delimitedBy(c)
		split := func(r row) bool { return len(r.cells) != 1 }
		if n := len(s.rows); n == 0 || s.width < 2 && s.share(split) < 0.5 {
			continue
		}
		if best == nil || s.score() > best.score() || s.score() == best.score() && s.numbers() > best.numbers() {
			best = s
		}
	}
	return best
}

// score rates a delimiter. That it splits the rows at all counts most, so that
// a few ragged ones do not hand the table to a rival that misses the header.
func (s *sample) score() float64 {
	return 2*s.share(func(r row) bool { return len(r.cells) > 1 }) + s.regularity()
}

var thousands = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?$`)

// isOneColumn reports whether each line is a number. The hard cases are those
// where a comma or a space could also part two numbers.
func (t *detector) isOneColumn(lines *sample) (bool, error) {
	first := slices.IndexFunc(lines.rows, row.hasNumber)
	if first < 0 {
		return false, nil
	}
	body := lines.rows[first:]
	numbers := slices.DeleteFunc(slices.Clone(body), func(r row) bool { return !r.hasNumber() })
	for _, c := range []byte(", ") {
		d := t.base
		d.delimiter = c
		pieces := func(r row) int { return len(d.cellsOf(bytes.TrimSpace(r.line))) }
		n := pieces(numbers[0])
		split := count(numbers, func(r row) bool { return pieces(r) > 1 })
		switch {
		case split == 0 || c == ' ' && !slices.ContainsFunc(numbers, func(r row) bool { return spacedDigits.Match(r.line) }):
			continue
		case first > 0 && c == ',': // a header or title settles it
			return pieces(lines.rows[first-1]) == 1 && t.mostlyNumbers(body), nil
		case slices.ContainsFunc(body, func(r row) bool { return pieces(r) > 1 && !r.hasNumber() }):
			return false, nil
		case first > 0 && pieces(lines.rows[first-1]) == 1:
			return true, nil
		case c == ',' && t.Decimal == value.LikelyPoint && slices.ContainsFunc(numbers, func(r row) bool { return leadingZero.Match(r.line) }):
			return true, nil
		case t.Decimal != value.LikelyPoint:
			style := value.Style{Mark: t.Decimal}
			return !slices.ContainsFunc(numbers, func(r row) bool {
				_, _, err := style.Parse(r.cells[0])
				return errors.Is(err, value.ErrOtherMark)
			}), nil
		case c == ',' && count(numbers, func(r row) bool { return thousands.Match(r.line) }) == len(numbers) &&
			count(numbers, func(r row) bool { return pieces(r) == n }) == len(numbers):
			return false, &AmbiguityError{Offset: numbers[0].start, Line: string(numbers[0].line)}
		case count(numbers, func(r row) bool { return pieces(r) == n }) == len(numbers):
			t.splitNumber = &numbers[0]
			return false, nil
		}
	}
	return t.mostlyNumbers(body), nil
}

var (
	spacedDigits = regexp.MustCompile(`\d \d`)
	// leadingZero matches a number whose decimals nobody would write as a field.
	leadingZero = regexp.MustCompile(`^\s*[-+]?(0,0\d+|\d+,0\d{3,}|\d{4,},0\d\d)\s*$`)
)

// isOneColumnOfMeasures reports whether the lines are sizes or clocks that hold
// spaces or commas, below a name if they have one. Sizes in one unit without a
// name are as well read as numbers beside their unit.
func (t *detector) isOneColumnOfMeasures(lines *sample) bool {
	if len(lines.rows) < 2 || len(lines.rows[0].cells) == 0 {
		return false
	}
	isClock := func(r row) bool { return len(r.cells) > 0 && value.IsDayClock(r.cells[0]) }
	isSize := func(r row) bool {
		return len(r.cells) > 0 && value.IsSize(r.cells[0]) && !bytes.Contains(r.line, []byte{'\t'})
	}
	first, body := lines.rows[0], lines.rows[1:]
	named := !isSize(first) && !bytes.ContainsAny(first.cells[0], " \t,;|")
	plain := func(r row) bool { return len(r.cells) > 0 && !bytes.ContainsAny(r.cells[0], " \t;|") }
	fits := func(measure func(row) bool) bool {
		return slices.ContainsFunc(body, measure) && !slices.ContainsFunc(body, func(r row) bool { return !measure(r) && !plain(r) })
	}
	return (named || isClock(first)) && fits(isClock) || named && fits(isSize)
}

func (t *detector) mostlyNumbers(rows []row) bool {
	text := count(rows, func(r row) bool { return len(r.cells) == 0 || t.classify(r.cells[0]) > placeholder })
	return count(rows, row.hasNumber) >= text
}

func (t *detector) note(r row, text string) {
	t.notes = append(t.notes, Note{Offset: r.start, Text: text})
}

// chooseAlignment takes the simplest way of splitting under which the rows,
// and the header if there is one, have the same width.
func (t *detector) chooseAlignment(words *sample) *sample {
	// The table starts with the last line before the first that has a number,
	// unless that line stands apart.
	top := slices.IndexFunc(words.rows, func(r row) bool { return r.hasNumber() && 2*len(r.cells) > words.width })
	hasHeader := top > 0 && !words.rows[top].afterBlank
	if hasHeader || top < 0 {
		top = max(0, top-1)
	}
	even := func(s *sample) bool {
		return s.width > 1 && len(s.rows) > top && !slices.ContainsFunc(s.rows[top:], func(r row) bool { return len(r.cells) != s.width })
	}
	if len(words.rows) == 0 || even(words) || t.Ragged || hasHeader && isRTable(&words.dialect, words.rows[top], words.rows[top+1:]) {
		return words
	}
	for _, a := range []alignment{byGaps, withTimes} {
		if s := t.alignedBy(a); even(s) {
			return s
		}
	}
	if !hasHeader {
		return words
	}
	header, body := words.rows[top], words.rows[top+1:]
	var lines [][]byte
	for _, r := range words.rows[top:] {
		lines = append(lines, plainSpaces(r.line))
	}
	d := t.base
	if d.extents = findExtents(lines); d.extents != nil {
		d.alignment = byPosition
		if s := readSample(d, t.text, header.start); s.share(row.hasNumber) > 0 {
			if top > 0 {
				t.note(words.rows[0], skippedTitles(top))
			}
			return s
		}
	}
	n := len(header.cells)
	if n > 1 && !slices.ContainsFunc(body, func(r row) bool { return len(r.cells) < n || value.Is(r.cells[n-1]) }) {
		d.alignment, d.width, d.stride = withTail, n, n
		return readSample(d, t.text, t.start)
	}
	return words
}
