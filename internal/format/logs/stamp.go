package logs

import (
	"bytes"
	"strings"

	"github.com/softheap/softheap/internal/value"
)

// This file finds where a time stamp ends among other text. Package value reads it.

// dateShapes are the dates that may stand before a time of day. In them 9 is a
// digit, # one or two, M a month's name and W a weekday's; - is any of - / and .,
// and a space is one or more.
var dateShapes = []string{
	"9999-#-#", "#-#-9999", "#-#-99", "99999999", "999999", "#-M-9999", "#-M-99", "9999-M-#", "# M 9999", "# M 99", "9999 M #", "99-99",
	"M # 9999", "M #, 9999", "M-#-9999", "M-#", "M #", "W M # 9999", "W M #", "W, # M 9999", "W # M 9999",
}

// dateEnds are what parts a date from the time of day.
var dateEnds = []string{"T", " ", ":", "_", "-", ", ", " - ", "  ", "\t", " @ "}

var (
	months   = setOfWords("Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC")
	weekdays = setOfWords("Mon Tue Wed Thu Fri Sat Sun")
	// zoneNames are listed since any capitals after a stamp may as well be a level or a method.
	zoneNames = setOfWords(`Z UTC GMT WET WEST BST IST CET CEST MET MEST EET EEST MSK IDT SAST WAT CAT EAT PKT ICT WIB WITA WIT SGT HKT PHT
		JST KST AWST ACST ACDT AEST AEDT NZST NZDT HST HDT AKST AKDT PST PDT MST MDT CST CDT EST EDT AST ADT NST NDT BRT BRST ART CLT CLST
		TRT IRST UZT NPT MYT`)
)

func setOfWords(words string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(words) {
		set[word] = true
	}
	return set
}

// endOfStamp returns the end of the time stamp at pos, its zone included, or pos
// if there is none. It may lack the date, but not the time of day.
func endOfStamp(text []byte, pos int) int {
	if pos+len("0:00:00") > len(text) || !isDigit(text[pos]) && !isCapital(text[pos]) {
		return pos
	}
	if end := endOfClock(text, pos); end > pos {
		return endOfZone(text, end)
	}
	for _, shape := range dateShapes {
		date := endOfShape(text, pos, shape)
		if date == pos {
			continue
		}
		for _, separator := range dateEnds {
			if clock := date + len(separator); hasPrefixAt(text, date, separator) {
				if end := max(endOfClock(text, clock), endOfMinutes(text, clock, shape)); end > clock {
					return endOfYear(text, endOfZone(text, end), shape)
				}
			}
		}
	}
	return pos
}

// endOfShape returns the end of the text at start that has a shape, or start.
func endOfShape(text []byte, start int, shape string) int {
	pos := start
	for i := range len(shape) {
		if pos == len(text) {
			return start
		}
		c, end := text[pos], pos+1
		var fits bool
		switch shape[i] {
		case '9':
			fits = isDigit(c)
		case '#':
			end = skipDigits(text, pos)
			fits = end > pos && end <= pos+2
		case '-':
			fits = c == '-' || c == '/' || c == '.'
		case ' ':
			fits, end = c == ' ', skipSpace(text, pos)
		case 'M':
			end = skipLetters(text, pos)
			fits = end >= pos+3 && months[string(text[pos:pos+3])]
		case 'W':
			end = skipLetters(text, pos)
			fits = end >= pos+3 && weekdays[string(text[pos:pos+3])]
		default:
			fits = c == shape[i]
		}
		if !fits {
			return start
		}
		pos = end
	}
	return pos
}

// endOfClock returns the end of a time of day with seconds, or start.
func endOfClock(text []byte, start int) int {
	end := endOfShape(text, start, "#:99:99")
	if end == start || end < len(text) && isDigit(text[end]) {
		return start
	}
	if fraction := skipDigits(text, end+1); fraction > end+1 && (text[end] == '.' || text[end] == ',' || text[end] == ':' && fraction == end+4) {
		end = fraction
	}
	return endOfHalfDay(text, end)
}

// endOfMinutes is endOfClock for one without seconds, which must follow a whole date.
func endOfMinutes(text []byte, start int, dateShape string) int {
	end := endOfShape(text, start, "#:99")
	if end == start || len(dateShape) < len("#-#-99") || !endsToken(text, end) || hasPrefixAt(text, end, ":") {
		return start
	}
	return endOfHalfDay(text, end)
}

func endOfHalfDay(text []byte, pos int) int {
	for _, half := range [...]string{" AM", " PM", "AM", "PM", " am", " pm", "\u202fAM", "\u202fPM"} {
		if end := pos + len(half); hasPrefixAt(text, pos, half) && skipLetters(text, end) == end {
			return end
		}
	}
	return pos
}

