package logs

import (
	"bytes"
	"encoding/binary"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/value"
)

// pairFinder finds the pairs that have one separator. It goes from each
// separator to the next, and looks back only for a wanted key.
type pairFinder struct {
	marks
	separator byte
	keys      []wantedKey
	// ending holds, for each byte, 1 more than the index of the first key that ends in it.
	ending [256]uint16
	// byLastWord lists the keys once more, if they are many.
	byLastWord map[string][]wantedKey
}

// wantedKey is a key of the record. The eight bytes before its separator, under
// mask, are word if it is short and follows a space.
type wantedKey struct {
	name       string
	value      int
	word, mask uint64
	whole      bool   // see endsLongerKey
	unit       string // see format.usualUnits
}

// equalsOrLess also finds time<1ms, as Windows's ping prints it. That is no number,
// but to pass over the line would bias the rest.
var equalsOrLess = textscan.NewSet("=<")

func (r *record) chooseFinders() {
	for _, separator := range []byte("=:") {
		f := pairFinder{marks: newMarks(separator), separator: separator}
		if separator == '=' && !r.strict {
			f.set = equalsOrLess
		}
		for i, k := range r.keys {
			if k.takes(separator) {
				f.add(wantedKey{name: k.name, value: i, whole: r.wholeKeys[k.name] || r.longerKeys[k.name] != nil, unit: r.usualUnits[k]})
			}
		}
		if len(f.keys) >= manyKeys {
			f.groupKeys()
		}
		if f.keys != nil && !r.strict {
			f.ending[' '], f.ending['"'], f.ending['\''] = 1, 1, 1 // as in loss = 0.5, or 'loss': 0.5
		}
		if r.hasPairs && (f.keys != nil || r.discovering && (separator == '=' || !r.strict)) {
			r.finders = append(r.finders, f)
		}
	}
	isWordKey := func(k key) bool { return k.takes(afterWord) || k.separator == beforeNumber }
	r.seeksProse = r.hasProse && r.discovering || r.hasPairs && slices.ContainsFunc(r.keys, isWordKey)
}

func (f *pairFinder) groupKeys() {
	f.byLastWord = map[string][]wantedKey{}
	for _, k := range f.keys {
		word := k.name[startOfKey([]byte(k.name), 0, len(k.name)):]
		f.byLastWord[word] = append(f.byLastWord[word], k)
	}
}

func (f *pairFinder) add(k wantedKey) {
	name := k.name
	k.word = 1
	if len(name) < 8 && !k.whole {
		var word [8]byte
		copy(word[7-len(name):], " "+name)
		k.word, k.mask = binary.LittleEndian.Uint64(word[:]), math.MaxUint64<<(8*(7-len(name)))
	}
	if f.keys = append(f.keys, k); f.ending[name[len(name)-1]] == 0 {
		f.ending[name[len(name)-1]] = uint16(len(f.keys))
	}
}

// findPairs sets the values of the keys that the line has from pos on.
func (r *record) findPairs(pos int) {
	for i := range r.finders {
		r.finders[i].find(r, pos)
	}
	if r.seeksProse {
		r.findProse(pos)
	}
}

func (f *pairFinder) find(r *record, pos int) {
	text, marks, i := r.text, f.at, f.i
	for pos = max(pos, r.lineStart+1); ; i++ {
		at := int(marks[i])
		if at >= len(text) {
			break
		}
		if at < pos {
			continue
		}
		switch first := f.ending[text[at-1]]; {
		case r.discovering:
			r.discoverPair(at, f.separator)
		case first == 0:
		case f.byLastWord == nil:
			r.takePair(f.keys[first-1:], at)
		default:
			end := r.endOfKey(at)
			r.takePair(f.byLastWord[string(text[startOfKey(text, r.lineStart, end):end])], at)
		}
		// The separators within a quoted value are none, but mostly there are none.
		if at+1 < len(text) && text[at+1] == '"' && text[at] == '=' {
			if next := int(marks[i+1]); next < len(text) && !isClosedBefore(text, at+1, next) {
				pos = closingQuote(text, at+1)
			}
		}
	}
	f.i = i
}

// isClosedBefore reports whether a glance back from a separator shows that its key
// follows the quote that closes the one at open, or a later one.
func isClosedBefore(text []byte, open, separator int) bool {
	const longestKey = 16
	for pos := separator - 2; pos > open && pos > separator-longestKey; pos-- {
		if text[pos] == '"' {
			return text[pos-1] != '\\'
		}
	}
	return false
}

