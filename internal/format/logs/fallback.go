package logs

import "github.com/softheap/softheap/internal/value"

// The sample decides where a name is looked for, but the lines of a log are of many kinds.
// A line that has nothing in that place may give the name a value in another, so that a
// few lines with method=POST do not hide the method of every request.

// fallbacks are the second places of a scan's columns.
type fallbacks struct {
	ofKeys      []fallback // from a key to a field of free text
	ofEnvelopes []fallback // from a field of an envelope to one of free text
	ofFields    []fallback // from a field of a format to a key, in the lines of other kinds
}

// fallback holds the indexes of two places.
type fallback struct{ first, second int }

func (f *fallbacks) isEmpty() bool {
	return f.ofKeys == nil && f.ofEnvelopes == nil && f.ofFields == nil
}

// add takes a column that r is to read.
func (f *fallbacks) add(r *record, c *Column, measured bool) {
	slot, hasField := textFallbacks[c.key.name]
	switch {
	case c.kind == fieldColumn && r.open && c.Unit == 0 && !measured:
		f.ofFields = append(f.ofFields, fallback{c.index, r.want(key{c.Name, '='})})
	case !r.hasProse:
	case c.kind == keyColumn && c.key.separator != afterWord && c.key.separator != beforeNumber && hasField:
		f.ofKeys = append(f.ofKeys, fallback{r.want(c.key), slot})
	case c.kind == envelopeColumn && c.Name == "level":
		f.ofEnvelopes = append(f.ofEnvelopes, fallback{c.index, textLevel})
	case c.kind == envelopeColumn && c.Name == "time":
		f.ofEnvelopes = append(f.ofEnvelopes, fallback{c.index, textTime})
	}
}

// apply fills the places that the line has left empty.
func (f *fallbacks) apply(r *record) {
	for _, of := range f.ofKeys {
		if r.values[of.first].End == 0 {
			r.setValue(of.first, r.findTextField(of.second))
		}
	}
	for _, of := range f.ofEnvelopes {
		if r.outer[of.first].End == 0 {
			r.outer[of.first] = r.findTextField(of.second)
		}
	}
	for _, of := range f.ofFields {
		if r.slot[of.first].End == 0 && !r.isRow() {
			r.slot[of.first] = r.values[of.second]
		}
	}
}

// textFallbacks are the fields of free text that stand in for keys.
var textFallbacks = map[string]int{"method": httpMethod, "path": httpPath, "query": httpQuery, "status": textStatus, "level": textLevel}

// findTextField returns a field of free text that need not be among the wanted ones. A
// stamp must start with its year, as any other may disagree with those of the envelope.
func (r *record) findTextField(slot int) value.Span {
	text := r.text
	if r.object.End > 0 {
		text = text[:r.object.Start]
	}
	switch slot {
	case textLevel:
		return firstLevel(text, r.lineStart)
	case textTime:
		if stamp := r.timeIn(text); endOfShape(stamp.Of(r.out), 0, "9999-#-#") > 0 {
			return stamp
		}
		return value.Span{}
	}
	clear(r.slot[:textStatus+1])
	r.findRequest(text)
	return r.slot[slot]
}
