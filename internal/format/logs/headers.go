package logs

import (
	"bytes"
	"slices"
	"time"
)

// The envelopes of logging libraries. Those of one token stack, so that they
// read a stamp, a level and a logger in any order.
var (
	//	<134>1 2025-03-14T10:00:00Z web1 shop 812 - - payload
	rfc5424 = envelope{name: "syslog (RFC 5424)", fields: []string{"time", "host", "program", "pid"}, peel: peelRFC5424, share: 0.5, certain: true}
	//	Mar 14 10:00:00 web1 shop[812]: payload
	syslog = envelope{name: "syslog", fields: []string{"time", "host", "program", "pid"}, peel: peelSyslog, share: 0.7}
	//	I, [2025-03-14T10:00:00.120000 #812]  INFO -- shop: payload
	rubyLogger = envelope{name: "Ruby's logger", fields: []string{"time", "pid", "level"}, peel: peelRubyLogger, share: 0.1, certain: true}
	//	I0314 10:00:00.120000     812 server.go:41] payload
	klog = envelope{name: "klog", fields: []string{"time", "level", "pid", "logger"}, peel: peelKlog, share: 0.1, certain: true}
	//	[I 250314 10:00:00 web:41] payload
	tornado = envelope{name: "Tornado's logger", fields: []string{"time", "level", "logger"}, peel: peelTornado, share: 0.1, certain: true}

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

// skipPriority passes syslog's <134>.
func skipPriority(text []byte, pos int) int {
	if end := skipDigits(text, pos+1); hasPrefixAt(text, pos, "<") && hasPrefixAt(text, end, ">") {
		return end + 1
	}
	return pos
}

// peelSyslog takes the header of RFC 3164, which journalctl prints too, with any stamp.
func peelSyslog(r *record, l *layer) bool {
	text := r.text
	start, end, next := stampAt(text, skipPriority(text, r.start))
	if end == start || !hasPrefixAt(text, next, " ") {
		return false
	}
	host := span(next+1, endOfWord(text, next+1))
	program := span(min(int(host.End)+1, len(text)), 0)
	if bytes.HasSuffix(host.Of(text), []byte("]:")) { // a sender may leave the host out
		program.Start, host.End = host.Start, host.Start
	}
	colon := endOfWord(text, int(program.Start)) - 1
	if colon <= int(program.Start) || text[colon] != ':' || bytes.ContainsAny(host.Of(text), "[=") || isLevel(host.Of(text)) {
		return false
	}
	open := indexFrom(text[:colon], int(program.Start), '[')
	program.End = uint32(open)
	hasProcess := open+1 < colon && text[colon-1] == ']'
	// Without a process, only syslog's own stamp or a word that is no key shows a program.
	if program.Start == program.End || !hasProcess && isDigit(text[start]) && colon+2 < len(text) && isDigit(text[colon+2]) {
		return false
	}
	l.cells[0], l.cells[1], l.cells[2] = span(start, end), host, program
	if hasProcess {
		l.cells[3] = span(open+1, colon-1)
	}
	r.start = min(colon+len(": "), len(text))
	return true
}

func peelRFC5424(r *record, l *layer) bool {
	text := r.text
	pos := skipPriority(text, r.start)
	if pos == r.start || !hasPrefixAt(text, pos, "1 ") {
		return false
	}
	pos++
	for i := range l.cells {
		start := min(pos+1, len(text))
		pos = endOfWord(text, start)
		l.cells[i] = span(start, pos)
	}
	pos = skipSpace(text, endOfWord(text, skipSpace(text, pos))) // the kind of message
	if hasPrefixAt(text, pos, "- ") {
		pos++
	} else {
		for hasPrefixAt(text, pos, "[") { // structured data
			pos = min(indexFrom(text, pos, ']')+1, len(text))
		}
	}
	r.start = skipSpace(text, pos)
	r.skipByteOrderMark()
	return true
}

func peelRubyLogger(r *record, l *layer) bool {
	text, start := r.text, r.start+len("I, [")
	if !hasPrefixAt(text, r.start+1, ", [") {
		return false
	}
	end := endOfStamp(text, start)
	process := end + len(" #")
	closing := skipDigits(text, process)
	if end == start || !hasPrefixAt(text, end, " #") || !hasPrefixAt(text, closing, "]") {
		return false
	}
	name := skipSpace(text, closing+1)
	dashes := skipLetters(text, name)
	if !hasPrefixAt(text, dashes, " -- ") {
		return false
	}
	l.cells[0], l.cells[1], l.cells[2] = span(start, end), span(process, closing), span(name, dashes)
	r.start = min(indexFrom(text, dashes, ':')+len(": "), len(text))
	return true
}

// peelKlog spells the month's name, without which the stamp would show no date.
func peelKlog(r *record, l *layer) bool {
	text, date := r.text, r.start+1
	if date >= len(text) || bytes.IndexByte([]byte("IWEF"), text[r.start]) < 0 {
		return false
	}
	digits := skipDigits(text, date) - date
	clock := date + digits + 1
	if digits != len("0102") && digits != len("20060102") || clock >= len(text) {
		return false
	}
	end := endOfClock(text, clock)
	process, file, closing := end, end, end // Prow's header ends with the time
	if !hasPrefixAt(text, end, "]") {
		process = skipSpace(text, end)
		file = skipSpace(text, endOfWord(text, process))
		closing = endOfWord(text, file) - 1
	}
	month := time.Month(10*(text[date]-'0') + text[date+1] - '0')
	if end == clock || closing < file || text[closing] != ']' {
		return false
	}
	l.cells[0] = span(date, end)
	if digits == len("0102") {
		from := len(r.out)
		r.out = append(append(append(r.out, month.String()[:3]...), ' '), text[date+2:end]...)
		l.cells[0] = span(from, len(r.out))
	}
	l.cells[1], l.cells[2], l.cells[3] = span(r.start, date), span(process, endOfWord(text[:file], process)), span(file, closing)
	r.start = min(closing+len("] "), len(text))
	return true
}

// peelTornado spells the century, without which the stamp would show no order. Jupyter
// writes the same header with a whole date, or with none.
func peelTornado(r *record, l *layer) bool {
	text, start := r.text, r.start+len("[I ")
	if start >= len(text) || text[r.start] != '[' || bytes.IndexByte([]byte("DIWEC"), text[r.start+1]) < 0 || text[start-1] != ' ' {
		return false
	}
	end := endOfStamp(text, start)
	closing := indexFrom(text, end, ']')
	if end == start || closing == len(text) {
		return false
	}
	l.cells[0], l.cells[1], l.cells[2] = span(start, end), span(r.start+1, r.start+2), trimmed(text, end, closing)
	if skipDigits(text, start) == start+len("060102") {
		l.cells[0] = r.cell("20" + string(text[start:end]))
	}
	r.start = skipSpace(text, closing+1)
	return true
}
