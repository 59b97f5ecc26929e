package logs

import (
	"bytes"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/format/textscan"
)

// A question may name a key that the sample lacks. Later lines that have the name then
// show how it is written.

// Clue returns a text that any line with a value of that name has, or "" if lines do not
// show their keys by themselves.
func (l *Layout) Clue(name string) string {
	if !l.format.hasPairs || l.format.heading != nil {
		return ""
	}
	return clueTo(name)
}

// clueTo leaves out the path, and a first letter, which may be in either case.
func clueTo(name string) string {
	name = lastStep(name)
	if len(name) > len("ms") && isLetter(name[0]) {
		return name[1:]
	}
	return name
}

func lastStep(path string) string { return path[strings.LastIndexByte(path, '.')+1:] }

// ShowsNumbers reports whether some lines give a name a number, in any way that AddKey takes.
func (l *Layout) ShowsNumbers(name string, lines []byte) bool {
	inner, s := strings.TrimPrefix(name, l.path()), l.readLater(textscan.LinesWith(lines, clueTo(name)))
	for i, k := range s.keys {
		if s.uses[i].numbers > 0 && (k.is([]byte(inner), k.separator) || strings.HasSuffix(inner, " "+k.name)) {
			return true
		}
	}
	return s.objects.linesWith(inner) > 0
}

// AddKey makes a column of a key that the sample lacks, and returns its index, or -1 if
// the format has no keys. The later lines, which may be none, are some that have its Clue.
func (l *Layout) AddKey(name string, sample, later []byte) int {
	if i := l.AddPair(name, later); i >= 0 {
		return i
	}
	inner := strings.TrimPrefix(name, l.path())
	switch f := l.format; {
	case inner == "" || !f.keyed && !f.lists && !f.hasPairs:
		return -1
	case l.IsJSON() && !l.showsInProse(inner, later):
		return l.addPath(name)
	case f.hasPairs && !f.strict && !l.ShowsNumbers(name, slices.Concat(sample, later)) && l.linesWithNumberAfter(inner, sample) > 0:
		return l.addNumberAfter(name, inner)
	case f.hasPairs && !f.strict:
		return l.addKey(name, key{inner, anySeparator})
	}
	return l.addKey(name, key{inner, '='})
}

// AddPair is AddKey for a name that the later lines give numbers, in pairs or in JSON.
// For any other it returns -1.
func (l *Layout) AddPair(name string, later []byte) int {
	if len(later) == 0 {
		return -1
	}
	inner, s := strings.TrimPrefix(name, l.path()), l.readLater(later)
	k := key{inner, '='}
	if byColon := (key{inner, ':'}); s.numbersOf(byColon) > s.numbersOf(k) {
		k = byColon
	}
	pairs := s.numbersOf(k)
	if objects := s.objects.layOut(); objects != nil && slices.Contains(objects.Names, inner) && s.objects.linesWith(inner) > pairs {
		if l.json == nil {
			l.json, l.format.hasJSON = objects, true
		}
		return l.addPath(name)
	}
	if pairs == 0 || l.format.strict {
		return -1
	}
	return l.addKey(name, k)
}

func (l *Layout) showsInProse(name string, later []byte) bool {
	s := l.readLater(later)
	return s.objects.linesWith(name) == 0 && slices.ContainsFunc(s.keys, func(k key) bool { return k.is([]byte(name), afterWord) })
}

func (l *Layout) addNumberAfter(name, word string) int {
	return l.add(Column{Name: name, Caution: "is the first number that follows that word in each line", kind: keyColumn, key: key{word, beforeNumber}})
}

// linesWithNumberAfter counts the lines that have a bare number after a word.
func (l *Layout) linesWithNumberAfter(word string, text []byte) int {
	return l.linesWithKey(key{word, beforeNumber}, textscan.LinesWith(text, word))
}

func (l *Layout) linesWithKey(k key, text []byte) (lines int) {
	r := newRecord(l.format, l.envelopes, l.opts)
	i := r.want(k)
	r.restart(slices.Clip(text))
	for pos := 0; pos < len(text); {
		if pos, _ = r.read(text, pos); r.values[i].End > 0 {
			lines++
		}
	}
	return lines
}

func (l *Layout) readLater(lines []byte) *sample {
	f := l.format.clone()
	f.hasJSON = f.hasProse
	return readSample(f, l.envelopes, lines, l.opts)
}

// numbersOf returns in how many lines a key has a number.
func (s *sample) numbersOf(k key) int {
	if i := slices.Index(s.keys, k); i >= 0 {
		return s.uses[i].numbers
	}
	return 0
}

func (o sampleObjects) linesWith(path string) int {
	return bytes.Count(o, []byte(`"`+lastStep(path)+`"`))
}

func (l *Layout) addPath(name string) int {
	l.json.AddColumn(strings.TrimPrefix(name, l.path()))
	return l.add(Column{Name: name, Lists: true, kind: jsonColumn, index: l.json.Columns() - 1})
}

func (l *Layout) addKey(name string, k key) int {
	return l.add(Column{Name: name, kind: keyColumn, key: k})
}

// IsAnyDuration reports whether a column is the first duration in the prose of each line.
// It has the name duration only for want of a pair of that name.
func (l *Layout) IsAnyDuration(column int) bool { return l.Columns[column].key == anyDuration }

// KeysWithNumbers returns in how many of some lines each key of a pair has a number.
func (l *Layout) KeysWithNumbers(lines []byte) map[string]int {
	counts := map[string]int{}
	s := readSample(l.format, l.envelopes, lines, l.opts)
	for i, k := range s.keys {
		if k.separator != afterWord {
			counts[k.name] += s.uses[i].numbers
		}
	}
	return counts
}
