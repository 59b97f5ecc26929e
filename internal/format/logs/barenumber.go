package logs

import (
	"bytes"
	"cmp"
	"unicode/utf8"

	"github.com/softheap/softheap/internal/value"
)

// findNumberAfter gives the ith key the first number that follows it, as in "loss 0.5".
func (r *record) findNumberAfter(i, pos int) {
	text, word := r.text, r.keys[i].name
	var first value.Span
	for {
		at := bytes.Index(text[pos:], []byte(word))
		if at < 0 {
			return
		}
		start := pos + at
		pos = start + len(word)
		number := numberAfter(text, pos)
		if number.End == 0 || word[0] < utf8.RuneSelf && !r.startsKey(start) {
			continue
		}
		first = cmp.Or(first, number)
		followsNumber := start-2 >= r.lineStart && text[start-1] == ' ' && isDigit(text[start-2])
		if !followsNumber || endsInNumber(text, int(number.End)) {
			r.setValue(i, r.withUnit(first, ""))
			return
		}
	}
}

// numberAfter returns the number that follows a word which ends at pos, if there is one.
// Chinese and Japanese put no space between the two.
func numberAfter(text []byte, pos int) value.Span {
	start := pos
	for _, mark := range [...]string{`":`, "："} {
		if hasPrefixAt(text, start, mark) {
			start += len(mark)
		}
	}
	if start = skipSpace(text, start); hasPrefixAt(text, start, "[") {
		start++
	}
	end, doubtful := endOfDuration(text, start)
	if end == start || doubtful {
		word, _, _ := bytes.Cut(text[start:endOfWord(text, start)], []byte("，"))
		end = start + len(bytes.TrimRight(word, `.,;|")]}。`))
		mayBeGrouped := endOfShape(text, end, " 999") == end+len(" 999") && endsToken(text, end+len(" 999")) // as 1 234 is
		if !isNumber(text[start:end]) || mayBeGrouped && end-start <= 3 {
			return value.Span{}
		}
	}
	if start == pos && text[pos-1] < utf8.RuneSelf {
		return value.Span{}
	}
	return span(start, end)
}

// endsInNumber reports whether the words and numbers that take turns after a number do.
// In "epoch 3 loss 0.5" each word names the number after it, and in "3 rows 5 columns" not.
func endsInNumber(text []byte, pos int) bool {
	for pos < len(text) && isSpace(text[pos]) {
		start := skipSpace(text, pos)
		end := endOfWord(text, start)
		if start == end || !isLetter(text[start]) || value.IsUnit(text[start:end]) || bytes.ContainsAny(text[start:end], "=:") {
			break
		}
		number := numberAfter(text, end)
		if number.End == 0 {
			return false
		}
		pos = int(number.End)
	}
	return true
}
