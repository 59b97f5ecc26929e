package logs

import (
	"bytes"
	"strconv"

	"github.com/softheap/softheap/internal/value"
)

// This file finds where a duration ends among other text. Package value reads it.

// endOfDuration returns the end of a duration such as 12 ms, 1m30.5s or 1 min 30 s,
// or start. It is doubtful if its unit may be another's, as in 5m.
func endOfDuration(text []byte, start int) (end int, doubtful bool) {
	end = start
	for part := partAt(text, start); part.unit != 0; part = part.next(text) {
		if !endsToken(text, part.end) {
			continue
		}
		if part.end < len(text) && bytes.IndexByte([]byte("=/_-"), text[part.end]) >= 0 { // a key, a rate or a name
			break
		}
		end, doubtful = part.end, part.doubtful && part.start == start
	}
	return end, doubtful
}

// durationPart is a number and a unit of time. The zero value is none.
type durationPart struct {
	start, endOfNumber, end int
	unit                    value.TimeUnit
	doubtful                bool
	unusual                 bool // in its spelling or spacing
}

func partAt(text []byte, start int) durationPart {
	pos := skipDigits(text, start)
	if pos == start {
		return durationPart{}
	}
	for mark := markLength(text, pos); mark > 0 && skipDigits(text, pos+mark) > pos+mark; mark = markLength(text, pos) {
		pos = skipDigits(text, pos+mark)
	}
	if hasPrefixAt(text, pos, "e") {
		pos = max(endOfShape(text, pos, "e-#"), endOfShape(text, pos, "e+#"))
	}
	name, end := unitWordAfter(text, pos, false)
	const widestGap = 4
	if end == name || name > pos+widestGap {
		return durationPart{}
	}
	unit, _ := value.UnitNamed(text[name:end])
	part := durationPart{start: start, endOfNumber: pos, end: end, unit: unit.Time}
	part.unusual = part.unit != 0 && (name > pos+1 || text[pos] == '\t' || !value.IsUnit(text[name:end]))
	if end == name+1 && name <= pos+1 && part.unit == 0 {
		part.unit, part.doubtful = letterUnits[text[name]], true
	}
	return part
}

// letterUnits have other meanings too.
var letterUnits = map[byte]value.TimeUnit{'m': 60 * value.Second, 'h': 60 * 60 * value.Second, 'd': 24 * 60 * 60 * value.Second}

// markLength returns the length of the decimal mark or group separator at pos, or 0.
func markLength(text []byte, pos int) int {
	switch {
	case pos == len(text):
	case text[pos] == '.' || text[pos] == ',':
		return 1
	case hasPrefixAt(text, pos, "\u00a0"):
		return len("\u00a0")
	case hasPrefixAt(text, pos, "\u202f"):
		return len("\u202f")
	}
	return 0
}

// next returns the part that goes on from this one, if any does. In a further word
// it must look like a remainder, since a line may as well have two durations.
func (p durationPart) next(text []byte) durationPart {
	if next := partAt(text, p.end); next.unit != 0 && next.unit < p.unit {
		return next
	}
	if skipDigits(text, p.start) != p.endOfNumber || !mayGoOn(text, p.end) {
		return durationPart{}
	}
	for _, gap := range [...]string{" ", ", ", " and ", ", and "} {
		if !hasPrefixAt(text, p.end, gap) {
			continue
		}
		next := partAt(text, p.end+len(gap))
		if next.unit == 0 || next.unit >= p.unit || gap != " " && next.unit < value.Second {
			continue
		}
		count, err := strconv.ParseInt(string(text[next.start:skipDigits(text, next.start)]), 10, 64)
		if err == nil && count <= int64(p.unit/next.unit) { // rounding makes 1m 60s
			return next
		}
	}
	return durationPart{}
}

// mayGoOn is a quick test for whether a value that ends at pos has a further part.
func mayGoOn(text []byte, pos int) bool {
	return pos+len(" 1s") <= len(text) && !isDigit(text[pos-1]) && (isDigit(text[pos+1]) || text[pos] == ',' || hasPrefixAt(text, pos, " and "))
}
