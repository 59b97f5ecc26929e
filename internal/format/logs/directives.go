package logs

import (
	"bytes"

	"github.com/softheap/softheap/internal/value"
)

// w3c is the W3C extended log format, which IIS and CloudFront write. A #Fields
// directive names the columns, and a later one may change them.
var w3c = format{
	others: "above any #Fields", parse: parseUnderDirective, keyed: true, anchored: true, utc: true, aliases: w3cAliases, missing: []string{"-"},
	heading: directive("#Fields:"), headingStart: '#',
}

// zeek is the same idea with tabs.
var zeek = format{
	others: "above any #fields", parse: parseUnderDirective, keyed: true, anchored: true, missing: []string{"-", "(empty)"},
	heading: directive("#fields\t"), headingStart: '#',
}

// w3cAliases gives a W3C log the names that other access logs have.
var w3cAliases = [][2]string{
	{"address", "c-ip"}, {"method", "cs-method"}, {"path", "cs-uri-stem"}, {"query", "cs-uri-query"},
	{"status", "sc-status"}, {"bytes", "sc-bytes"}, {"referer", "cs(Referer)"}, {"agent", "cs(User-Agent)"},
}

func directive(prefix string) func(line []byte) *heading {
	return func(line []byte) *heading {
		if !hasPrefixAt(line, 0, prefix) {
			return nil
		}
		return newHeading(line, plainWords(nil, line, len(prefix)))
	}
}

func parseUnderDirective(r *record) error {
	switch {
	case r.text[r.start] == '#':
		return r.passOver()
	case r.above == nil:
		return errOther
	}
	// Where tabs part the fields, one may be empty or hold spaces.
	words := r.scratch[:0]
	if bytes.IndexByte(r.payload(), '\t') >= 0 {
		words = tabFields(words, r.text, r.start)
		for i, word := range words {
			if cell := word.Of(r.text); len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' {
				words[i] = value.Span{Start: word.Start + 1, End: word.End - 1}
			}
		}
	}
	if len(words) != len(r.above.names) {
		words = plainWords(words[:0], r.text, r.start)
	}
	r.scratch = words
	return r.setUnderHeading(words, 0)
}

// directives is the comments that start a text, and the line below them.
type directives struct{ all, last, firstRow []byte }

func readDirectives(text []byte) (d directives) {
	for line := range bytes.Lines(text) {
		if line[0] != '#' && len(bytes.TrimSpace(line)) > 0 {
			d.firstRow = line
			break
		}
		d.all, d.last = text[:len(d.all)+len(line)], line
	}
	return d
}

// lineWith returns the last directive that has a prefix, or nil.
func (d *directives) lineWith(prefix string) (found []byte) {
	for line := range bytes.Lines(d.all) {
		if hasPrefixAt(line, 0, prefix) {
			found = bytes.TrimRight(line, "\r\n")
		}
	}
	return found
}

// detectDirectives looks among the comments that start a sample.
func (d *detector) detectDirectives() *Layout {
	for _, w := range d.wrappings {
		if !hasPrefixAt(bytes.TrimLeft(w.text, " \t\r\n"), 0, "#") {
			continue
		}
		found := readDirectives(w.text)
		counted := countBytes(found.all)
		for _, k := range catalog {
			if !k.byHeading() || k.parser.headingStart != '#' || !k.signs(counted) || k.parser.lastHeading(found.all) == nil {
				continue
			}
			s := readSample(k.format(), w.envelopes, d.sample, d.opts)
			if len(s.keys) < 2 && found.firstRow != nil && bytes.ContainsAny(found.last, ",;|") { // a comment above CSV
				return nil
			}
			return s.layOutUnder(&found)
		}
	}
	return nil
}

func (s *sample) layOutUnder(d *directives) *Layout {
	if types := d.lineWith("#types\t"); types != nil {
		s.format = s.clone()
		s.units = zeekUnits(d.lineWith("#fields\t"), types)
	}
	l := s.layOut()
	l.Declared = true
	// Names that stand right above the rows and are parted as they are make an
	// ordinary header. Other columns go by their numbers.
	if w3c.heading(d.last) == nil || bytes.ContainsRune(d.last, '\t') != bytes.ContainsRune(d.firstRow, '\t') {
		l.numberKeys(s.opts.Listing.isByNumber(!s.hasDash()))
	}
	return l
}

// zeekUnits returns the columns of the type interval, which counts seconds.
func zeekUnits(fields, types []byte) map[string]value.TimeUnit {
	units, kinds := map[string]value.TimeUnit{}, bytes.Fields(types)
	for i, name := range bytes.Fields(fields) {
		if i < len(kinds) && string(kinds[i]) == "interval" {
			units[string(name)] = value.Second
		}
	}
	return units
}

// readUnderHeadings reads the sample in a format that has them.
func (d *detector) readUnderHeadings(k *Known) *Layout {
	w := d.withoutContainers()
	s := readSample(k.format(), w.envelopes, d.sample, d.opts)
	if k.parser.headingStart == 0 {
		return s.layOutTables()
	}
	found := readDirectives(w.text)
	return s.layOutUnder(&found)
}

// numberKeys gives each key a twin that is named by its number. Of the two,
// the twin is the one that is shown if byNumber is set.
func (l *Layout) numberKeys(byNumber bool) {
	var twins []Column
	for i, c := range l.Columns {
		if c.kind != keyColumn || c.Same != "" {
			continue
		}
		twin := alias(numberName(len(twins)), c)
		twin.Spare, twin.Label = !byNumber, c.Name
		l.Columns[i].Spare = byNumber
		twins = append(twins, twin)
	}
	l.Columns, l.Numbered = append(twins, l.Columns...), len(twins)
}
