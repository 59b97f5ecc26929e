package logs

import (
	"bytes"
	"unicode/utf8"

	"github.com/softheap/softheap/internal/value"
)

// A duration in prose is a number with a unit of time that is no pair's value. The
// word before it is its key, in any case, as in "took 12 ms". The key without a name takes the
// first that a line has, after a word or not.

// afterWord is the separator of such keys.
const afterWord = ' '

var anyDuration = key{"", afterWord}

// findDurations sets the keys of the durations from pos on.
func (r *record) findDurations(pos int) {
	text := r.text
	for pos < len(text) {
		if !isDigit(text[pos]) {
			pos++
			continue
		}
		end, doubtful := endOfDuration(text, pos)
		start := pos
		if pos > r.lineStart && text[pos-1] == '.' { // bc leaves out the zero of 0.5
			start--
		}
		if end > pos && r.startsDuration(start) {
			r.takeDuration(span(start, end), doubtful)
		}
		if end == pos { // or a row such as 1,2,3 would be gone through again from each number
			for end < len(text) && (isDigit(text[end]) || text[end] == '.' || text[end] == ',') {
				end++
			}
		}
		for pos = end; pos < len(text) && isKeyByte(text[pos]); {
			pos++
		}
	}
}

// startsDuration reports whether the number at pos is a word of its own, and no
// value of a pair.
func (r *record) startsDuration(pos int) bool {
	text := r.text
	if pos == r.lineStart || bytes.IndexByte([]byte(" \t([|~+"), text[pos-1]) < 0 {
		return false
	}
	before := bytes.TrimRight(text[r.lineStart:pos], " \t")
	n := len(before)
	return n < 2 || before[n-1] != '=' && (before[n-1] != ':' || !isLetter(before[n-2]))
}

func (r *record) takeDuration(v value.Span, doubtful bool) {
	if !doubtful {
		r.durations++
	}
	word, start := r.wordBefore(int(v.Start)), int(v.Start)
	if r.discovering && !doubtful {
		r.set(nil, afterWord, v)
		if len(word) > 0 {
			r.set(word, afterWord, v)
		}
		return
	}
	for i, k := range r.keys {
		switch {
		case !k.takes(afterWord) || r.values[i].End != 0:
		case k.name == "" && doubtful: // only the word before it can vouch for it
		case k.name == "" || equalFold(word, k.name) || r.hasPhraseBefore(start, k.name):
			r.setValue(i, r.respelled(v))
		}
	}
}

// hasPhraseBefore reports whether words such as "completed in" come right before pos.
func (r *record) hasPhraseBefore(pos int, phrase string) bool {
	start := pos - 1 - len(phrase)
	return start >= r.lineStart && r.text[pos-1] == ' ' && equalFold(r.text[start:pos-1], phrase) && r.startsKey(start)
}

// wordBefore returns the word of letters that stands before pos, if any.
func (r *record) wordBefore(pos int) []byte {
	text := r.text
	end := r.lineStart + len(bytes.TrimSuffix(text[r.lineStart:pos], []byte{'['}))
	end = r.lineStart + len(bytes.TrimRight(text[r.lineStart:end], " ~->"))
	start := end
	for start > r.lineStart && (isLetter(text[start-1]) || text[start-1] == '_' || text[start-1] >= utf8.RuneSelf) {
		start--
	}
	if !r.startsKey(start) {
		return nil
	}
	return text[start:end]
}
