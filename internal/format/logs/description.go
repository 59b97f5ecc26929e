package logs

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/softheap/softheap/internal/pattern"
	"github.com/softheap/softheap/internal/value"
)

// Description is a format that the user has spelled out.
type Description struct {
	format  *format
	pattern *pattern.Pattern // if that is how
}

// Detect returns the layout of a log in that format, within whatever envelopes the
// sample shows.
func (desc *Description) Detect(sample []byte, opts Options) *Layout {
	d := newDetector(sample, opts)
	f := desc.format.clone()
	best := d.try(f, d.wrappings[0])
	if desc.pattern != nil && best.rows > 0 {
		// The pattern is for the lines as they are. Their envelopes only add columns.
		f.wholeLine, f.anchored = true, false
		best.envelopes = d.innermost().envelopes
		if i := slices.IndexFunc(best.envelopes, func(e *envelope) bool { return e == &docker || e == &colours || e == &spelledColours }); i >= 0 {
			best.envelopes = best.envelopes[:i]
		}
	} else {
		// Variables may take any text, so as many rows are no sign of the right depth.
		for i, w := range d.wrappings[1:] {
			next := d.try(f, w)
			if e := w.envelopes[i]; next.rows > best.rows || next.rows == best.rows && len(best.envelopes) == i && (e.certain || e.rewrites) {
				best = next
			}
		}
	}
	s := readSample(f, best.envelopes, firstLines(d.sample, 4*sampleLines), opts)
	l := s.layOut()
	l.Declared, l.First = true, 0
	if line := desc.repeatingLine(d.sample); line != nil {
		l.Notes = append(l.Notes, fmt.Sprintf("{Pattern} matches more than once in some lines, and only the first match of each is read: %.80q", line))
	}
	return l
}

// repeatingLine returns one of the first lines that has several matches, or nil.
func (desc *Description) repeatingLine(sample []byte) []byte {
	if desc.pattern == nil {
		return nil
	}
	re := desc.pattern.Regexp()
	for line := range bytes.Lines(firstLines(sample, sampleLines)) {
		line = bytes.TrimRight(line, "\r\n")
		if m := re.FindAllIndex(line, 2); len(m) == 2 && m[1][0] < m[1][1] {
			return line
		}
	}
	return nil
}

// CompilePattern makes columns of the named groups of a regular expression, or
// of all its groups if none has a name. Groups of one name are one column.
func CompilePattern(expression string) (*Description, error) {
	p, err := pattern.Compile(expression)
	if err != nil {
		return nil, err
	}
	names := slices.Clone(p.Regexp().SubexpNames()[1:])
	if len(names) == 0 {
		return nil, errors.New(`it has no group to make a column of, as in 'took (?P<ms>[0-9.]+)'`)
	}
	f := &format{name: "pattern", others: "not matching {Pattern}", missing: []string{"-"}, anchored: true, keepsColours: true}
	named := slices.Max(names) != ""
	var captures []capture
	for i, name := range names {
		if !named {
			name = numberName(i)
		} else if name == "" {
			continue
		}
		slot := slices.IndexFunc(f.fields, func(c Column) bool { return c.Name == name })
		if slot < 0 {
			slot = len(f.fields)
			f.fields = append(f.fields, field(name, httpSlots+slot))
		}
		captures = append(captures, capture{group: i + 1, slot: httpSlots + slot})
	}
	f.slots = httpSlots + len(f.fields)
	f.parse = func(r *record) error { return r.parsePattern(p, len(names), captures) }
	return &Description{format: f, pattern: p}, nil
}

// capture says which field a group of a pattern fills.
type capture struct{ group, slot int }

func (r *record) parsePattern(p *pattern.Pattern, groups int, captures []capture) error {
	if r.groups == nil {
		r.groups = make([]int, 2*(groups+1))
	}
	start := r.start
	if r.wholeLine {
		start = r.lineStart
	}
	if !p.Find(r.text[start:], r.groups) {
		return errOther
	}
	for _, c := range captures {
		r.slot[c.slot] = value.Span{}
	}
	for _, c := range captures {
		if from, to := r.groups[2*c.group], r.groups[2*c.group+1]; from >= 0 && r.slot[c.slot] == (value.Span{}) {
			r.slot[c.slot] = span(start+from, start+to)
		}
	}
	return nil
}
