package logs

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/softheap/softheap/internal/value"
)

// A unit after a number is part of the value. If it is in a usual spelling and after one
// space, the cell is the text as it stands. Any other is respelled, so that package value
// converts it, or is kept, so that package value refuses it. But if the sample gives a key
// one such unit throughout, its numbers stay bare and in that unit, as in a table that has
// a column of units.

// endOfUnit returns the end of the word after the space at pos if that is a unit in a
// usual spelling, and else pos.
func endOfUnit(text []byte, pos int) int {
	end := skipUnitLetters(text, pos+1)
	endsValue := end == len(text) || mayEndValue[text[end]] || text[end] == '.' && endOfWord(text, end) == end+1
	if endsValue && value.IsUnit(text[pos+1:end]) {
		return end
	}
	return pos
}

func skipUnitLetters(text []byte, pos int) int {
	for pos < len(text) && (isLetter(text[pos]) || text[pos] >= utf8.RuneSelf && !hasPrefixAt(text, pos, "，") && !hasPrefixAt(text, pos, "。")) {
		pos++
	}
	return pos
}

// unitWordAfter returns the word that would be the unit of a number which ends at pos.
// It may be in brackets, end in (s), or if rates is set, have a slash.
func unitWordAfter(text []byte, pos int, rates bool) (start, end int) {
	start = skipSpace(text, pos)
	end = start
	bracketed := hasPrefixAt(text, start, "[") || hasPrefixAt(text, start, "(")
	if bracketed {
		end++
	}
	end = skipUnitLetters(text, end)
	if rates && hasPrefixAt(text, end, "/") {
		end = skipUnitLetters(text, end+1)
	}
	switch {
	case !bracketed && hasPrefixAt(text, end, "(s)"):
		return start, end + len("(s)")
	case !bracketed:
		return start, end
	case hasPrefixAt(text, end, "]") || hasPrefixAt(text, end, ")"):
		return start, end + 1
	}
	return start, start
}

// unitApart returns the name of the unit that follows a bare number, or "".
func (r *record) unitApart(v value.Span) string {
	text, pos := r.text, int(v.End)
	if v.Start == v.End || pos >= len(text) || !isDigit(text[pos-1]) || text[v.Start] > '9' || text[v.Start] == '/' {
		return ""
	}
	if closer := text[pos]; v.Start > 0 && (closer == ']' && text[v.Start-1] == '[' || closer == '"' && text[v.Start-1] == '"') {
		pos++
	} else if !isSpace(closer) {
		return ""
	}
	start, end := unitWordAfter(text, skipMargin(text, pos), true)
	word := text[start:end]
	if !value.ResemblesUnit(word) || goesOnAsName(text, end) || !isNumber(v.Of(text)) {
		return ""
	}
	if unit, ok := value.UnitNamed(word); ok {
		return unit.String()
	}
	return sameRates.Replace(string(word))
}

// skipMargin passes an error such as ± 0.3, which may stand between a number and its unit.
func skipMargin(text []byte, pos int) int {
	start := skipSpace(text, pos)
	for _, sign := range [...]string{"±", "+/-", "+-"} {
		if hasPrefixAt(text, start, sign) {
			return skipRange(text, skipSpace(text, start+len(sign)), '.', '9')
		}
	}
	return pos
}

// goesOnAsName reports whether the word that ends at pos is the next key, or only the
// start of a name such as min_size.
func goesOnAsName(text []byte, pos int) bool {
	next := skipSpace(text, pos)
	switch {
	case next == len(text):
		return false
	case text[next] == '=':
		return true
	case text[next] == ':':
		return skipDigits(text, skipSpace(text, next+1)) > skipSpace(text, next+1)
	}
	return next == pos && (isDigit(text[pos]) || strings.IndexByte("_-./", text[pos]) >= 0 && !endsToken(text, pos+1))
}

// sameRates spells alike the rates that are written in several ways.
var sameRates = strings.NewReplacer("bits", "bit", "/second", "/s", "/sec", "/s")

// withUnit returns the cell of a pair's value, with its unit unless that is the usual one.
func (r *record) withUnit(v value.Span, usual string) value.Span {
	unit := r.unitApart(v)
	if unit == "" && bytes.Count(v.Of(r.text), []byte{' '}) < 2 && (v.Start == v.End || r.text[v.End-1] < utf8.RuneSelf) {
		return v
	}
	end, _ := endOfDuration(r.text, int(v.Start))
	hasParts := end > int(v.End) && partAt(r.text, int(v.Start)).end < end
	switch {
	case unit == "" && end == int(v.End), unit != "" && hasParts:
		return r.respelled(span(int(v.Start), end))
	case unit == "" || unit == usual:
		return v
	}
	return r.cell(string(v.Of(r.text)) + " " + unit)
}

// respelled returns a duration in a spelling that package value reads.
func (r *record) respelled(duration value.Span) value.Span {
	text, start := r.text[:duration.End], int(duration.Start)
	first := partAt(text, skipRange(text, start, '.', '.'))
	part := first
	for part.unit != 0 && !part.unusual {
		part = part.next(text)
	}
	if part.unit == 0 || first.doubtful && first.end == len(text) {
		return duration
	}
	from := len(r.out)
	r.out = append(r.out, text[start:first.start]...)
	for part = first; part.unit != 0; part = part.next(text) {
		r.out = append(append(r.out, text[part.start:part.endOfNumber]...), part.unit.String()...)
	}
	return span(from, len(r.out))
}

// unitUse is what the values of one key in a sample show of their units.
type unitUse struct {
	apart  string // the first that is no part of its value
	varies bool   // those do
	own    bool   // some value has one as a part
}

func (u *unitUse) add(r *record, v value.Span) {
	unit, cell := r.unitApart(v), v.Of(r.out)
	if u.apart == "" {
		u.apart = unit
	}
	u.own = u.own || len(cell) > 1 && isDigit(cell[0]) && isLetter(cell[len(cell)-1])
	u.varies = u.varies || unit != "" && unit != u.apart
}

// usual returns the unit that the key's numbers are left in, or "".
func (u *unitUse) usual() string {
	if u.varies || u.own {
		return ""
	}
	return u.apart
}
