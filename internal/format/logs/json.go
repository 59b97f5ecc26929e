package logs

import (
	"bytes"
	"encoding/json"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/format/jsonrows"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/value"
)

// The JSON objects of some lines are copied together, so that package jsonrows
// reads them as it does JSON Lines, with its vector loop.

// findObject returns the first JSON object of the payload, unless that is a pair's value
// or pairs follow it in a message.
func (r *record) findObject() value.Span {
	const mostWordsAfter = 3 // or a sentence only quotes it
	text := r.text
	open := r.start
	if !hasPrefixAt(text, open, `{"`) {
		open = indexFrom(text, open, '{')
		for open < len(text) && !hasPrefixAt(text, skipSpace(text, open+1), `"`) {
			open = indexFrom(text, open+1, '{')
		}
		if open == len(text) || open > r.start && strings.IndexByte(" \t:]|'", text[open-1]) < 0 || open > r.start+1 && text[open-2] == '=' && text[open-1] == '\'' {
			return value.Span{}
		}
	}
	if text[len(text)-1] == '}' {
		return span(open, len(text))
	}
	end := open + len(jsonrows.Object(text[open:]))
	switch {
	case text[end-1] == '}' && bytes.IndexByte(text[end:], '=') < 0 && (open == r.start || bytes.Count(text[end:], []byte{' '}) <= mostWordsAfter):
		return span(open, end)
	case open == r.start: // it is broken, or is only a message
		return span(open, len(text))
	}
	return value.Span{}
}

// isObjectThenPairs reports whether a payload is such as {"a":1} took=5.
func isObjectThenPairs(payload []byte) bool {
	end := bytes.LastIndexByte(payload, '}') + 1
	return bytes.IndexByte(payload[end:], '=') > 0 && json.Valid(payload[:end])
}

// sampleObjects is the objects of a sample, one a line, as a jsonrows.Text.
type sampleObjects []byte

func (o sampleObjects) Head() (head []byte, whole bool)             { return o, true }
func (sampleObjects) Advance(int) error                             { return nil }
func (sampleObjects) Preview(func([]byte, bool) (int, error)) error { return nil }

// layOut returns the layout of the objects as JSON Lines, or nil.
func (o sampleObjects) layOut() *jsonrows.Layout {
	// Whole objects before them keep a few broken ones from deciding the layout.
	const decisive = 100
	text := slices.Concat(bytes.Repeat([]byte("{}\n"), decisive), o)
	layout, err := jsonrows.Detect(text, jsonrows.TopLevel, nil)
	if err != nil || layout == nil || len(layout.Names) == 0 {
		return nil
	}
	return layout
}

// objectBatch is the objects of the last rows, whose cells are still to be found.
type objectBatch struct {
	splitter textscan.Splitter
	places   []int // of its columns among those of the rows
	// tolerant is set if a broken object only lacks its fields, and is no malformed row.
	tolerant bool
	most     int

	text    []byte
	objects []stagedObject
	rows    textscan.Rows
}

type stagedObject struct {
	row   uint32
	start uint32 // in the batch's text
	shift uint32 // from there to the rows' text
	next  uint32 // the offset of the line after its own
	alone bool   // it is the whole payload
}

// refusesBrokenJSON reports whether a payload that is a broken object is a malformed row.
// Within Docker's JSON, or among other messages, it only lacks its fields.
func (l *Layout) refusesBrokenJSON() bool { return l.IsJSON() && l.path() == "" }

func newObjectBatch(l *Layout, columns, places []int) *objectBatch {
	const mostObjects, mostCells = 256, 16 << 10
	return &objectBatch{
		splitter: l.json.NewSplitter(columns), places: places, most: max(1, min(mostObjects, mostCells/len(columns))),
		tolerant: !l.refusesBrokenJSON(),
	}
}

// add takes the object of a row, which lies in text.
func (o *objectBatch) add(text []byte, object value.Span, alone bool, row, next int) {
	start := uint32(len(o.text))
	o.objects = append(o.objects, stagedObject{uint32(row), start, object.Start - start, uint32(next), alone})
	o.text = append(append(o.text, object.Of(text)...), '\n')
}

