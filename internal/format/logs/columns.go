package logs

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/softheap/softheap/internal/value"
)

// jsonPayload is the name of free text whose lines mostly end in JSON.
const jsonPayload = "JSON"

func numberName(index int) string { return strconv.Itoa(index + 1) }

// layOut makes the columns of the fields, keys and words that the sample has.
func (s *sample) layOut() *Layout {
	l := &Layout{First: s.first, NoRows: s.rows == 0, envelopes: s.envelopes, format: s.clone(), opts: s.opts, paired: s.paired > 0}
	l.SkipsLines = s.others > 0 && !s.open && !s.keyed
	f := l.format
	f.earlyPairs = s.hasEarlyPairs
	f.anchored = f.anchored || s.tight && !f.wholeLine
	f.habits = habits{wholeKeys: s.wholeKeys, longerKeys: map[string][]string{}, usualUnits: map[key]string{}}
	if s.objectLines > 0 {
		l.json = s.objects.layOut()
	}
	f.hasJSON = l.json != nil
	if f.hasJSON && s.isMostlyJSON() {
		f.name = jsonPayload
	}
	l.Format = f.name

	s.addTimeTaken(l)
	s.addFields(l, s.fields)
	if f.name == jsonPayload {
		s.addPaths(l)
	}
	s.addPairs(l)
	s.addDurations(l)
	if f.hasJSON && f.name != jsonPayload {
		s.addPaths(l)
	}
	s.addFields(l, s.lastFields)
	s.addEnvelopes(l)
	for _, pair := range f.aliases {
		l.addAlias(pair[0], pair[1])
	}
	s.addRequestTime(l)
	if l.path() != "" {
		s.addOutermost(l)
	}
	if s.words != nil && s.rows > 0 {
		s.numberWords(l)
	}
	return l
}

// isMostlyJSON reports whether the objects say more than the pairs beside them.
func (s *sample) isMostlyJSON() bool {
	mostPairs := 0
	for _, use := range s.uses {
		mostPairs = max(mostPairs, use.numbers)
	}
	return s.objectsAlone >= mostPairs || s.objectLines > 2*mostPairs
}

func (s *sample) addFields(l *Layout, fields []Column) {
	for _, c := range fields {
		isKey := s.hasPair(c.Name, '=') || s.hasPair(c.Name, ':') || l.find(c.Name) >= 0 && s.hasProse || l.json != nil && slices.Contains(l.json.Names, c.Name)
		switch {
		case s.open && isKey && !s.filled[c.index]: // as where a prefix has user=ann
			continue
		case c.optional && (!s.filled[c.index] || isKey):
			continue
		case s.hasProse && (c.Name == "time" || c.Name == "level") && hasField(s.envelopes, c.Name):
			continue
		case s.keyed && isKey: // where keys are what counts, one comes before a name that is only ours
			c.Name = "log_" + c.Name
		}
		unfilled := s.rows > 0 && !s.filled[c.index] && (s.keyed || s.fixedWords)
		c.Spare = c.Spare || unfilled || l.Format == jsonPayload && c.index == textLine
		c.UTC = s.utc
		l.add(c)
	}
}

func (s *sample) hasPair(name string, separator byte) bool {
	return slices.Contains(s.keys, key{name, separator})
}

// addPaths adds the fields of the JSON objects.
func (s *sample) addPaths(l *Layout) {
	for i, name := range l.json.Names {
		if l.find(name) >= 0 {
			name = "json." + name
		}
		l.add(Column{Name: name, Spare: l.Format != jsonPayload, Lists: true, kind: jsonColumn, index: i})
	}
}

