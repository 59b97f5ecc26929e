package logs

import (
	"bytes"
	"slices"
)

// The envelopes of one token each. They stack, so that they read a stamp, a level
// and a logger in any order.
var (
	stamp      = envelope{name: "time stamp", fields: []string{"time"}, peel: peelStamp, share: 0.05}
	level      = envelope{name: "level", fields: []string{"level"}, peel: peelLevel, share: 0.1}
	processID  = envelope{name: "process", fields: []string{"pid"}, peel: peelProcessID, share: 0.3, allowed: followsHeader}
	bracketTag = envelope{name: "tag", fields: []string{"tag"}, peel: peelTag, share: 0.3}
	logger     = envelope{name: "logger", fields: []string{"logger"}, peel: peelLogger, share: 0.3, allowed: lacksLogger}
	// leadingWord is a host's or a job's name, or whatever else stands before a header.
	leadingWord = envelope{name: "word", fields: []string{"source"}, peel: peelWord, share: 0.5, allowed: leadsToHeader}
)

func hasField(stack []*envelope, name string) bool {
	return slices.ContainsFunc(stack, func(e *envelope) bool { return slices.Contains(e.fields, name) })
}

func followsHeader(outer []*envelope, _ []byte) bool {
	return hasField(outer, "time") || hasField(outer, "level")
}

func lacksLogger(outer []*envelope, text []byte) bool {
	return followsHeader(outer, text) && !hasField(outer[len(outer)-1:], "logger")
}

// leadsToHeader reports whether most lines have a stamp or a level, which the
// outer envelopes lack, within a few words.
func leadsToHeader(outer []*envelope, text []byte) bool {
	const mostWords = 3
	needsTime, needsLevel := !hasField(outer, "time"), !hasField(outer, "level")
	lines, found := 0, 0
	for line := range bytes.Lines(firstLines(text, envelopeLines/8)) {
		lines++
		for pos, n := 0, 0; n < mostWords; n++ {
			pos = skipSpace(line, endOfWord(line, pos))
			word := bytes.Trim(line[pos:endOfWord(line, pos)], "[]:\r\n")
			start, end, _ := stampAt(line, pos)
			if needsTime && end > start || needsLevel && len(word) > 0 && isCapital(word[0]) && isLevel(word) {
				found++
				break
			}
		}
	}
	return 2*found > lines
}

// endToken makes the payload what follows a token and the punctuation after it.
// It reports false if the token runs on into other text.
func (r *record) endToken(end int) bool {
	text, pos := r.text, end
	if pos < len(text) && (text[pos] == ':' || text[pos] == '|') {
		pos++
	} else if pos < len(text) && !isSpace(text[pos]) && text[pos-1] != ']' {
		return false
	}
	for {
		pos = skipSpace(text, pos)
		next := pos
		for next < len(text) && (text[next] == '-' || text[next] == ':' || text[next] == '|' || text[next] == '>') {
			next++
		}
		if next == pos || next < len(text) && !isSpace(text[next]) {
			r.start = pos
			return true
		}
		pos = next
	}
}

// stampAt returns the stamp at pos, and the end of any brackets around it.
func stampAt(text []byte, pos int) (start, end, next int) {
	start = pos
	bracketed := hasPrefixAt(text, pos, "[")
	if bracketed {
		start++
	}
	if end = endOfStamp(text, start); end == start {
		end = endOfUnixTime(text, start)
	}
	switch {
	case !bracketed || end == start:
		return start, end, end
	case hasPrefixAt(text, end, "]"):
		return start, end, end + 1
	}
	// The brackets hold more, as in [10:00:00 INF], which other envelopes take.
	return start, end, end
}

func peelStamp(r *record, l *layer) bool {
	start, end, next := stampAt(r.text, r.start)
	if end == start {
		return false
	}
	cell, next := r.withZoneApart(span(start, end), next)
	if !r.endToken(next) {
		return false
	}
	l.cells[0] = cell
	return true
}

var levels = setOfWords(`trace debug info information notice warn warning error err severe fatal critical crit alert emerg panic
	fine finer finest config verbose trc dbg inf wrn ftl vrb debu erro fata trce dbug`)

func isLevel(word []byte) bool {
	var lower [len("information")]byte
	if len(word) < 3 || len(word) > len(lower) {
		return false
	}
	for i, c := range word {
		lower[i] = c | 0x20
	}
	return levels[string(lower[:len(word)])]
}

func peelLevel(r *record, l *layer) bool {
	text, start := r.text, r.start
	if hasPrefixAt(text, start, "[") {
		start = skipSpace(text, start+1)
	}
	end := skipLetters(text, start)
	if !isLevel(text[start:end]) {
		return false
	}
	next := end
	if closing := skipSpace(text, end); hasPrefixAt(text, closing, "]") {
		next = closing + 1
	}
	if hasPrefixAt(text, next, "[") { // as in INFO[0012]
		r.start = next
	} else if !r.endToken(next) {
		return false
	}
	l.cells[0] = span(start, end)
	return true
}

// peelProcessID takes [812], or 812 before the dashes that Spring Boot writes.
func peelProcessID(r *record, l *layer) bool {
	text, start := r.text, r.start
	closer := " ---"
	if hasPrefixAt(text, start, "[") {
		start, closer = start+1, "]"
	}
	end := skipDigits(text, start)
	if end == start || !hasPrefixAt(text, end, closer) || !r.endToken(end+len(closer)) {
		return false
	}
	l.cells[0] = span(start, end)
	return true
}

func peelTag(r *record, l *layer) bool {
	const longest = 100
	text, start := r.text, r.start+1
	if !hasPrefixAt(text, r.start, "[") {
		return false
	}
	end := indexFrom(text, start, ']')
	if end == len(text) || end-start > longest || text[start] == '{' || text[start] == '"' || !r.endToken(end+1) {
		return false
	}
	l.cells[0] = span(skipSpace(text, start), end)
	return true
}

// peelLogger takes a name that has dots, or that punctuation sets off from the message.
func peelLogger(r *record, l *layer) bool {
	text, start, end := r.text, r.start, r.start
	for end < len(text) && (isLabelByte(text[end]) || text[end] == '$' || text[end] == '/') {
		end++
	}
	if end == start || !isLetter(text[start]) && text[start] != '_' {
		return false
	}
	dotted := bytes.IndexByte(text[start:end], '.') >= 0
	if dotted && hasPrefixAt(text, end, ":") && skipDigits(text, end+1) > end+1 { // a file and line
		end = skipDigits(text, end+1)
	}
	next := end
	if hasPrefixAt(text, end, "[") { // a process, or a kind of event
		next = min(indexFrom(text, end, ']')+1, len(text))
	}
	if !r.endToken(next) {
		return false
	}
	punctuated := len(bytes.Trim(text[end:r.start], " ")) > 0
	isKey := text[end-1] != ']' && hasPrefixAt(text, end, ":") && r.start < len(text) && isDigit(text[r.start])
	if !dotted && (!punctuated || isKey) {
		r.start = start
		return false
	}
	l.cells[0] = span(start, end)
	return true
}

func peelWord(r *record, l *layer) bool {
	text, start := r.text, skipSpace(r.text, r.start)
	end := endOfWord(text, start)
	if end == start || end == len(text) || bytes.ContainsAny(text[start:end], `="{,;`) {
		return false
	}
	l.cells[0] = span(start, end)
	return r.endToken(end)
}
