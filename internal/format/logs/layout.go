package logs

import (
	"slices"
	"strconv"

	"github.com/softheap/softheap/internal/format/jsonrows"
	"github.com/softheap/softheap/internal/value"
)

// Options are what the user has said of a log.
type Options struct {
	Comment string // the prefix of comment lines, if any
	// NumberedLines says that # before a digit starts no comment, as in the output of docker build.
	NumberedLines bool
	Ragged        bool // words are counted in lines of any length
	// Pairs says that the text is to be read for key=value, whatever else it is.
	Pairs bool
	// Converts says that a unit is asked for, so that no number is left in its own.
	Converts bool
	// Listing changes which columns are spare, and nothing of how lines are read.
	Listing Listing
}

// Listing says whether a log's columns are listed by their names or their numbers.
type Listing uint8

// The listings.
const (
	// UsualListing is by numbers where the lines make a plain table of words, since
	// scripts count on those, and else by names.
	UsualListing Listing = iota
	ByName
	ByNumber
)

// ListingFor returns the listing that goes with a column's name or number.
func ListingFor(column string) Listing {
	if _, err := strconv.ParseUint(column, 10, 32); err == nil {
		return ByNumber
	}
	if column == "" || column[0] == '-' {
		return UsualListing
	}
	return ByName
}

func (l Listing) isByNumber(usually bool) bool { return l == ByNumber || l == UsualListing && usually }

// Layout is how the lines of one log are read.
type Layout struct {
	// Format names the kind of payload.
	Format string
	// Declared is set if the text or the user says what the format is, so that
	// no guess at a table should overrule it.
	Declared bool
	// Loose is set if all that is known of the text is that it has pairs or durations.
	Loose bool
	// Notes tell of other readings that come close.
	Notes []string
	// Columns starts with those that are named by their numbers, if there are any.
	Columns []Column
	// Numbered is how many those are.
	Numbered int
	// Even is set if every row of the sample has as many words.
	Even bool
	// SkipsLines is set if the sample has lines of other kinds, whose keys cannot be asked for.
	SkipsLines bool
	// NoRows is set if the sample has none.
	NoRows bool
	// First is the offset of the first row in the sample.
	First int

	envelopes []*envelope // from the outside in
	format    *format
	json      *jsonrows.Layout // of the objects that end lines, if any do
	opts      Options
	paired    bool // some line of the sample has a likely key
	width     int  // words in a row, or 0 if that may vary
}

// NamesColumns reports whether the text has headings, or is the results of a tool
// that names its units.
func (l *Layout) NamesColumns() bool {
	return l.Declared && (l.format.heading != nil || l.format.keyed && l.format.remembers)
}

// IsJSON reports whether most payloads are JSON.
func (l *Layout) IsJSON() bool { return l.Format == jsonPayload }

// RowsAreObjects reports whether the outermost envelope is a JSON object.
func (l *Layout) RowsAreObjects() bool { return l.path() != "" }

// ListsOf returns the arrays of a payload's JSON whose elements a column is read from,
// as jsonrows.Layout.ListsOf does.
func (l *Layout) ListsOf(column int, asNumber bool) []string {
	if c := &l.Columns[column]; c.kind == jsonColumn {
		return l.json.ListsOf(c.index, asNumber)
	}
	return nil
}

// HoldsArrays reports whether the sample has an array of JSON in a column.
func (l *Layout) HoldsArrays(column int) bool {
	c := &l.Columns[column]
	return c.kind == jsonColumn && l.json.HoldsArrays(c.index)
}

// Layers names the envelopes, from the outside in.
func (l *Layout) Layers() []string {
	var names []string
	for _, e := range l.envelopes {
		names = append(names, e.name)
	}
	return names
}

