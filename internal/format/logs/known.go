package logs

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/softheap/softheap/internal/value"
)

// Known is the record of a format that is known by name. To add a format, add one
// to a list in a file catalog_*.go, and run this package's tests with -update,
// which rewrites the manual's table.
type Known struct {
	Name  string // by which it is asked for
	Title string
	Link  string // to its maker's description
	// Duration is the column that times the whole request or statement, if any. It
	// gets the name duration too.
	Duration string

	// sign is in each of its lines, or in its heading. Several are parted by ||. It
	// spares trying the format.
	sign string
	// resembles is in the lines that look like rows, if the first sign is in others too.
	resembles string
	// templates are the forms of a row, of which the first that fits counts. Fields
	// are written ${name} for a word or ${name:shape}; see fieldShapes. The name _
	// makes no column. A space stands for any spaces and tabs.
	templates []string
	// accepts, if set, has a closer look at a payload that fits, and at its duration.
	accepts func(before, duration []byte) bool
	// tails are templates for what follows an access log's own fields.
	tails []string
	// parser reads the format where templates cannot, or would be too slow.
	parser *format
	// general is set if its rows may well be those of another format.
	general bool

	rowsAre string // what its rows are, if not requests
	aliases string // as in "name=column other=column"
	units   map[string]value.TimeUnit
	utc     bool // is the zone of stamps that have none
	// pairs says that a row has pairs too, which are shown with its fields.
	pairs bool
	// indents says that a line that starts with a tab goes on with the one above, and is no row.
	indents bool
	words   wordSplitter // if spaces are not what parts its numbered columns

	samples []example

	once     sync.Once
	compiled *format
}

// example is some lines of a format, and every field of their last row as
// "name=value", parted by semicolons and spaces. No two values are the same.
type example struct{ text, fields string }

var catalog = slices.Concat(webServers, proxies, cloudServices, frameworks, databases, tools)

// Catalog returns the known formats.
func Catalog() []*Known { return slices.Clone(catalog) }

// Named returns the format that has a name, or nil.
func Named(name string) *Known {
	if i := slices.IndexFunc(catalog, func(k *Known) bool { return k.Name == name }); i >= 0 {
		return catalog[i]
	}
	return nil
}

// Detect returns the layout of a log in the format, within whatever envelopes the
// sample shows.
func (k *Known) Detect(sample []byte, opts Options) *Layout {
	d := newDetector(sample, opts)
	var l *Layout
	if k.byHeading() {
		l = d.readUnderHeadings(k)
	} else {
		unsigned := &Known{parser: k.format().clone()}
		unsigned.parser.confirm = nil
		l = readSample(k.format(), d.bestReading(unsigned).envelopes, d.sample, opts).layOut()
	}
	l.Declared = true
	return l
}

func (k *Known) byHeading() bool { return k.parser != nil && k.parser.heading != nil }

func (k *Known) signs(text *countedText) bool {
	for sign := range strings.SplitSeq(k.sign, "||") {
		if text.contains(sign) {
			return true
		}
	}
	return false
}

// declares reports whether rows within some envelopes cannot be the cells of a table.
func (k *Known) declares(envelopes []*envelope) bool {
	if slices.ContainsFunc(envelopes, isCertain) {
		return true
	}
	f := k.format()
	leadsWithText := k.templates != nil && strings.HasPrefix(k.templates[0], "${_:text}")
	return f.open && !leadsWithText || f.rewrites
}

func (k *Known) format() *format {
	k.once.Do(func() { k.compiled = k.compile() })
	return k.compiled
}

func (k *Known) compile() *format {
	var f *format
	switch {
	case k.tails != nil:
		f = extendAccess(k.tails)
	case k.templates != nil:
		f = k.compileTemplates()
	default:
		f = k.parser.clone()
	}
	if k.Title != "" {
		f.name = k.Title
	}
	if k.rowsAre != "" {
		f.others = "not " + k.rowsAre
	}
	if k.words != nil {
		f.words, f.joins = k.words, false
	}
	if k.templates != nil {
		f.resembles, _, _ = strings.Cut(cmp.Or(k.resembles, k.sign), "||")
	}
	f.utc = f.utc || k.utc
	if k.units != nil {
		f.units = maps.Clone(k.units)
	}
	f.aliases = slices.Clone(f.aliases)
	if k.Duration != "" {
		f.aliases = append(f.aliases, [2]string{"duration", k.Duration})
	}
	for pair := range strings.FieldsSeq(k.aliases) {
		name, column, _ := strings.Cut(pair, "=")
		f.aliases = append(f.aliases, [2]string{name, column})
	}
	return f
}