// takePair takes the value after the separator at an offset, if one of the keys
// stands before it and has none yet.
func (r *record) takePair(keys []wantedKey, at int) {
	text := r.text
	var before uint64
	if at-8 >= r.lineStart {
		before = binary.LittleEndian.Uint64(text[at-8:])
	}
	for i := range keys {
		k := &keys[i]
		if before&k.mask != k.word && !r.hasKeyBefore(at, k) || r.values[k.value].End != 0 {
			continue
		}
		// Most values are a number, or in logfmt any word, that ends the line or
		// comes before what can be no unit and no more of a list.
		low, high := byte('-'), byte('9')
		if r.strict {
			low, high = '#', '~'
		}
		end := skipRange(text, at+1, low, high)
		if end > at+1 && text[end-1] != '.' && text[at] == '=' && (end == len(text) || text[end] == ' ' && (text[at+1] > '9' || text[at+1] == '/' || precedesPair(text, end))) {
			r.setValue(k.value, span(at+1, end))
		} else if v := r.valueAfter(at); text[at] != ':' || r.keys[k.value].separator == ':' || v.Start < v.End && isDigit(text[v.Start]) {
			r.setValue(k.value, r.withUnit(v, k.unit))
		}
	}
}

// endOfKey returns where a key would end whose separator is at an offset.
func (r *record) endOfKey(at int) int {
	if r.strict || r.text[at] == '<' {
		return at
	}
	end := at
	if r.text[end-1] == ' ' {
		end--
	}
	// Double quotes before a colon are JSON, whose keys mean nothing without their paths.
	if end > r.lineStart && (r.text[end-1] == '\'' || r.text[end-1] == '"' && r.text[at] == '=') {
		end--
	}
	return end
}

func (r *record) hasKeyBefore(at int, k *wantedKey) bool {
	end := r.endOfKey(at)
	start := end - len(k.name)
	return start >= r.lineStart && r.text[start] == k.name[0] && hasPrefixAt(r.text, start, k.name) && r.startsKey(start) &&
		(!k.whole || !r.endsLongerKey(k.name, end))
}

// endsLongerKey reports whether a name that ends at pos is only the end of another key there.
func (r *record) endsLongerKey(name string, pos int) bool {
	start := pos - len(name)
	return r.wholeKeys[name] && r.startOfTitle(start) < start ||
		slices.ContainsFunc(r.longerKeys[name], func(phrase string) bool { return bytes.HasSuffix(r.text[r.lineStart:pos], []byte(phrase)) })
}

// precedesPair reports whether a key of small letters follows the space at pos.
func precedesPair(text []byte, pos int) bool {
	end := skipRange(text, pos+1, '_', 'z')
	return end < len(text) && text[end] == '='
}

func (r *record) discoverPair(at int, separator byte) {
	text, end := r.text, r.endOfKey(at)
	start := startOfKey(text, r.lineStart, end)
	if c := text[start]; !isLetter(c) && c != '_' && c != '@' && c < utf8.RuneSelf || !r.startsKey(start) {
		return
	}
	v := r.valueAfter(at)
	if v.End == 0 {
		return
	}
	r.set(text[start:end], separator, v)
	if separator == '=' && end == at || v.Start == v.End || !isDigit(text[v.Start]) {
		return
	}
	phrase := r.startOfTitle(start)
	if phrase == start && isCapital(text[start]) {
		r.bareKeys = append(r.bareKeys, span(start, end))
	}
	if phrase == start {
		phrase = r.startOfPhrase(start)
	}
	if phrase < start {
		r.set(text[phrase:end], separator, v)
	}
}

// startOfKey returns where the key of one word starts that ends at pos.
func startOfKey(text []byte, limit, pos int) int {
	for pos > limit && isKeyByte(text[pos-1]) {
		pos--
	}
	return pos
}

// A key has at most this many words before its last.
const mostKeyWords = 3

// startOfTitle returns where a key such as Max Memory Used starts, whose last word
// starts at pos.
func (r *record) startOfTitle(pos int) int {
	text := r.text
	for n := 0; n < mostKeyWords && isCapital(text[pos]) && pos > r.lineStart+1 && text[pos-1] == ' '; n++ {
		start := startOfLetters(text, r.lineStart, pos-1)
		if start+2 >= pos || !isCapital(text[start]) || isCapital(text[start+1]) || !r.startsKey(start) {
			break
		}
		pos = start
	}
	return pos
}

// startOfPhrase is startOfTitle for words in any case, which must follow some
// punctuation or start the payload.
func (r *record) startOfPhrase(last int) int {
	text, pos := r.text, last
	for n := 0; n < mostKeyWords && pos > r.start+1 && text[pos-1] == ' '; n++ {
		start := startOfLetters(text, r.start, pos-1)
		if start == pos-1 || !r.startsKey(start) {
			break
		}
		pos = start
		before := bytes.TrimSuffix(text[r.start:pos], []byte{' '})
		if len(before) == 0 || strings.IndexByte(" \t,;|([{-", before[len(before)-1]) >= 0 {
			return pos
		}
	}
	return last
}