// Column is a column of a log.
type Column struct {
	Name string
	// Spare is set if the column is read only when it is asked for.
	Spare bool
	// Same is the name of another column that always holds the same, if any.
	Same string
	// Label is the best name of a column that goes by its number, if it has one.
	Label string
	// Missing lists what the format writes for no value.
	Missing []string
	// Unit is the unit of time that the format gives bare numbers, if any.
	Unit value.TimeUnit
	// HidesUnit is set if reports leave that unit out, so that their CSV keeps its columns.
	HidesUnit bool
	// UsualUnit is the unit that follows all the numbers of the sample, and is left off them.
	UsualUnit value.Unit
	// UTC is set if its times are in UTC, though they do not say so.
	UTC bool
	// Lists is set if a cell may list a value for each attempt at a request.
	Lists bool
	// IsObject is set if its cells are JSON, though it is no key.
	IsObject bool
	// Caution is a note for whoever reads its numbers, to follow its name.
	Caution string

	kind  kind
	index int // of a field, a path of JSON, or a word: negative from the end
	key   key
	// within is the key whose pair a word is.
	within string
	// optional is set if it is left out unless the sample fills it, and its name is free.
	optional bool
}

// IsKey reports whether the column's name is from the text, and not from its format.
func (c *Column) IsKey() bool { return c.kind == keyColumn || c.kind == jsonColumn }

type kind uint8

const (
	fieldColumn kind = iota
	envelopeColumn
	keyColumn
	jsonColumn
	wordColumn
)

// key is the name of a value. The separator is that of a pair in free text.
type key struct {
	name      string
	separator byte
}

// The separators of keys that the sample lacks.
const (
	anySeparator = 0
	beforeNumber = 1 // the space before a bare number, as in "loss 0.5"
)

// takes reports whether the key is found before a separator.
func (k key) takes(separator byte) bool {
	return k.separator == separator || k.separator == anySeparator
}

// is reports whether a name before a separator is the key. The word before a duration
// may start a sentence, so its case does not matter.
func (k key) is(name []byte, separator byte) bool {
	if k.separator == afterWord {
		return separator == afterWord && equalFold(name, k.name)
	}
	return k.name == string(name) && k.takes(separator)
}

// field describes the column of a slot.
func field(name string, slot int) Column { return Column{Name: name, index: slot} }

// alias describes another name for a column.
func alias(name string, c Column) Column {
	if c.Same == "" {
		c.Same = c.Name
	}
	c.Name, c.Spare, c.HidesUnit = name, true, false
	return c
}

// spare marks a column that repeats part of another.
func spare(c Column) Column {
	c.Spare = true
	return c
}

// ifFound marks a column that only some logs of a format have.
func ifFound(c Column) Column {
	c.optional = true
	return spare(c)
}

// timer describes a field of bare numbers in a unit of time.
func timer(name string, slot int, unit value.TimeUnit, missing ...string) Column {
	return Column{Name: name, index: slot, Unit: unit, Missing: missing}
}

// add appends a column, and returns its index.
func (l *Layout) add(c Column) int {
	c.Missing = slices.Concat(c.Missing, l.format.missing)
	c.Lists = c.Lists || l.format.lists
	l.Columns = append(l.Columns, c)
	return len(l.Columns) - 1
}

func (l *Layout) find(name string) int {
	return slices.IndexFunc(l.Columns, func(c Column) bool { return c.Name == name })
}

// addAlias gives a column another name, if that is free.
func (l *Layout) addAlias(name, of string) {
	if i := l.find(of); i >= 0 && l.find(name) < 0 {
		l.Columns = append(l.Columns, alias(name, l.Columns[i]))
	}
}

// path returns what leads the names of the columns within the outermost envelope.
func (l *Layout) path() string {
	if len(l.envelopes) == 0 {
		return ""
	}
	return l.envelopes[0].path
}

// AddFromEnd makes a column of the nth word from the end of each line, and
// returns its index, or -1 if words have no numbers. If that word is a pair,
// the column is its value.
func (l *Layout) AddFromEnd(n int) int {
	if n > l.Numbered {
		return -1
	}
	c := l.Columns[l.Numbered-n]
	switch {
	case c.within != "":
		return l.find(c.within)
	case c.kind != wordColumn:
		return l.Numbered - n
	}
	c.Name, c.index = strconv.Itoa(-n), -n
	l.Columns = append(l.Columns, c)
	return len(l.Columns) - 1
}

// Following returns the column of the word after that of a column, or -1.
func (l *Layout) Following(column int) int {
	switch c := l.Columns[column]; {
	case c.kind != wordColumn || c.index == -1 || c.index == l.Numbered-1:
		return -1
	case c.index < 0:
		return l.AddFromEnd(-c.index - 1)
	}
	return column + 1
}
