package logs

import (
	"bytes"
	"slices"

	"github.com/softheap/softheap/internal/source"
	"github.com/softheap/softheap/internal/value"
)

// record is one line as a format parses it, and what is kept between lines.
type record struct {
	*format
	comment       string
	numberedLines bool // see Options

	// out is the chunk, and after it the lines and cells that had to be rewritten.
	// All spans are of it. What lies beyond kept lasts only until the next line.
	out  []byte
	kept int

	text      []byte // out, up to the end of the line
	lineStart int
	start     int // of the payload, within the envelopes

	layers     []layer
	outer      []value.Span // the fields of all the layers
	partial    bool         // the line is part of a longer one
	unfinished int          // lines of which only parts have come
	enveloped  bool         // the log has envelopes
	plain      bool         // lines are parsed where they lie, without envelopes

	slot         []value.Span // the fields
	wanted       uint64       // a bit for each field that is read; the others may be left unset
	fits         value.Span   // the line, if it fits a template
	expectedLine bool         // it fits none, but is one of those that the format writes around its rows
	tail         int          // where the fields of an access log end
	object       value.Span   // the JSON of the line

	keys     []key
	values   []value.Span // of the keys; the zero Span is that of an absent one
	found    []int        // the keys that the line has
	repeated []key        // that some line has had with two numbers
	// otherDuration is one that the line has elsewhere than in prose, as in a pair.
	otherDuration value.Span
	discovery

	index
	finders    []pairFinder
	seeksProse bool
	memory
	// packageOf and sharedName are what a scout knows of the names of Go benchmarks.
	packageOf  map[string]string
	sharedName string

	places   []int // of the keys in the heading above; nil until a row needs them
	scratch  []value.Span
	groups   []int  // of a pattern
	gathered []byte // the lines of a record
}

// discovery is what a record gathers only while it reads a sample.
type discovery struct {
	discovering bool         // every key that is met is added to the record's
	durations   int          // that the line has in prose
	bareKeys    []value.Span // the keys of the line that are no end of a longer one
}

// memory is what a format keeps of earlier lines for later rows.
type memory struct {
	above    *heading
	settings map[string]string
	requests map[string]railsRequest
}

// maxKeys bounds the keys that are discovered. Others can be asked for by name.
const maxKeys = 500

func newRecord(f *format, envelopes []*envelope, opts Options) *record {
	r := &record{format: f, slot: make([]value.Span, f.slots)}
	if f.opens == nil {
		r.comment, r.numberedLines = opts.Comment, opts.NumberedLines && f.heading == nil
	}
	r.enveloped = len(envelopes) > 0
	r.plain = !r.enveloped && !f.rewrites
	if !f.keepsColours {
		envelopes = withColours(envelopes)
	}
	r.addLayers(envelopes)
	return r
}

func (r *record) payload() []byte { return r.text[r.start:] }

func (r *record) wants(slot int) bool { return r.wanted>>slot&1 != 0 }

// want returns the index of a key, which it adds if need be.
func (r *record) want(k key) int {
	i := slices.Index(r.keys, k)
	if i < 0 {
		i, r.keys, r.values = len(r.keys), append(r.keys, k), append(r.values, value.Span{})
	}
	return i
}

// setValue gives the ith key its value, unless the line has done so already.
func (r *record) setValue(i int, v value.Span) {
	if r.values[i].End == 0 && v.End != 0 {
		r.values[i], r.found = v, append(r.found, i)
	}
}

// set is setValue for a key that is named.
func (r *record) set(name []byte, separator byte, v value.Span) {
	for i, k := range r.keys {
		if k.is(name, separator) {
			if r.discovering && r.values[i].End != 0 {
				r.noteRepeat(i, v)
			}
			r.setValue(i, v)
			return
		}
	}
	if r.discovering && len(r.keys) < maxKeys {
		r.setValue(r.want(key{string(name), separator}), v)
	}
}

// noteRepeat takes a further value that a line gives the ith key.
func (r *record) noteRepeat(i int, v value.Span) {
	first, second := r.values[i].Of(r.out), v.Of(r.out)
	if !slices.Contains(r.repeated, r.keys[i]) && !bytes.Equal(first, second) && isNumber(first) && isNumber(second) {
		r.repeated = append(r.repeated, r.keys[i])
	}
}

// cell returns a span that holds a text from elsewhere than the line.
func (r *record) cell(text string) value.Span {
	from := len(r.out)
	r.out = append(r.out, text...)
	return span(from, len(r.out))
}

// setLine makes a line the current one. Its end may be after carriage returns.
func (r *record) setLine(text []byte, start, end int) {
	for end > start && text[end-1] == '\r' {
		end--
	}
	r.text, r.lineStart, r.start = text[:end], start, start
}

// restart begins on a text that starts with a chunk. The record may append to it.
func (r *record) restart(text []byte) {
	r.out, r.kept, r.windowEnd = text, len(text), 0
}

// read parses the record at pos, and returns where the next one starts. Between
// two calls of restart, it is given the lines of one chunk in order.
func (r *record) read(chunk []byte, pos int) (next int, err error) {
	for _, i := range r.found {
		r.values[i] = value.Span{}
	}
	r.found = r.found[:0]
	if !r.plain {
		return r.readLayers(chunk, pos)
	}
	if pos >= r.windowEnd {
		r.indexWindow(chunk, pos)
	}
	end := min(int(r.lineEnds.at[r.lineEnds.i]), len(chunk))
	if end < len(chunk) && chunk[end] == escape {
		next, err = r.readLayers(chunk, pos)
		r.windowEnd = 0
		return next, err
	}
	r.lineEnds.i++
	r.setLine(chunk, pos, end)
	if r.mayBeNoRow(chunk[pos]) && r.isBlankOrComment() {
		return end + 1, r.passOver()
	}
	return end + 1, r.parse(r)
}

// readLayers is read for lines that have envelopes, or that may be rewritten.
func (r *record) readLayers(chunk []byte, pos int) (next int, err error) {
	r.out = r.out[:r.kept]
	end := indexFrom(chunk, pos, '\n')
	next = end + 1
	r.setLine(chunk, pos, end)
	if r.mayBeNoRow(chunk[pos]) && r.isBlankOrComment() {
		return next, r.passOver()
	}
	if !r.peelLayers() {
		return next, errNoRow
	}
	if r.anchored && skipSpace(r.text, r.start) == len(r.text) {
		return next, r.passOver()
	}
	if r.opens != nil && r.opensRecord() {
		next = r.gatherRecord(chunk, next)
	}
	if len(r.text) > len(chunk) {
		r.indexLine()
	} else if pos >= r.windowEnd {
		r.indexWindow(chunk, pos)
	}
	return next, r.parse(r)
}

func (r *record) mayBeNoRow(first byte) bool {
	return first <= '#' || first == source.BOM[0] || r.comment != "" && first == r.comment[0]
}

func (r *record) skipByteOrderMark() {
	if hasPrefixAt(r.text, r.start, source.BOM) {
		r.start += len(source.BOM)
	}
}

func (r *record) isBlankOrComment() bool {
	r.skipByteOrderMark()
	r.lineStart = r.start
	line := bytes.Trim(r.payload(), " \t\x00\x1a")
	if r.numberedLines && len(line) > 1 && line[0] == '#' && isDigit(line[1]) {
		return false
	}
	return len(line) == 0 || r.comment != "" && bytes.HasPrefix(line, []byte(r.comment))
}

// passOver takes a blank line or a comment, which may still be a heading.
func (r *record) passOver() error {
	if r.heading != nil {
		r.takeHeading()
	}
	return errNoRow
}
