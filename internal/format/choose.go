package format

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/softheap/softheap/internal/format/delimited"
	"github.com/softheap/softheap/internal/format/logs"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/value"
)

// rivals are two readings of one text, such as CSV with a column of messages. The
// choice is made from the bytes and the options alone. It leans to the table, since
// a name is still found among the pairs in a table's cells.
type rivals struct {
	table  *delimited.Layout
	log    *logs.Layout
	sample []byte
}

// most is the confidence from which a reading explains a text.
const most = 0.5

// prefersTable goes through the evidence, the strongest first.
func (r rivals) prefersTable() bool {
	table, log := r.table, r.log
	switch {
	case !table.Aligned() && r.fitsFewRows() && (!table.Numeric || r.hasRealHeader() && r.logConfidence(r.sample) >= most):
		return false // its delimiter is only the punctuation of some messages
	case log.Loose && (r.losesRows() || r.cutsMessages()):
		return false
	case r.hasRealHeader():
		return table.Plain || !table.Aligned() || table.Numeric && r.logConfidence(r.sample) < most
	case log.Loose && log.First < table.Start && r.logConfidence(r.sample) >= most:
		return false // the table would take lines of the log for its title or header
	case log.Loose && !table.Aligned():
		return table.Numeric
	}
	// A log that is a plain table of words has that table's columns too.
	sameColumns := table.Words() && log.Even
	return table.Plain && (!table.Aligned() || log.Loose && !sameColumns)
}

// fitsFewRows reports whether most lines are malformed as rows of the table. A row of
// many lines in quotes would pass for that.
func (r rivals) fitsFewRows() bool {
	hasLongRows := r.table.Names != nil && !r.table.RowsAreLines(r.sample[r.table.Start:])
	return !hasLongRows && tableConfidence(r.table, r.sample) < most
}

// hasRealHeader reports whether the table has a header that is no line of the log.
func (r rivals) hasRealHeader() bool {
	table := r.table
	switch {
	case table.Names == nil || table.DoubtfulHeader:
		return false
	case r.log.First >= table.Start:
		return true
	case table.Aligned(): // any message among the lines of a log may pass for its header
		return table.Numeric && r.logConfidence(r.sample[table.Top:]) < most
	}
	// Details above a header may pass for a log.
	header := r.sample[table.Top:table.Start]
	return r.logConfidence(header) == 0 || r.log.Loose && !logText.Match(header)
}

// logText matches a pair or a time of day, which no header has.
var logText = regexp.MustCompile(`=|[A-Za-z']: ?\d|\d:\d\d:\d\d`)

// isClose reports whether a table that has lost explains the text about as well.
func (r rivals) isClose() bool {
	table := r.table
	isMoreThanWords := table.Names != nil && !table.DoubtfulHeader || !table.Aligned()
	return r.log.Loose && table.Numeric && isMoreThanWords && tableConfidence(table, r.sample) >= r.logConfidence(r.sample)
}

func (r rivals) logConfidence(lines []byte) float64 { return logConfidence(r.log, lines) }

// logConfidence returns the share of some lines that are rows of a log. If all that
// makes it one is its pairs, a row has one.
func logConfidence(log *logs.Layout, lines []byte) float64 {
	var keys []int
	for i, c := range log.Columns {
		if log.Loose && c.IsKey() {
			keys = append(keys, i)
		}
	}
	return shareOfRows(log.Lenient(), keys, lines)
}

// tableConfidence returns the share of the lines below a table's header that are
// well-formed rows.
func tableConfidence(table *delimited.Layout, sample []byte) float64 {
	return shareOfRows(table.Syntax(nil), nil, sample[table.Start:])
}

// shareOfRows returns the share of the first lines of a text, blank ones aside, that
// a syntax takes as rows. If columns are given, a row must have a cell in one.
func shareOfRows(syntax textscan.Syntax, columns []int, text []byte) float64 {
	const enough = 500
	lines, length := 0, 0
	for line := range bytes.Lines(text) {
		if lines == enough {
			break
		}
		if len(value.Trim(line)) > 0 {
			lines++
		}
		length += len(line)
	}
	text = slices.Clip(text[:length])

	splitter := syntax.NewSplitter(columns)
	var b textscan.Rows
	rows := 0
	for pos := 0; pos < len(text); {
		b.Reset(text, len(columns))
		pos, _ = splitter.Split(&b, pos)
		for row := range b.Starts {
			hasCell := func(cells []value.Span) bool { return row < len(cells) && cells[row].End > cells[row].Start }
			if columns == nil || slices.ContainsFunc(b.Columns, hasCell) {
				rows++
			}
		}
	}
	return float64(rows) / float64(max(1, lines))
}

// cutsMessages reports whether a table with faults or no numbers starts, below a banner, with a
// stamped message, so that its delimiter is only punctuation.
func (r rivals) cutsMessages() bool {
	return !r.table.Aligned() && !r.table.Plain && r.table.Top > 0 && logs.StartsWithMessage(r.sample[r.table.Top:])
}

// losesRows reports whether the table takes rows of the log for titles: above it stand
// several lines with a key that its own lines have too, or that it has no other use for,
// being malformed. A sound table with a header is spared that doubt.
func (r rivals) losesRows() bool {
	const several = 3
	table := r.table
	titles := r.sample[:table.Start]
	if table.Plain && table.Names != nil && !table.DoubtfulHeader || textscan.CountLines(titles) < several {
		return false
	}
	above, below := r.log.KeysWithNumbers(titles), r.log.KeysWithNumbers(r.sample[table.Start:])
	for name, lines := range above {
		if lines >= several && (!table.Plain || below[name] > 0) {
			return true
		}
	}
	return false
}

// sparseLog returns the layout of a text in which a few lines have pairs, if it makes
// a poor table and no option says that it is one. The table may be nil.
func (f *File) sparseLog(sample []byte, table *delimited.Layout) *logs.Layout {
	told := f.opts.Delimited
	if f.opts.Format != DetectFormat || told.Header == delimited.WithHeader || told.NoQuotes {
		return nil
	}
	r := rivals{table: table, sample: sample}
	if table != nil && table.Aligned() && !table.Plain && !f.opts.SkipInvalid && (table.DoubtfulHeader || r.fitsFewRows()) {
		return logs.DetectMessages(sample, f.logOptions())
	}
	if table == nil || r.isPoorTable(f.opts.SkipInvalid) {
		return logs.DetectSparse(sample, f.logOptions())
	}
	if table.Top == 0 || f.opts.SkipInvalid || told.Ragged {
		return nil
	}
	if r.log = logs.DetectSparse(sample, f.logOptions()); r.log != nil && r.losesRows() {
		return r.log
	}
	return nil
}

// isPoorTable reports whether any log would explain the text better.
func (r rivals) isPoorTable(skipsInvalid bool) bool {
	table := r.table
	switch {
	case !table.Aligned() && table.Columns > 1:
		return !table.Numeric && r.fitsFewRows() || r.cutsMessages()
	case !table.Numeric:
		return true
	case table.Plain || skipsInvalid || table.Columns == 1:
		return false
	}
	return table.Names == nil || r.fitsFewRows()
}