func isKeyByte(c byte) bool {
	return isLetter(c) || isDigit(c) || c >= utf8.RuneSelf || strings.IndexByte("_-./@#%", c) >= 0
}

// startsKey reports whether a key may start at pos. None does in a URL's query.
func (r *record) startsKey(pos int) bool {
	if pos > r.lineStart+1 && r.text[pos-1] == ':' && pos != r.start && !r.strict { // as Ruby's symbols do
		return strings.IndexByte(" {(", r.text[pos-2]) >= 0
	}
	return pos == r.lineStart || pos == r.start || isSpace(r.text[pos-1]) || !r.strict && strings.IndexByte(`,;|([{<"'`, r.text[pos-1]) >= 0
}

// valueAfter returns the value that follows the separator at an offset, or the
// zero Span if that is no separator after all.
func (r *record) valueAfter(at int) value.Span {
	text, start := r.text, at+1
	isArrow := !r.strict && (hasPrefixAt(text, at, "=>") || hasPrefixAt(text, at, "==>"))
	if isArrow {
		start = indexFrom(text, at, '>') + 1
	}
	if text[at] == ':' || isArrow || r.endOfKey(at) < at {
		if start = skipSpace(text, start); start == len(text) || hasPrefixAt(text, at, "://") || text[start] == text[at] {
			return value.Span{}
		}
	} else if text[at] == '<' {
		if start == len(text) || !isDigit(text[start]) {
			return value.Span{}
		}
		start = at
	}
	if start < len(text) && (text[start] == '"' || text[start] == '\'' && !r.strict) {
		if end := closingQuote(text, start); end < len(text) {
			return span(start+1, end)
		}
	}
	if hasPrefixAt(text, start, "[") && !r.strict {
		if end, _ := endOfDuration(text, start+1); end > start+1 && hasPrefixAt(text, end, "]") {
			return span(start+1, end)
		}
	}
	end := start
	for end < len(text) && !mayEndValue[text[end]] {
		end++
	}
	if end < len(text) && text[end] != ' ' || text[end-1] == '.' || r.lists && end < len(text) {
		end = r.endOfValue(start, end)
	}
	if end > start && end+1 < len(text) && text[end] == ' ' && isDigit(text[end-1]) && text[start] <= '9' && text[start] != '/' {
		end = endOfUnit(text, end)
	}
	if end > start && mayGoOn(text, end) {
		whole, _ := endOfDuration(text, start)
		end = max(end, whole)
	}
	return span(start, end)
}

var mayEndValue = [256]bool{' ': true, '\t': true, ',': true, ';': true, '|': true, '"': true, ')': true, ']': true, '}': true}

// endOfValue goes on from the first byte that may end a value. In free text the
// punctuation around a pair is no part of it.
func (r *record) endOfValue(start, pos int) int {
	text := r.text
	if r.strict {
		return endOfWord(text, pos)
	}
	if end := pos; r.lists && pos > start {
		if hasPrefixAt(text, pos, ", ") {
			end++
		}
		if last := endOfList(text, end); last > end {
			return start + len(bytes.TrimRight(text[start:last], `,;")]}`))
		}
	}
	open := bytes.ContainsAny(text[start:pos], "([{")
	for ; pos < len(text) && !isSpace(text[pos]); pos++ {
		c := text[pos]
		if open = open || c == '(' || c == '[' || c == '{'; !mayEndValue[c] {
			continue
		}
		if isPunctuation := c == ',' || c == ';'; c == '|' || c == '"' || !isPunctuation && !open || isPunctuation && endsPair(text, pos+1) {
			break
		}
	}
	if pos-start > 1 && text[pos-1] == '.' && text[pos-2] != '.' { // the end of a sentence
		pos--
	}
	return pos
}

// endsPair reports whether what follows a comma is other than more of a value.
func endsPair(text []byte, pos int) bool {
	end := pos
	for end < len(text) && isKeyByte(text[end]) {
		end++
	}
	return end == pos || end < len(text) && !isDigit(text[pos]) && (text[end] == '=' || text[end] == ':')
}

// isLogfmt reports whether every word of a line is a pair.
func isLogfmt(line []byte) bool {
	words := joinedWords(nil, line, 0)
	return !slices.ContainsFunc(words, func(word value.Span) bool {
		name, rest, found := bytes.Cut(word.Of(line), []byte{'='})
		return !found || len(name) == 0 || slices.ContainsFunc(name, func(c byte) bool { return !isKeyByte(c) }) ||
			!bytes.HasPrefix(rest, []byte{'"'}) && (bytes.HasSuffix(rest, []byte{','}) || bytes.HasSuffix(rest, []byte{';'}))
	}) && len(words) > 1
}
