package logs

import (
	"bytes"
	"math/bits"

	"github.com/softheap/softheap/internal/format/jsonrows"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/value"
)

// The envelopes of container runtimes, their tools, and terminals.
var (
	//	2025-03-14T10:00:00.123456789Z stdout F payload
	cri = envelope{name: "CRI", fields: []string{"time", "stream"}, peel: peelCRI, share: 0.5, certain: true, rewrites: true, mayHaveParts: hasPartialTag}
	//	{"log":"payload\n","stream":"stdout","time":"2025-03-14T10:00:00.123456789Z"}
	docker = envelope{
		name: "Docker's JSON", fields: []string{"log", "stream", "time", "attrs"}, peel: peelDocker, path: "log.",
		share: 0.5, certain: true, rewrites: true,
		mayHaveParts: func(text []byte) bool { return int64(bytes.Count(text, []byte(`\n",`))) != textscan.CountLines(text) },
		// Where no line ends in a line feed, another program has written them.
		allowed: func(_ []*envelope, text []byte) bool { return bytes.Contains(text, []byte(`\n",`)) },
	}
	//	[pod/web-7d4b9/app] payload
	kubectlPrefix = envelope{name: "kubectl's prefix", fields: []string{"pod", "container"}, peel: peelKubectl, share: 0.5, certain: true}
	//	web-1  | payload
	compose = envelope{name: "compose", fields: []string{"service"}, peel: peelCompose, share: 0.5}

	colours = envelope{name: "colour codes", peel: peelColours, rewrites: true}
	//	#033[32mpayload#033[0m, as rsyslog writes them
	spelledColours = envelope{name: "spelled colour codes", peel: peelSpelledColours, rewrites: true}
)

func peelCRI(r *record, l *layer) bool {
	text, start := r.text, r.start
	if !hasPrefixAt(text, start+len("2006-01-02"), "T") {
		return false
	}
	space := indexFrom(text, start, ' ')
	tag := space + len(" stdout ")
	if tag >= len(text) || !hasPrefixAt(text, space, " stdout ") && !hasPrefixAt(text, space, " stderr ") || text[tag] != 'F' && text[tag] != 'P' {
		return false
	}
	end := tag + 1
	if end < len(text) && text[end] != ' ' {
		if text[end] != ':' { // which would part further tags
			return false
		}
		end = indexFrom(text, end, ' ')
	}
	l.cells[0], l.cells[1] = span(start, space), span(space+1, tag-1)
	r.start = min(end+1, len(text))
	if partial := text[tag] == 'P'; partial || r.unfinished > 0 {
		r.join(l, l.cells[1], partial)
	}
	return true
}

var capitalP = textscan.NewSet("P")

// hasPartialTag reports whether a text has a P as a word after stdout or stderr.
func hasPartialTag(text []byte) bool {
	var room [window / 64]uint64
	for base := 0; base < len(text); base += window {
		for i, word := range capitalP.Mask(room[:], text[base:min(base+window, len(text))]) {
			for ; word != 0; word &= word - 1 {
				if pos := base + 64*i + bits.TrailingZeros64(word) - len(" stdout "); pos >= 0 && hasPrefixAt(text, pos, " std") {
					return true
				}
			}
		}
	}
	return false
}

// IsDocker reports whether a text starts as the files of Docker's json-file driver do.
func IsDocker(head []byte) bool {
	start := firstLines(head, envelopeLines)
	return hasPrefixAt(start, 0, `{"`) && docker.allowed(nil, start) && docker.wraps(start)
}

// peelDocker takes an object of the three strings and perhaps attrs, in any order.
func peelDocker(r *record, l *layer) bool {
	text, before := r.text, len(r.out)
	if !hasPrefixAt(text, r.start, `{"`) {
		return false
	}
	var cells [4]value.Span
	pos := r.start
	for more := true; more; more = text[pos] == ',' {
		var field int
		field, pos = dockerMember(text, pos+1, l.fields)
		switch {
		case field < 0 || cells[field].End != 0:
			pos = -1
		case text[pos] == '{':
			cells[field] = span(pos, pos+len(jsonrows.Object(text[pos:])))
			pos = int(cells[field].End)
		default:
			from := len(r.out)
			r.out, pos = jsonrows.AppendString(r.out, text, pos)
			cells[field] = span(from, len(r.out))
		}
		if pos < 0 || pos >= len(text) {
			r.out = r.out[:before]
			return false
		}
	}
	line, stream := cells[0], cells[1]
	if line.End == 0 || cells[2].End == 0 || stream.Start == stream.End || string(text[pos:]) != "}" {
		r.out = r.out[:before]
		return false
	}
	copy(l.cells, cells[:])
	partial := !bytes.HasSuffix(line.Of(r.out), []byte{'\n'})
	if !partial {
		line.End--
	}
	r.setLine(r.out, int(line.Start), int(line.End))
	for payload := r.payload(); bytes.IndexByte(payload, '\n') >= 0; {
		end := bytes.IndexByte(payload, '\n')
		payload[end], payload = ' ', payload[end:]
	}
	r.join(l, stream, partial)
	l.cells[0] = span(r.start, len(r.text))
	return true
}