func (o *objectBatch) room() int { return o.most - len(o.objects) }

// addPodLines is a short cut for most lines of a pod that logs JSON. It adds those
// from pos on that are whole, and an object after a prefix of the CRI's, and returns
// where they end. It sets no cells but the objects'.
func (o *objectBatch) addPodLines(b *textscan.Rows, pos int) int {
	const stdout, stderr = ` stdout F {"`, ` stderr F {"`
	chunk := b.Text[:b.End]
	stampLength := 0
	for room := min(o.room(), b.Room()); room > 0 && pos < len(chunk); room-- {
		end := pos + bytes.IndexByte(chunk[pos:], '\n')
		line := chunk[pos:max(pos, end)]
		if !hasPrefixAt(line, stampLength, stdout) { // it is mostly as long as the last
			stampLength = indexFrom(line, 0, ' ')
			if !hasPrefixAt(line, stampLength, stdout) && !hasPrefixAt(line, stampLength, stderr) {
				break
			}
		}
		if !isDigit(line[0]) || line[len("2006-01-02")] != 'T' || line[len(line)-1] != '}' {
			break
		}
		o.add(chunk, span(pos+stampLength+len(" stdout F "), end), true, len(b.Starts), end+1)
		b.Starts = append(b.Starts, uint32(pos))
		pos = end + 1
	}
	return pos
}

// flush sets the cells of the objects. At a malformed one it stops, and returns that.
func (o *objectBatch) flush(b *textscan.Rows) (*stagedObject, *textscan.Fault) {
	// The vector loop leaves the end of a text to a slower one.
	const padding = 192
	end, objects := len(o.text), o.objects
	o.text = append(o.text, bytes.Repeat([]byte{'\n'}, padding)...)
	text := o.text
	o.text, o.objects = text[:0], objects[:0]
	for _, place := range o.places {
		b.Columns[place] = padded(b.Columns[place], len(b.Starts))
	}
	for pos := 0; pos < end; {
		o.rows.Reset(text, len(o.places))
		var fault *textscan.Fault
		pos, fault = o.splitter.Split(&o.rows, pos)
		objects = o.copyCells(b, objects)
		if fault == nil {
			continue
		}
		objects = objectAt(objects, uint32(fault.Offset))
		if bad := &objects[0]; bad.alone && !o.tolerant {
			return bad, fault
		}
	}
	return nil, nil
}

// objectAt drops the objects before the one that holds an offset.
func objectAt(objects []stagedObject, offset uint32) []stagedObject {
	for len(objects) > 1 && objects[1].start <= offset {
		objects = objects[1:]
	}
	return objects
}

// copyCells moves the cells that were split to b, and returns the objects that are left.
func (o *objectBatch) copyCells(b *textscan.Rows, objects []stagedObject) []stagedObject {
	split := &o.rows
	owners := objects // as mostly, if each has given one row
	if !slices.EqualFunc(objects, split.Starts, func(o stagedObject, start uint32) bool { return o.start == start }) {
		owners = nil
		for _, start := range split.Starts {
			objects = objectAt(objects, start)
			owners = append(owners, objects[0])
		}
	}
	for i, place := range o.places {
		column := b.Columns[place]
		for row, cell := range split.Columns[i] {
			switch object := &owners[row]; {
			case cell.End == 0 || split.Starts[row] != object.start: // or a second value on its line
			case int(cell.End) <= split.End:
				column[object.row] = value.Span{Start: cell.Start + object.shift, End: cell.End + object.shift}
			default:
				from := len(b.Text)
				b.Text = append(b.Text, cell.Of(split.Text)...)
				column[object.row] = b.Rewritten(from)
			}
		}
	}
	return objects
}

// padded returns a column with empty cells added, or cells dropped, to make so many rows.
func padded(column []value.Span, rows int) []value.Span {
	if len(column) >= rows {
		return column[:rows]
	}
	return append(column, make([]value.Span, rows-len(column))...)
}
