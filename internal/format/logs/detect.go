package logs

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// A format is told by this many lines at the start of a text.
const sampleLines = 500

// detector is a sample, and what lies within the envelopes of its first lines.
type detector struct {
	sample    []byte
	opts      Options
	wrappings []wrapping
	counted   []*countedText // of each wrapping
}

func newDetector(sample []byte, opts Options) *detector {
	sample = beforeLongLine(sample)
	d := &detector{sample: sample, opts: opts, wrappings: findWrappings(firstLines(sample, 4*sampleLines))}
	for _, w := range d.wrappings {
		d.counted = append(d.counted, countBytes(w.text))
	}
	return d
}

// Detect returns the layout of a log that starts with sample, which is whole
// lines. It returns nil if the text is no log, or if few of its lines show that.
func Detect(sample []byte, opts Options) *Layout {
	d := newDetector(sample, opts)
	if opts.Pairs || d.wrapsJSON() {
		return d.readText()
	}
	for _, detect := range []func() *Layout{d.detectDirectives, d.detectKnown, d.detectTables, d.detectText} {
		if l := detect(); l != nil {
			return l
		}
	}
	return nil
}

// DetectSparse is Detect for free text in which any line has a key with a number.
// It reads all the sample.
func DetectSparse(sample []byte, opts Options) *Layout {
	return newDetector(sample, opts).detectSparse()
}

func (d *detector) detectSparse() *Layout {
	l := d.readText()
	if !l.paired {
		return nil
	}
	return l
}

// DetectMessages is Detect for free text that need have no keys, but whose lines start
// with a time stamp or a level.
func DetectMessages(sample []byte, opts Options) *Layout {
	d := newDetector(sample, opts)
	if envelopes := d.innermost().envelopes; !hasField(envelopes, "time") && !hasField(envelopes, "level") || !areMessages(d.innermost().text) {
		return d.detectSparse()
	}
	return d.readText()
}

// StartsWithStamp reports whether the first line of a text does, as no JSON can.
func StartsWithStamp(text []byte) bool {
	line := firstLines(text, 1)
	start := skipSpace(line, 0)
	if hasPrefixAt(line, start, "[") {
		start++
	}
	return endOfStamp(line, start) > start || klog.wraps(line)
}

// maxLine is the longest line that a format is told by. Longer ones can be read.
const maxLine = 128 << 10

func beforeLongLine(sample []byte) []byte {
	for pos := 0; pos+maxLine < len(sample); {
		n := bytes.LastIndexByte(sample[pos:pos+maxLine], '\n') + 1
		if n == 0 {
			return sample[:pos]
		}
		pos += n
	}
	return sample
}

// firstLines returns the first n lines of a sample.
func firstLines(sample []byte, n int) []byte {
	end := 0
	for ; n > 0 && end < len(sample); n-- {
		end = indexFrom(sample, end, '\n') + 1
	}
	return sample[:min(end, len(sample))]
}

func (d *detector) innermost() wrapping { return d.wrappings[len(d.wrappings)-1] }

// wrapsJSON reports whether most payloads are JSON, whatever its strings look like.
func (d *detector) wrapsJSON() bool {
	w := d.innermost()
	start := firstLines(w.text, sampleLines)
	return len(w.envelopes) > 0 && 2*bytes.Count(start, []byte("\n{\"")) > bytes.Count(start, []byte{'\n'})
}

// startsWithHeader reports whether the first line has a time stamp that no delimiter
// sets off, or compose's prefix before a message, so that it is no table's first line.
func (d *detector) startsWithHeader() bool {
	envelopes := d.innermost().envelopes
	if i := slices.Index(envelopes, &compose); i >= 0 && areMessages(d.wrappings[i+1].text) {
		return true
	}
	return hasField(envelopes, "time") && StartsWithMessage(d.sample)
}

// StartsWithMessage reports whether the first line of a text has a time stamp that no
// delimiter sets off from what follows, unlike the header or a row of a table.
func StartsWithMessage(text []byte) bool {
	line := bytes.TrimSpace(firstLines(bytes.TrimLeft(text, "\r\n"), 1))
	stamp := firstStamp(line, 0)
	if stamp.End == 0 || bytes.ContainsAny(line[:stamp.Start], ",;|\t") {
		return false
	}
	rest := bytes.TrimLeft(line[stamp.End:], "] ")
	return len(rest) > 0 && bytes.IndexByte([]byte(",;|\t\""), rest[0]) < 0
}

// areMessages reports whether most lines have several words, and no bars between cells.
func areMessages(text []byte) bool {
	lines, messages := 0, 0
	for line := range bytes.Lines(firstLines(text, sampleLines)) {
		lines++
		if bytes.Count(bytes.TrimSpace(line), []byte{' '}) > 1 && !bytes.Contains(line, []byte(" | ")) {
			messages++
		}
	}
	return 2*messages > lines
}

// reading is how well a format reads the first lines within some envelopes.
type reading struct {
	envelopes    []*envelope
	rows, others int
	cells        int // that are filled
}

func (d *detector) try(f *format, w wrapping) reading {
	result := reading{envelopes: w.envelopes}
	r := newRecord(f, nil, d.opts)
	r.wanted = ^uint64(1<<httpSlots - 1)
	r.restart(slices.Clip(w.text))
	for pos := 0; pos < len(w.text); {
		var err error
		pos, err = r.read(w.text, pos)
		switch {
		case errors.Is(err, errNoRow), err == nil && r.expectedLine:
		case err != nil || !r.isRow() || f.confirm != nil && !f.confirm(r):
			result.others++
		default:
			result.rows++
			for _, c := range f.fields {
				if cell := r.slot[c.index]; c.Same == "" && cell.End > cell.Start && string(cell.Of(r.out)) != "-" {
					result.cells++
				}
			}
		}
	}
	return result
}

