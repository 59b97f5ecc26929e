package logs

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// addDurations adds the words that durations follow, and the column that takes any.
func (s *sample) addDurations(l *Layout) {
	first := slices.Index(s.keys, anyDuration)
	if first < 0 {
		return
	}
	const mostWords = 20
	var words []int
	for i, k := range s.keys {
		if k.separator == afterWord && k.name != "" {
			words = append(words, i)
		}
	}
	slices.SortStableFunc(words, func(a, b int) int { return cmp.Compare(s.uses[b].lines, s.uses[a].lines) })
	words = words[:min(len(words), mostWords)]

	// Pairs that have numbers are what a log shows, if it has any.
	hidden := slices.ContainsFunc(l.Columns, func(c Column) bool {
		return c.kind == jsonColumn || c.kind == keyColumn && !c.Spare && s.uses[slices.Index(s.keys, c.key)].numbers > 0
	})
	all := s.uses[first].lines
	var names []string
	for _, i := range words {
		k := s.keys[i]
		names = append(names, k.name)
		if taken := l.find(k.name); taken >= 0 && l.Columns[taken].kind == keyColumn && s.outnumbers(i, l.Columns[taken].key) {
			l.Columns[taken].Name += string(l.Columns[taken].key.separator)
		}
		if l.find(k.name) < 0 {
			l.add(Column{Name: k.name, Spare: hidden || 5*s.uses[i].lines < all, Caution: s.cautionIfRepeated(k), kind: keyColumn, key: k})
		}
	}
	if slices.ContainsFunc(l.Columns, func(c Column) bool { return strings.EqualFold(c.Name, "duration") }) {
		return
	}
	c := Column{Name: "duration", kind: keyColumn, key: anyDuration}
	c.Spare = hidden || len(words) > 0 && 5*s.uses[words[0]].lines >= all
	l.format.timesRequests = 4*s.timedRequests >= 3*all && s.timedRequests < all
	switch {
	case l.format.timesRequests:
		c.Caution = "is the first duration in each line of a request; the word before a duration finds it in any line"
	case len(words) == 1 && !s.severalDurations && s.uses[words[0]].lines == all && l.find(names[0]) >= 0:
		c.Same = names[0]
	case len(words) > 1 || len(words) == 1 && s.uses[words[0]].lines < all:
		c.Caution = fmt.Sprintf("is the first duration of each line, whatever it times; the word before one chooses it: %s", quoteAll(names))
	case s.severalDurations:
		c.Caution = "is the first duration of each line, and some lines have several; {Pattern} chooses another"
	}
	l.add(c)
}

// outnumbers reports whether the ith key has numbers where another has none.
func (s *sample) outnumbers(i int, other key) bool {
	return s.uses[i].numbers > 0 && s.uses[slices.Index(s.keys, other)].numbers == 0
}

// addTimeTaken gives the name time to the bare numbers that follow that word, if many lines
// have one, as those of a training run do. Any other word needs no column until it is
// named, but the stamp would take this one's name.
func (s *sample) addTimeTaken(l *Layout) {
	isTime := func(k key) bool { return strings.EqualFold(k.name, "time") }
	if !s.hasProse || s.objectLines > 0 || slices.ContainsFunc(s.keys, isTime) {
		return
	}
	if lines := l.linesWithNumberAfter("time", s.chunk); lines >= 3 && 50*lines >= s.rows {
		l.Columns[l.addNumberAfter("time", "time")].Spare = true
	}
}

// addRequestTime gives the name duration to a field such as 12ms after those of an access
// log, if most of the first rows have one and nothing else has that name.
func (s *sample) addRequestTime(l *Layout) {
	const enough = 50 // lines
	if !s.byQuotes || l.find("duration") >= 0 {
		return
	}
	if 2*l.linesWithKey(anyDuration, firstLines(s.chunk[s.first:], enough)) > min(s.rows, enough) {
		l.add(Column{Name: "duration", Spare: true, Caution: "is the first duration after the request's own fields", kind: keyColumn, key: anyDuration})
	}
}
