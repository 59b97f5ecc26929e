package logs

import (
	"bytes"

	"github.com/softheap/softheap/internal/value"
)

func span(start, end int) value.Span { return value.Span{Start: uint32(start), End: uint32(end)} }

// hasPrefixAt is bytes.HasPrefix(text[pos:], prefix) for any pos that is not negative.
func hasPrefixAt(text []byte, pos int, prefix string) bool {
	return pos+len(prefix) <= len(text) && string(text[pos:pos+len(prefix)]) == prefix
}

// equalFold reports whether a word is a name, but for the case of ASCII letters.
func equalFold(word []byte, name string) bool {
	if len(word) != len(name) {
		return false
	}
	for i, c := range word {
		if c != name[i] && (!isLetter(c) || c^0x20 != name[i]) {
			return false
		}
	}
	return true
}

// indexFrom returns the offset of the first c from pos on, or the text's length.
func indexFrom(text []byte, pos int, c byte) int {
	if i := bytes.IndexByte(text[pos:], c); i >= 0 {
		return pos + i
	}
	return len(text)
}

func isDigit(c byte) bool { return c-'0' <= 9 }

func isLetter(c byte) bool { return c|0x20-'a' < 26 }

func isCapital(c byte) bool { return c-'A' < 26 }

// endsToken reports whether neither a letter nor a digit stands at pos.
func endsToken(text []byte, pos int) bool {
	return pos >= len(text) || !isLetter(text[pos]) && !isDigit(text[pos])
}

// skipDigits returns the end of the digits from pos on, which may be past the text.
func skipDigits(text []byte, pos int) int {
	for pos < len(text) && isDigit(text[pos]) {
		pos++
	}
	return pos
}

func skipLetters(text []byte, pos int) int {
	for pos < len(text) && isLetter(text[pos]) {
		pos++
	}
	return pos
}

// startOfLetters returns where the letters that end at pos start, from limit on.
func startOfLetters(text []byte, limit, pos int) int {
	for pos > limit && isLetter(text[pos-1]) {
		pos--
	}
	return pos
}

// isNumber reports whether a cell is a number, and no word such as NaN.
func isNumber(cell []byte) bool { return len(cell) > 0 && !isLetter(cell[0]) && value.Is(cell) }

// countedText is searched many times, each by the rarest byte of what is sought.
type countedText struct {
	text   []byte
	counts [256]int32
}

func countBytes(text []byte) *countedText {
	t := &countedText{text: text}
	for _, c := range text {
		t.counts[c]++
	}
	return t
}

func (t *countedText) contains(s string) bool {
	if s == "" {
		return true
	}
	rarest := 0
	for i := range len(s) {
		if t.counts[s[i]] < t.counts[s[rarest]] {
			rarest = i
		}
	}
	for pos := rarest; t.counts[s[rarest]] > 0 && pos < len(t.text); pos++ {
		if pos = indexFrom(t.text, pos, s[rarest]); hasPrefixAt(t.text, pos-rarest, s) {
			return true
		}
	}
	return false
}