func (s *sample) addPairs(l *Layout) {
	for i, k := range s.keys {
		if k.separator == afterWord || s.yields(i) {
			continue
		}
		c := Column{Name: k.name, Unit: s.units[k.name], HidesUnit: s.heading != nil, UTC: s.utc, kind: keyColumn, key: k}
		c.Spare = !s.isSure(i) || strings.Contains(k.name, " ") && s.heading == nil || l.Format == jsonPayload || s.open && s.uses[i].rows == 0
		if l.find(k.name) >= 0 {
			if s.open || s.opens != nil { // the field is the log's own
				continue
			}
			c.Name += string(k.separator)
		}
		if unit := s.uses[i].unit.usual(); unit != "" && !s.opts.Converts {
			l.format.usualUnits[k] = unit
			c.UsualUnit, _ = value.UnitNamed([]byte(unit))
		}
		c.Caution = s.cautionIfRepeated(k)
		switch longer, lines := s.phrasesEndingIn(k.name); {
		case longer == nil || s.wholeKeys[k.name]:
		case strings.Contains(k.name, " "): // so it has been seen to stand by itself
			l.format.longerKeys[k.name] = longer
		case len(longer) > 1:
			c.Caution = fmt.Sprintf("is whichever comes first in a line of %s; {Columns} takes those names too", quoteAll(longer))
		case lines < s.uses[i].numbers && c.Caution == "":
			c.Caution = fmt.Sprintf("is also read where it ends %s; {Columns} takes that name too", quoteAll(longer))
		}
		l.add(c)
	}
}

const comesTwice = "comes more than once in some lines, and the first is read; {Pattern} chooses another"

func (s *sample) cautionIfRepeated(k key) string {
	if !slices.Contains(s.repeated, k) || s.wholeKeys[k.name] {
		return ""
	}
	return comesTwice
}

// yields reports whether the ith key is written more often with the other
// separator, or about as often and with units, as where a statement that a log quotes has it too.
func (s *sample) yields(i int) bool {
	k := s.keys[i]
	equals, colon := slices.Index(s.keys, key{k.name, '='}), slices.Index(s.keys, key{k.name, ':'})
	if equals < 0 || colon < 0 {
		return false
	}
	byColon, byEquals := &s.uses[colon], &s.uses[equals]
	colonWins := byColon.numbers > byEquals.lines || byColon.unit.own && !byEquals.unit.own && 2*byColon.numbers > byEquals.lines
	return (i == equals) == colonWins
}

// phrasesEndingIn returns the keys that have more words before a name, and how many lines have those.
func (s *sample) phrasesEndingIn(name string) (phrases []string, lines int) {
	for i, k := range s.keys {
		if rest, found := strings.CutSuffix(k.name, name); found && strings.HasSuffix(rest, " ") {
			phrases, lines = append(phrases, k.name), lines+s.uses[i].lines
		}
	}
	return phrases, lines
}

func quoteAll(names []string) string {
	const most = 5
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, strconv.Quote(name))
	}
	return strings.Join(quoted, ", ")
}

// addEnvelopes adds the fields of the envelopes. The payload has first choice of
// the names, and then they have from the outside in.
func (s *sample) addEnvelopes(l *Layout) {
	inPayload := len(l.Columns)
	index := -1
	for depth, e := range s.envelopes {
		for _, name := range e.fields {
			index++
			if !s.outerFilled[index] || depth == 0 && e.path != "" {
				continue
			}
			if i := l.find(name); i >= 0 && i < inPayload {
				name = "log_" + name
			}
			c := Column{Name: name, Spare: true, kind: envelopeColumn, index: index}
			for n := 2; l.find(c.Name) >= 0; n++ {
				c.Name = name + "_" + strconv.Itoa(n)
			}
			l.add(c)
		}
	}
	// Free text is shown with its time first.
	isTime := func(c Column) bool { return c.kind == envelopeColumn && strings.TrimPrefix(c.Name, "log_") == "time" }
	if i := slices.IndexFunc(l.Columns, isTime); i >= 0 && (s.hasProse || s.open) {
		c := l.Columns[i]
		c.Spare = false
		l.Columns = slices.Insert(slices.Delete(l.Columns, i, i+1), 0, c)
	}
}

// addOutermost adds the fields of an envelope that is a JSON object. They keep
// their names, and the other columns lie on a path, which may be left out.
func (s *sample) addOutermost(l *Layout) {
	e, inner := l.envelopes[0], l.Columns
	l.Columns = nil
	for i, name := range e.fields {
		if s.outerFilled[i] || name != "attrs" {
			l.add(Column{Name: name, IsObject: name == "attrs", kind: envelopeColumn, index: i})
		}
	}
	for _, c := range inner {
		if c.Name = e.path + c.Name; c.Same != "" {
			c.Same = e.path + c.Same
		}
		l.Columns = append(l.Columns, c)
	}
	for _, c := range inner {
		l.addAlias(c.Name, e.path+c.Name)
	}
}
