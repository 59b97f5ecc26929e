package logs

import (
	"bytes"
	"time"
)

// The headers of syslog and of some logging libraries, each of which is one envelope.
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
)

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
