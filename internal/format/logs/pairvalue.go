package logs

import (
	"bytes"

	"github.com/softheap/softheap/internal/value"
)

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
