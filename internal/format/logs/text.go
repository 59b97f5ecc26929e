package logs

import (
	"bytes"
	"slices"

	"github.com/softheap/softheap/internal/value"
)

// logfmt is lines of nothing but key=value, parted by spaces.
var logfmt = format{name: "logfmt", parse: parsePairs, hasPairs: true, keyed: true, strict: true, missing: []string{"-"}}

// The further fields of free text.
const (
	textStatus = httpSlots + iota
	textTime
	textLevel
	textMessage
	textLine
	textSlots
)

// freeText is any lines that have pairs or durations among their words, or that
// end in a JSON object.
var freeText = format{
	name: "text with key=value", others: "not JSON", parse: parseFreeText, words: plainWords, hasPairs: true, hasProse: true, hasJSON: true, keyed: true,
	missing: []string{"-"}, slots: textSlots,
	fields: []Column{field("time", textTime)},
	lastFields: []Column{
		field("line", textLine), ifFound(field("message", textMessage)), ifFound(field("level", textLevel)), ifFound(field("status", textStatus)),
		ifFound(requestFields[httpMethod]), ifFound(requestFields[httpPath]), ifFound(requestFields[httpQuery]),
	},
}

func parsePairs(r *record) error {
	r.findPairs(r.lineStart)
	return nil
}

func parseFreeText(r *record) error {
	end := len(r.text)
	if r.hasJSON {
		if r.object = r.findObject(); r.object.End > 0 {
			end = int(r.object.Start)
		}
	}
	if r.wanted != 0 {
		r.setTextFields(r.text[:end])
	}
	return parsePairs(r)
}

// setTextFields takes the line up to any JSON.
func (r *record) setTextFields(text []byte) {
	clear(r.slot)
	r.slot[textLine] = span(r.lineStart, len(r.text))
	if r.enveloped {
		r.slot[textMessage] = span(r.start, len(text))
	}
	if r.wants(textTime) {
		r.slot[textTime] = r.timeIn(text)
	}
	if r.wants(textLevel) {
		r.slot[textLevel] = firstLevel(text, r.lineStart)
	}
	if r.wantsRequest() || r.wants(textStatus) {
		r.findRequest(text)
	}
}

// timeIn returns the first stamp of a line, with its zone.
func (r *record) timeIn(text []byte) value.Span {
	stamp := firstStamp(text, r.lineStart)
	end := int(stamp.End)
	if end == 0 {
		return stamp
	}
	if hasPrefixAt(text, end, "]") {
		end++
	}
	stamp, _ = r.withZoneApart(stamp, end)
	return stamp
}

// firstLevel returns a level among the first words, if capitals or brackets mark it as one.
func firstLevel(text []byte, pos int) value.Span {
	const mostWords = 12
	for n := 0; n < mostWords && pos < len(text); n++ {
		for pos < len(text) && !isLetter(text[pos]) {
			pos++
		}
		start := pos
		pos = skipLetters(text, pos)
		if word := text[start:pos]; isLevel(word) && endsToken(text, pos) && !hasPrefixAt(text, pos, "_") && !hasPrefixAt(text, pos, "=") {
			if isCapital(word[len(word)-1]) && (start == 0 || text[start-1] != '_') || isBracketed(text, start, pos) {
				return span(start, pos)
			}
		}
	}
	return value.Span{}
}

func isBracketed(text []byte, start, end int) bool {
	return start > 0 && (text[start-1] == '[' && hasPrefixAt(text, end, "]") || text[start-1] == '<' && hasPrefixAt(text, end, ">"))
}

var methods = setOfWords(`GET HEAD POST PUT DELETE CONNECT OPTIONS TRACE PATCH
	PROPFIND PROPPATCH MKCOL MOVE LOCK UNLOCK REPORT SEARCH PURGE`)

// mayBeRequest reports whether the line has a request, or a path that may be one's.
func (r *record) mayBeRequest() bool {
	return bytes.Contains(r.payload(), []byte(" /")) || r.findTextField(httpMethod).End > 0
}

var aroundWords = [256]bool{'"': true, '\'': true, '(': true, ')': true, '[': true, ']': true, ',': true, ':': true, '|': true}

// bareWord drops the punctuation around a word.
func bareWord(text []byte, start, end int) value.Span {
	for start < end && aroundWords[text[start]] {
		start++
	}
	for start < end && aroundWords[text[end-1]] {
		end--
	}
	return span(start, end)
}

// findRequest sets the fields of the first method that a path or a URL follows, and
// takes a number from 100 to 599 for the status if it stands right before or soon after.
func (r *record) findRequest(text []byte) {
	const mostBetween = 3 // words
	words := r.scratch[:0]
	for pos := skipSpace(text, r.lineStart); pos < len(text) && len(words) < maxWords; {
		end := endOfWord(text, pos)
		if word := bareWord(text, pos, end); word.Start < word.End {
			words = append(words, word)
		}
		pos = skipSpace(text, end)
	}
	r.scratch = words
	for i := 0; i+1 < len(words); i++ {
		target := words[i+1]
		isTarget := text[target.Start] == '/' || string(target.Of(text)) == "*" || hasPrefixAt(text, int(target.Start), "http")
		if !isTarget || !methods[string(words[i].Of(text))] {
			continue
		}
		r.slot[httpMethod] = words[i]
		r.splitTarget(target)
		for _, near := range [][]value.Span{words[i+2 : min(i+3+mostBetween, len(words))], words[max(0, i-1):i]} {
			for _, word := range near {
				if isStatus(text, word) {
					r.slot[textStatus] = word
					return
				}
			}
		}
		return
	}
}

func isStatus(text []byte, word value.Span) bool {
	start, end := int(word.Start), int(word.End)
	duration, _ := endOfDuration(text, start)
	return end == start+3 && skipDigits(text, start) == end && text[start] >= '1' && text[start] <= '5' && duration == start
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
