package logs

import (
	"errors"

	"github.com/softheap/softheap/internal/value"
)

// format is how one kind of payload is parsed.
type format struct {
	name   string
	others string // what the lines are that it passes over
	// resembles, if set, is in such of those lines as look like rows.
	resembles string
	// parse finds the fields and keys of a payload. It returns errOther or errNoRow
	// for one that is not a row, and any other error for a malformed row.
	parse func(r *record) error
	// confirm, if set, has a closer look at a row that is to tell the format.
	confirm  func(r *record) bool
	byQuotes bool // parse goes by the index of quotes
	anchored bool // parse must know where the payload starts
	// wholeLine is set if even its fields are found in spite of any prefix.
	wholeLine    bool
	keepsColours bool // unless they are one of the log's envelopes
	rewrites     bool // parse makes cells that are not in the line
	remembers    bool // and takes them from earlier lines
	// opens lists how the first lines of a record start, if a record has several.
	opens []string
	// endsOpening starts a line that comes after all of those.
	endsOpening string

	fields     []Column
	lastFields []Column    // are listed after the keys
	aliases    [][2]string // a name, and the column that gets it if no other has it
	slots      int         // how many fields parse sets
	missing    []string    // in any column
	lists      bool        // any cell may be one
	utc        bool        // is the zone of its times

	// keyed is set if a line without the wanted keys is not a row, and expected if
	// such lines are not worth a note.
	keyed, expected bool
	// open is set if parse takes every line, and says which fit. The others are
	// rows only for the sake of their keys.
	open       bool
	units      map[string]value.TimeUnit // of keys
	hasPairs   bool                      // parse calls findPairs
	earlyPairs bool                      // also for what comes before the fields
	strict     bool                      // only space parts one pair from the next
	hasProse   bool                      // durations after a word are pairs too
	hasJSON    bool                      // parse looks for an object
	habits

	// words splits a line into its numbered columns. It is nil if the numbers
	// are those of the named columns.
	words      wordSplitter
	joins      bool // words is joinedWords
	fixedWords bool // a line's further words never shift the earlier ones
	// withinWords is set if the figures of interest are no words of their own.
	withinWords bool

	// heading returns the names that a line gives to the rows below it, or nil.
	// Only lines that start with headingStart are tried, unless that is 0.
	heading      func(line []byte) *heading
	headingStart byte
}

// habits are what a sample has shown of how one log writes its keys.
type habits struct {
	// wholeKeys are not found at the end of longer ones, as Duration is in Init Duration.
	wholeKeys map[string]bool
	// longerKeys lists, for a key of several words, the other keys that end in it.
	longerKeys map[string][]string
	// usualUnits are left off the values of their keys.
	usualUnits map[key]string
	// timesRequests is set if only the lines of requests have the column of any duration.
	timesRequests bool
}

var (
	errOther = errors.New("the line is of another kind") // and is counted
	errNoRow = errors.New("the line only introduces rows")
)

// clone returns a copy that a detector may adjust to a file.
func (f format) clone() *format { return &f }

// isRow reports whether the line that was parsed is one of the format's own.
func (r *record) isRow() bool { return !r.open || r.fits.End > 0 }