// dockerMember returns which of some keys stands at pos, or -1, and where its
// value opens.
func dockerMember(text []byte, pos int, keys []string) (field, open int) {
	pos = skipSpace(text, pos)
	for field, key := range keys {
		end := pos + 1 + len(key)
		if !hasPrefixAt(text, pos+1, key) || !hasPrefixAt(text, end, `":`) {
			continue
		}
		opener := `"`
		if key == "attrs" {
			opener = "{"
		}
		if open = skipSpace(text, end+2); hasPrefixAt(text, open, opener) {
			return field, open
		}
	}
	return -1, pos
}

func peelKubectl(r *record, l *layer) bool {
	text := r.text
	if !hasPrefixAt(text, r.start, "[pod/") {
		return false
	}
	pod := r.start + len("[pod/")
	end := indexFrom(text, pod, ']')
	slash := indexFrom(text[:end], pod, '/')
	if end == len(text) || slash == end {
		return false
	}
	l.cells[0], l.cells[1] = span(pod, slash), span(slash+1, end)
	r.start = min(end+len("] "), len(text))
	return true
}

func peelCompose(r *record, l *layer) bool {
	text, end := r.text, r.start
	for end < len(text) && isLabelByte(text[end]) {
		end++
	}
	bar := skipSpace(text, end)
	if end == r.start || !isLetter(text[r.start]) || bar == end || !hasPrefixAt(text, bar, "|") || isLevel(text[r.start:end]) {
		return false
	}
	l.cells[0] = span(r.start, end)
	if r.start = bar + 1; hasPrefixAt(text, r.start, " ") {
		r.start++
	}
	return true
}

// afterComposeStart drops what docker compose up prints before its services do, since
// a build of many lines would hide their envelopes.
func afterComposeStart(text []byte) []byte {
	_, rest, _ := bytes.Cut(text, []byte("\nAttaching to "))
	if _, rest, _ = bytes.Cut(rest, []byte{'\n'}); len(rest) == 0 {
		return text
	}
	return rest
}

const escape = 0x1b

// peelColours drops the control sequences of ECMA-48 from anywhere in the payload.
func peelColours(r *record, _ *layer) bool {
	text, pos := r.text, r.start
	next := indexFrom(text, pos, escape)
	if next == len(text) {
		return false
	}
	done := r.rewrite()
	for next < len(text) {
		r.out = append(r.out, text[pos:next]...)
		pos = endOfControl(text, next)
		next = indexFrom(text, pos, escape)
	}
	r.out = append(r.out, text[pos:]...)
	done()
	return true
}

func peelSpelledColours(r *record, _ *layer) bool {
	const spelled = "#033["
	rest := r.payload()
	if !bytes.Contains(rest, []byte(spelled)) {
		return false
	}
	done := r.rewrite()
	for i := bytes.Index(rest, []byte(spelled)); i >= 0; i = bytes.Index(rest, []byte(spelled)) {
		r.out = append(r.out, rest[:i]...)
		rest = rest[endOfControl(rest, i+len("#03")):]
	}
	r.out = append(r.out, rest...)
	done()
	return true
}

// endOfControl returns the end of the sequence that an escape starts: of any
// parameters, and of the one byte that closes it.
func endOfControl(text []byte, pos int) int {
	highest := byte('/')
	if pos++; hasPrefixAt(text, pos, "[") {
		pos, highest = pos+1, '?'
	}
	for pos < len(text) && text[pos] >= ' ' && text[pos] <= highest {
		pos++
	}
	return min(pos+1, len(text))
}
