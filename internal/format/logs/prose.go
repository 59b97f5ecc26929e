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

// findProse sets the keys that are words before a value, from pos on.
func (r *record) findProse(pos int) {
	r.findDurations(pos)
	for i, k := range r.keys {
		if k.separator == beforeNumber {
			r.findNumberAfter(i, pos)
		}
	}
}

// findDurations sets the keys of the durations from pos on.
func (r *record) findDurations(pos int) {
	text := r.text
	r.otherDuration = value.Span{}
	for pos < len(text) {
		if !isDigit(text[pos]) {
			pos++
			continue
		}
		start, end := pos, pos
		if pos > r.lineStart && text[pos-1] == '.' { // bc leaves out the zero of 0.5
			start--
		}
		if r.mayStartValue(start) {
			end = r.takeAnyDuration(start, pos)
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

// mayStartValue reports whether the number at pos is a word of its own, or follows a key.
func (r *record) mayStartValue(pos int) bool {
	if pos == r.lineStart {
		return false
	}
	switch r.text[pos-1] {
	case ' ', '\t', '(', '[', '|', '~', '+', '=':
		return true
	case ':':
		return pos > r.lineStart+1 && isLetter(r.text[pos-2])
	}
	return false
}

// takeAnyDuration returns the end of the duration whose first digit is at an offset, or
// that offset if there is none.
func (r *record) takeAnyDuration(start, digit int) int {
	end, doubtful := endOfDuration(r.text, digit)
	switch {
	case end == digit:
	case r.isInProse(start):
		r.takeDuration(span(start, end), doubtful)
	case !doubtful:
		r.otherDuration = span(start, end)
	}
	return end
}

// isInProse reports whether the number at pos is no value of a pair.
func (r *record) isInProse(pos int) bool {
	text := r.text
	before := bytes.TrimRight(text[r.lineStart:pos], " \t")
	n := len(before)
	if n < 2 || before[n-1] != ':' || !isLetter(before[n-2]) {
		return n < 2 || before[n-1] != '='
	}
	start := startOfKey(text, r.lineStart, r.lineStart+n-1)
	return text[start] == '/' // a path is no key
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
		case !k.takes(afterWord):
		case r.values[i].End != 0:
			if k.name != "" && equalFold(word, k.name) {
				r.noteRepeat(i, v)
			}
		case k.name == "" && doubtful: // only the word before it can vouch for it
		case k.name == "" && r.timesRequests && !r.mayBeRequest():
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