// bestReading peels as many envelopes as it can without losing a row or a cell.
func (d *detector) bestReading(k *Known) (best reading) {
	for i, w := range d.wrappings {
		if i > 0 && w.envelopes[i-1] == &leadingWord && best.rows > best.others {
			break
		}
		if !k.signs(d.counted[i]) {
			continue
		}
		next := d.try(k.format(), w)
		if next.rows > best.rows || next.rows > 0 && next.rows == best.rows && next.cells >= best.cells {
			best = next
		}
	}
	return best
}

// detectKnown takes the format that has most lines. A server's other messages
// may well outnumber them.
func (d *detector) detectKnown() *Layout {
	type candidate struct {
		*Known
		reading
	}
	var found []candidate
	for _, k := range catalog {
		if k.byHeading() {
			continue
		}
		if r := d.bestReading(k); r.rows > 0 && r.others <= k.format().mostOthers()*r.rows {
			found = append(found, candidate{k, r})
		}
	}
	// Words that were peeled off may be the first fields of another format.
	all := slices.Clone(found)
	found = slices.DeleteFunc(found, func(c candidate) bool {
		return slices.Contains(c.envelopes, &leadingWord) && slices.ContainsFunc(all, func(other candidate) bool {
			return !slices.Contains(other.envelopes, &leadingWord) && other.cells >= c.cells
		})
	})
	if len(found) == 0 {
		return nil
	}
	hasRequests := slices.ContainsFunc(found, func(c candidate) bool { return c.general })
	weight := func(c candidate) float64 {
		switch {
		case c.general: // it also takes the rows of a particular format
			return float64(c.rows)
		case c.rowsAre != "" && hasRequests: // which win over rows of another kind, such as a database's
			return -1 / float64(c.rows)
		}
		return float64(2*c.rows + 1)
	}
	slices.SortStableFunc(found, func(a, b candidate) int { return cmp.Or(cmp.Compare(weight(b), weight(a)), b.cells-a.cells) })
	best := found[0]
	l := readSample(best.format(), best.envelopes, d.sample, d.opts).layOut()
	l.Declared = best.declares(best.envelopes) || d.startsWithHeader()
	for _, other := range found[1:] {
		isOfRequests := best.rowsAre == ""
		overlaps := other.general && isOfRequests && (other.rows <= best.rows || best.format().byQuotes) || best.general && other.format().byQuotes
		if !overlaps && other.rows <= best.others && 10*other.rows >= best.rows {
			l.Notes = append(l.Notes, fmt.Sprintf("was read as %s, and also has lines of another format, which {Format: %s} reads", l.Format, other.Name))
		}
	}
	if objects := bytes.Count(d.innermost().text, []byte("\n{\"")); len(best.envelopes) > 0 && 10*objects >= best.rows {
		l.Notes = append(l.Notes, fmt.Sprintf("was read as %s, and also has lines of JSON, which {Format: logfmt} reads", l.Format))
	}
	return l
}

// mostOthers is how many lines of other kinds there may be for each row.
func (f *format) mostOthers() int {
	if f.open { // and so loses none of them
		return 200
	}
	return 20
}

// detectText wants keys in a third of the first lines, or envelopes that no table has.
func (d *detector) detectText() *Layout {
	envelopes := d.innermost().envelopes
	if slices.ContainsFunc(envelopes, isCertain) {
		return d.readText()
	}
	if hasField(envelopes, "time") && hasField(envelopes, "level") || d.startsWithHeader() {
		return d.detectSparse()
	}
	s := readSample(&freeText, envelopes, firstLines(d.sample, sampleLines/4), d.opts)
	if s.paired == 0 || 3*s.paired < s.rows {
		return nil
	}
	return d.readText()
}

// readText reads the sample as logfmt or free text.
func (d *detector) readText() *Layout {
	// Pairs are found in whole lines, so a prefix makes those free text.
	f, w := &freeText, d.innermost()
	if unprefixed := d.withoutPrefixes(); isMostlyLogfmt(unprefixed.text) {
		f, w = &logfmt, unprefixed
	}
	s := readSample(f, w.envelopes, d.sample, d.opts)
	if 2*s.objectsFirst > s.objectLines { // the JSON is only the message, and the pairs are the data
		f = s.clone()
		f.hasJSON = false
		s = readSample(f, w.envelopes, d.sample, d.opts)
	}
	l := s.layOut()
	isJSON := l.Format == jsonPayload && len(w.envelopes) > 0 && (s.first == 0 || slices.ContainsFunc(w.envelopes, isCertain))
	l.Declared, l.Loose = d.opts.Pairs || isJSON || l.path() != "" || l.paired && d.startsWithHeader(), true
	return l
}

// withoutPrefixes returns the text within the outer envelopes that leave nothing in a line.
func (d *detector) withoutPrefixes() wrapping {
	depth := 0
	for _, e := range d.innermost().envelopes {
		if e != &docker && e != &colours {
			break
		}
		depth++
	}
	return d.wrappings[depth]
}

// withoutContainers returns the text within the last envelope that is not part of
// what a tool prints, as a time of day may be.
func (d *detector) withoutContainers() wrapping {
	depth := 0
	for i, e := range d.innermost().envelopes {
		if e.certain || e == &compose || e == &colours || e == &syslog {
			depth = i + 1
		}
	}
	return d.wrappings[depth]
}

func isMostlyLogfmt(text []byte) bool {
	lines, strict := 0, 0
	for line := range bytes.Lines(firstLines(text, sampleLines)) {
		if line = bytes.TrimSpace(line); len(line) == 0 {
			continue
		}
		lines++
		if isLogfmt(line) {
			strict++
		}
	}
	return 10*strict >= 9*lines
}
