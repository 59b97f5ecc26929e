package logs

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// Syntax is a Layout as one scan reads it, and what that scan has met.
type Syntax struct {
	layout   *Layout
	numbers  []int    // the columns that are read as numbers
	measured []int    // those that make a line a row
	lists    []string // the arrays of JSON whose elements are the rows
	ragged   bool
	lenient  bool // any line that has a cell is a row

	// scout reads each chunk before the splitters do, if rows depend on the lines above them.
	scout *record

	mu           sync.Mutex
	total        counts
	columnsRead  []int
	seen         map[int]bool // the columns of keys that some row had
	keysRepeated map[key]bool
	otherForm    string // a measured name and its number, from a skipped line
	lookalike    string // a skipped line that looks like a row
}

// counts are of lines.
type counts struct {
	rows       int64
	others     int64 // of another kind
	lookalikes int64 // those of them that look like rows
	keyless    int64 // without the wanted keys
	otherForms int64 // those and others that have a wanted name in another form
	namesakes  int64 // with a pair named duration that is not the column of that name
	uneven     int64 // rows that have not the usual number of words
	unfinished int64 // partial lines that nothing completes
}

func (c *counts) add(more counts) {
	c.rows += more.rows
	c.others += more.others
	c.lookalikes += more.lookalikes
	c.keyless += more.keyless
	c.otherForms += more.otherForms
	c.namesakes += more.namesakes
	c.uneven += more.uneven
	c.unfinished += more.unfinished
}

// Syntax returns the syntax for one scan, which reads some columns as numbers.
// Where a format goes by keys, a row has one of those that are its values, or if
// none is said to be, one of any.
func (l *Layout) Syntax(numbers, values []int) *Syntax {
	if values == nil {
		values = numbers
	}
	return &Syntax{layout: l, numbers: numbers, measured: values, ragged: l.opts.Ragged, seen: map[int]bool{}, keysRepeated: map[key]bool{}}
}

// Lenient returns a syntax that takes rows of any width.
func (l *Layout) Lenient() *Syntax {
	return &Syntax{layout: l, ragged: true, lenient: true, seen: map[int]bool{}, keysRepeated: map[key]bool{}}
}

// ForElements makes a row of each element of some arrays, as ListsOf returns them.
func (s *Syntax) ForElements(lists []string) *Syntax {
	s.lists = lists
	return s
}

// Rows returns how many rows were read.
func (s *Syntax) Rows() int64 { return s.total.rows }

// Lacks reports whether a column is that of a key which no row had.
func (s *Syntax) Lacks(column int) bool {
	c := &s.layout.Columns[column]
	return c.kind == keyColumn && !s.seen[column] || c.kind == jsonColumn && !s.layout.json.Seen(c.index)
}

// Err refuses the durations in prose if a pair has their column's name, which it
// would have taken had it been in the sample, or given to AddPair.
func (s *Syntax) Err() error {
	if s.total.namesakes == 0 {
		return nil
	}
	return fmt.Errorf(`"duration" may be the durations among the words of the first lines, or a pair that %d later lines have: `+
		`name the word before such a duration, as in {Columns: took}, or read the pair with {Pattern}, as in 'duration[=:] ?"?([0-9.]+\pL*)'`, s.total.namesakes)
}

// Notes tell of the lines that were skipped or may be misread.
func (s *Syntax) Notes() (notes []string) {
	f, total := s.layout.format, s.total
	notef := func(format string, args ...any) { notes = append(notes, fmt.Sprintf(format, args...)) }
	if total.others > 0 {
		notef("lines skipped as %s: %d", f.others, total.others)
	}
	if total.lookalikes > 0 {
		notef("skipped lines that look like rows, but do not fit the format (%s): %d, such as %q; {LogFormat} or {Pattern} describes another",
			f.name, total.lookalikes, s.lookalike)
	}
	if total.keyless > 0 && !f.expected {
		var names []string
		for _, column := range s.measured {
			names = append(names, strconv.Quote(s.layout.Columns[column].Name))
		}
		notef("lines skipped for having no %s: %d", strings.Join(names, " or "), total.keyless)
	}
	if total.otherForms > 0 {
		notef("skipped lines that may have the value in another form: %d, such as %q; {Pattern} reads any form", total.otherForms, s.otherForm)
	}
	for _, column := range s.measured {
		if c := &s.layout.Columns[column]; c.kind == keyColumn && c.Caution == "" && s.keysRepeated[c.key] {
			notef("column %q %s", c.Name, comesTwice)
		}
	}
	if total.uneven > 0 {
		notef("rows that have not the usual %d fields, so that a number may choose another field in them: %d", s.layout.width, total.uneven)
	}
	if total.unfinished > 0 {
		notef("partial lines skipped because their end is missing, or is over %d KiB later: %d", maxPartGap>>10, total.unfinished)
	}
	if s.scout != nil && s.scout.sharedName != "" && !slices.Contains(s.columnsRead, s.layout.find("pkg")) {
		notef("several packages have a benchmark named %s; {By: pkg,name} keeps them apart", s.scout.sharedName)
	}
	return notes
}

// follow returns what the chunks before one have left in memory. It sees each in order.
func (s *Syntax) follow(chunk []byte) memory {
	l := s.layout
	if s.scout == nil {
		s.scout = newRecord(l.format, l.envelopes, l.opts)
		s.scout.packageOf = map[string]string{}
	}
	r := s.scout
	before := memory{r.above, maps.Clone(r.settings), maps.Clone(r.requests)}
	if r.plain { // only a heading can matter
		if h := r.lastHeading(chunk); h != nil {
			r.above = h
		}
		return before
	}
	r.restart(slices.Clip(chunk))
	for pos := 0; pos < len(chunk); {
		pos, _ = r.read(chunk, pos) // a splitter meets the error again
	}
	r.dropParts()
	return before
}