// endOfZone passes an offset, a zone's name, or both in either order.
func endOfZone(text []byte, pos int) int {
	end := endOfZoneName(text, pos)
	if end > pos && hasPrefixAt(text, end, " ") {
		return end
	}
	if offset := endOfOffset(text, end); offset > end {
		return endOfZoneName(text, offset)
	}
	return end
}

func endOfZoneName(text []byte, pos int) int {
	start := pos
	if hasPrefixAt(text, pos, " ") {
		start++
	}
	end := skipLetters(text, start)
	if place := value.PlaceLength(text[start:]); place > 0 {
		return start + place
	}
	if end == pos+1 && text[pos] == 'Z' || end > start && end <= start+4 && isCapital(text[start]) && zoneNames[string(text[start:end])] {
		return end
	}
	return pos
}

func endOfOffset(text []byte, pos int) int {
	sign := pos
	if hasPrefixAt(text, pos, " ") {
		sign++
	}
	if sign == len(text) || text[sign] != '+' && text[sign] != '-' {
		return pos
	}
	const mostHours = "14"
	for _, shape := range [...]string{"99:99", "9999", "99", "9:99", "9"} {
		if shape == "9" && sign > pos { // GMT+2 is an offset, but a -1 by itself is a value
			break
		}
		end := endOfShape(text, sign+1, shape)
		if end == sign+1 || strings.HasPrefix(shape, "99") && string(text[sign+1:sign+3]) > mostHours {
			continue
		}
		if endsToken(text, end) && endOfShape(text, end, ".9") == end {
			return end
		}
	}
	return pos
}

// withZoneApart returns a stamp together with a zone that brackets part from it, as in
// [10:00:00] [+0200], and where that ends. What closes the stamp itself ends at pos.
func (r *record) withZoneApart(stamp value.Span, pos int) (value.Span, int) {
	text := r.text
	start := skipSpace(text, pos)
	bracketed := hasPrefixAt(text, start, "[") || hasPrefixAt(text, start, "(")
	if bracketed {
		start++
	}
	if start >= len(text) || !bracketed && (pos == int(stamp.End) || text[start] == '-') {
		return stamp, pos
	}
	end := endOfZone(text, start)
	next := end
	if bracketed {
		next++
	}
	isClosed := bracketed && (hasPrefixAt(text, end, "]") || hasPrefixAt(text, end, ")")) || !bracketed && end == endOfWord(text, end)
	if end < start+len("UTC") || !isClosed || !bracketed && end == start+len("+12") && text[start] == '+' || !lacksZone(stamp.Of(text)) {
		return stamp, pos
	}
	return r.cell(string(stamp.Of(text)) + " " + string(text[start:end])), next
}

// lacksZone reports whether a stamp ends with its time of day.
func lacksZone(stamp []byte) bool {
	for pos := range stamp {
		if end := endOfClock(stamp, pos); end > pos {
			return end == len(stamp) || endOfShape(stamp, end, " 9999") == len(stamp)
		}
	}
	return false
}

// endOfYear passes the year that ctime puts last, and the zone that git puts after it.
func endOfYear(text []byte, pos int, dateShape string) int {
	if dateShape != "W M #" {
		return pos
	}
	if end := endOfShape(text, pos, " 9999"); end > pos {
		return endOfZone(text, end)
	}
	return pos
}

// endOfUnixTime returns the end of a count of seconds or milliseconds from the
// years 2001 to 2033, or pos.
func endOfUnixTime(text []byte, pos int) int {
	end := skipDigits(text, pos)
	if digits := end - pos; digits != 10 && digits != 13 || text[pos] != '1' {
		return pos
	}
	if hasPrefixAt(text, end, ".") {
		return skipDigits(text, end+1)
	}
	return end
}

// firstStamp returns the first stamp from start on that is no pair's value.
func firstStamp(text []byte, start int) value.Span {
	const longestDate = len("Wednesday, 24 September 2025 - 10")
	for colon := indexFrom(text, start, ':'); colon < len(text); colon = indexFrom(text, colon+1, ':') {
		if endOfShape(text, colon, ":99") == colon {
			continue
		}
		for pos := max(start, colon-longestDate); pos < colon; pos++ {
			if pos > start && !endsToken(text, pos-1) {
				continue
			}
			end := endOfStamp(text, pos)
			if end <= colon {
				continue
			}
			if !bytes.HasSuffix(bytes.TrimRight(text[start:pos], `"'`), []byte{'='}) {
				return span(pos, end)
			}
			colon = end - 1
		}
	}
	return value.Span{}
}
