package logs

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"
)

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
	return pos == r.lineStart || pos == r.start || isSpace(r.text[pos-1]) || !r.strict && strings.IndexByte(",;|([{<\"'\r", r.text[pos-1]) >= 0
}
