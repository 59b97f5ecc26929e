package logs

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/value"
)

// fieldShapes are what the fields of a known format's template may be. A unit of
// time stands for a bare number in that unit, and a|b for one of those words.
var fieldShapes = map[string]variable{
	"":         {shape: oneWord, required: true},
	"text":     {},
	"number":   {shape: aNumber, required: true},
	"duration": {shape: aDuration}, // with its own unit
	"seconds":  {shape: aDecimal, required: true, unit: value.Second},
	"time":     {shape: aStamp},
	"method":   {shape: aMethod},
	"name":     {shape: aName},
	"request":  {role: "request"},                                // gives method, path and query too
	"target":   {role: "target", shape: oneWord, required: true}, // gives path and query
}

// joinEach returns the templates that are any of the starts and then any of the ends,
// and after those any others.
func joinEach(starts, ends []string, others ...string) (templates []string) {
	for _, start := range starts {
		for _, end := range ends {
			templates = append(templates, start+end)
		}
	}
	return append(templates, others...)
}

var templateField = regexp.MustCompile(`\$\{([^:}]+)(?::([\w|]+))?\}`)

// templateSet is the templates of one format, whose fields of one name are one column.
type templateSet struct {
	templates []*template
	columns   []Column
	firstSlot int
	slots     int
}

func newTemplateSet(texts []string, firstSlot int) *templateSet {
	set := &templateSet{firstSlot: firstSlot, slots: firstSlot + 1} // the first is for fields without a name
	for _, text := range texts {
		t := &template{padded: true}
		t.addParts(text, templateField, func(m []string) { t.addVariable(set.describe(m[1], m[2])) })
		t.finish()
		set.templates = append(set.templates, t)
	}
	return set
}

func (set *templateSet) describe(name, shape string) variable {
	v, known := fieldShapes[shape]
	if strings.Contains(shape, "|") {
		v = variable{shape: oneWord, required: true, choices: strings.Split(shape, "|")}
	} else if !known {
		unit, err := value.ParseTimeUnit(shape)
		if err != nil {
			panic("logs: a template has the unknown shape " + shape)
		}
		v = variable{shape: aNumber, required: true, unit: unit}
	}
	v.name, v.slot = name, set.firstSlot
	if name == "_" {
		return v
	}
	if i := slices.IndexFunc(set.columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		v.slot = set.columns[i].index
		return v
	}
	v.slot = set.slots
	set.slots++
	if name == "method" {
		v.slot = httpMethod
	}
	set.columns = append(set.columns, Column{Name: name, index: v.slot, Unit: v.unit, Spare: v.role != "", Lists: v.shape == aNumber})
	for _, c := range requestFields {
		isNew := !slices.ContainsFunc(set.columns, func(other Column) bool { return other.Name == c.Name })
		if isNew && (v.role == "request" || v.role == "target" && c.index != httpMethod) {
			set.columns = append(set.columns, c)
		}
	}
	return v
}

// match sets the fields of the first template that fits the text from pos on.
func (set *templateSet) match(r *record, pos int) bool {
	clear(r.slot[set.firstSlot:])
	return slices.ContainsFunc(set.templates, func(t *template) bool { return t.matchFrom(r, skipSpace(r.text, pos)) })
}

// startOfFields returns where the first field of the line starts, or its end.
func (set *templateSet) startOfFields(r *record) int {
	start := len(r.text)
	for _, c := range set.columns {
		if cell := r.slot[c.index]; cell.End > 0 {
			start = min(start, int(cell.Start))
		}
	}
	return start
}

// compileTemplates makes a format whose other lines, such as those of the program
// that a framework runs, are still read for their pairs.
func (k *Known) compileTemplates() *format {
	set := newTemplateSet(k.templates, httpSlots)
	line := set.slots
	return &format{
		others: "not requests", fields: set.columns, lastFields: []Column{spare(field("line", line))}, slots: line + 1,
		words: plainWords, anchored: true, open: true, hasPairs: true, missing: []string{"-"},
		parse: func(r *record) error {
			clear(r.slot)
			r.fits = value.Span{}
			continues := k.indents && hasPrefixAt(r.text, r.start, "\t")
			if !continues && set.match(r, r.start) && k.acceptsRow(r, set) {
				r.fits = span(r.start, len(r.text))
			}
			r.slot[line] = span(r.lineStart, len(r.text))
			text := r.text
			if r.discovering && !k.pairs { // the text of a statement offers no keys
				r.text = text[:set.startOfFields(r)]
			}
			r.findPairs(r.lineStart)
			r.text = text
			return nil
		},
	}
}

// acceptsRow clears the fields of a line that fits a template and is still no row.
func (k *Known) acceptsRow(r *record, set *templateSet) bool {
	if k.accepts == nil {
		return true
	}
	column := slices.IndexFunc(set.columns, func(c Column) bool { return c.Name == k.Duration })
	duration := r.slot[set.columns[column].index]
	if k.accepts(r.text[r.start:duration.Start], duration.Of(r.text)) {
		return true
	}
	clear(r.slot)
	return false
}

// extendAccess makes a format of an access log with further fields. A row whose
// end fits no template only lacks those.
func extendAccess(tails []string) *format {
	set := newTemplateSet(tails, accessSlots)
	f := accessLog.clone()
	f.slots = set.slots
	f.fields = slices.Clone(f.fields)
	for _, c := range set.columns {
		f.fields = append(f.fields, spare(c))
	}
	f.parse = func(r *record) error {
		err := parseAccess(r)
		r.fits = value.Span{}
		if err == nil && r.wanted>>accessSlots != 0 && set.match(r, r.tail) {
			r.fits = span(r.start, len(r.text))
		}
		return err
	}
	f.confirm = func(r *record) bool { return r.fits.End > 0 && isAccess(r) }
	return f
}

// rackLog is the common format and a duration. Its four decimals tell it from the
// times of other servers.
func rackLog() *format {
	f := extendAccess([]string{`${duration:s}`})
	f.fields = slices.DeleteFunc(f.fields, func(c Column) bool { return c.index == accessReferer || c.index == accessAgent })
	f.confirm = func(r *record) bool {
		point := bytes.LastIndexByte(r.text, '.')
		return r.fits.End > 0 && r.slot[accessAgent].End == 0 && point > r.tail && skipDigits(r.text, point+1) == point+len(".0000")
	}
	return f
}
