package logs

import (
	"bytes"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/value"
)

// A template is a server's format: fixed text, and the variables between.
type template struct {
	prefix    string
	variables []variable
	// padded is set if a space in the fixed text stands for any spaces and tabs.
	padded bool
	// request is the variable that holds a request or its target, if any.
	request *variable
}

// variable is a part of a line that varies.
type variable struct {
	name string
	// written is how the format spells it, if that is not its name.
	written  string
	slot     int
	shape    shape
	choices  []string // if set, are all that its text may be
	required bool     // its text is not empty
	// spaces is how many spaces its text holds at least.
	spaces int
	role   string // its name in other access logs, or "request" or "target"
	unit   value.TimeUnit

	after  string // the fixed text that follows
	quoted bool
}

// shape is what a variable's text may be. The stricter it is, the sooner a line
// in another format is noticed.
type shape uint8

const (
	anyText  shape = iota
	oneWord        // or a list of such
	aNumber        // or "-", or a list of such
	aDecimal       // with a point
	brackets       // a time, with brackets that are not in the format
	aStamp
	aDuration
	aMethod
	aName // of letters, digits and a little punctuation
)

// maxTries bounds the search for where the variables of one line end.
const maxTries = 2000

// matchFrom reports whether the text from pos on fits, and if so sets the fields.
func (t *template) matchFrom(r *record, pos int) bool {
	tries := 0
	if pos = t.endOfFixed(r.text, pos, t.prefix); pos < 0 || !t.match(r, 0, pos, &tries) {
		return false
	}
	if v := t.request; v != nil && v.role == "request" {
		r.splitRequest(r.slot[v.slot])
	} else if v != nil && r.wantsRequest() {
		r.splitTarget(r.slot[v.slot])
	}
	return true
}

// match finds the variables from the ith on, which starts at pos. Each ends at
// the first place from which the rest of the line fits.
func (t *template) match(r *record, i, pos int, tries *int) bool {
	text := r.text
	if i == len(t.variables) {
		return skipSpace(text, pos) == len(text)
	}
	v := &t.variables[i]
	for end := v.earliestEnd(text, pos); end <= len(text) && *tries < maxTries; end++ {
		*tries++
		end = t.nextEnd(text, end, v.after)
		next := t.endOfFixed(text, end, v.after)
		if next < 0 || v.goesOn(text, pos, end) {
			continue
		}
		if !v.fits(text[pos:end]) {
			return false
		}
		if t.match(r, i+1, next, tries) {
			if v.shape == brackets {
				pos, end = pos+1, end-1
			}
			r.slot[v.slot] = span(pos, end)
			if t.padded {
				r.slot[v.slot] = trimmed(text, pos, end)
			}
			return true
		}
	}
	return false
}

// nextEnd returns the first place from pos on at which a fixed text may start.
func (t *template) nextEnd(text []byte, pos int, fixed string) int {
	switch {
	case fixed == "":
		return max(pos, len(bytes.TrimRight(text, " \t")))
	case t.padded && fixed[0] == ' ':
		return endOfWord(text, pos)
	}
	return indexFrom(text, pos, fixed[0])
}

// endOfFixed returns the end of a fixed text that starts at pos, or -1.
func (t *template) endOfFixed(text []byte, pos int, fixed string) int {
	if !t.padded {
		if hasPrefixAt(text, pos, fixed) {
			return pos + len(fixed)
		}
		return -1
	}
	for i := range len(fixed) {
		switch {
		case fixed[i] == ' ' && (pos == len(text) || isSpace(text[pos])):
			pos = skipSpace(text, pos)
		case pos < len(text) && text[pos] == fixed[i]:
			pos++
		default:
			return -1
		}
	}
	return pos
}

// earliestEnd passes the spaces within a time or a duration.
func (v *variable) earliestEnd(text []byte, pos int) int {
	switch v.shape {
	case aStamp:
		return endOfStamp(text, pos)
	case aDuration:
		end, _ := endOfDuration(text, pos)
		return end
	}
	return pos
}

// goesOn reports whether a variable that starts at pos cannot end at end, but may later.
func (v *variable) goesOn(text []byte, pos, end int) bool {
	switch {
	case v.quoted:
		return isEscaped(text, end)
	case v.shape == brackets:
		return end-pos < 2 || text[end-1] != ']'
	case v.spaces > 0 && end-pos > 1 && bytes.Count(text[pos:end], []byte{' '}) < v.spaces:
		return true
	case v.after == "" || end == pos:
		return false
	case v.after[0] == ' ':
		return text[end-1] == ',' || hasPrefixAt(text, end, " : ") && v.after != " : " || hasPrefixAt(text, max(pos, end-2), " : ")
	}
	return v.after == "," && hasPrefixAt(text, end, ", ")
}

func (v *variable) fits(cell []byte) bool {
	if len(cell) == 0 {
		return !v.required && v.shape < brackets
	}
	if v.choices != nil && !slices.Contains(v.choices, string(cell)) {
		return false
	}
	switch v.shape {
	case aNumber:
		for i, c := range cell {
			if !isDigit(c) && strings.IndexByte(".-,:", c) < 0 && (c != ' ' || !partsList(cell, i)) {
				return false
			}
		}
	case oneWord:
		for i := indexFrom(cell, 0, ' '); i < len(cell) && !v.quoted; i = indexFrom(cell, i+1, ' ') {
			if !partsList(cell, i) {
				return false
			}
		}
	case aDecimal:
		point := skipDigits(cell, 0)
		return point > 0 && point+1 < len(cell) && cell[point] == '.' && skipDigits(cell, point+1) == len(cell)
	case brackets:
		return cell[0] == '['
	case aStamp:
		return endOfStamp(cell, 0) == len(cell)
	case aDuration:
		end, _ := endOfDuration(cell, 0)
		return end == len(cell) || string(cell) == "-"
	case aName:
		return !slices.ContainsFunc(cell, func(c byte) bool { return !isLabelByte(c) })
	case aMethod:
		return !slices.ContainsFunc(cell, func(c byte) bool { return !isCapital(c) && c != '-' })
	}
	return true
}

// partsList reports whether the space at pos is between two items of a list.
func partsList(cell []byte, pos int) bool {
	return pos > 0 && (cell[pos-1] == ',' || cell[pos-1] == ':' || hasPrefixAt(cell, pos, " :"))
}

// addText appends fixed text.
func (t *template) addText(text string) {
	if n := len(t.variables); n > 0 {
		t.variables[n-1].after += text
	} else {
		t.prefix += text
	}
}

// addVariable appends a variable. Nothing tells it from one right before, so
// the two become one.
func (t *template) addVariable(v variable) {
	n := len(t.variables)
	if n == 0 || t.variables[n-1].after != "" {
		t.variables = append(t.variables, v)
		return
	}
	last := &t.variables[n-1]
	joined := variable{name: last.name + "+" + v.name, spaces: last.spaces + v.spaces}
	for _, role := range []string{last.role, v.role} {
		if role == "path" || role == "target" {
			joined.role = "target"
		}
	}
	*last = joined
}

// finish follows the last part.
func (t *template) finish() {
	before := t.prefix
	for i := range t.variables {
		v := &t.variables[i]
		v.quoted = strings.HasSuffix(before, `"`) && strings.HasPrefix(v.after, `"`) && v.shape != brackets
		if v.role == "request" || v.role == "target" && (t.request == nil || t.request.role == "target") {
			t.request = v
		}
		before = v.after
		if i == len(t.variables)-1 {
			v.after = strings.TrimRight(v.after, " \n")
		}
	}
}
