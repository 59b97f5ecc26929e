package logs

import (
	"errors"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/value"
)

// sample is what the start of a text shows when it is read in one format.
type sample struct {
	*record
	envelopes []*envelope
	opts      Options
	chunk     []byte

	rows, others, faults int
	first                int  // the offset of the first row
	interrupted          bool // another kind of line follows a row
	paired               int  // rows that have a key with = or with a number
	hasEarlyPairs        bool // one stands before the request of an access log
	tight                bool // no space parts some payload from its envelope
	uses                 []keyUse
	wholeKeys            map[string]bool
	filled, outerFilled  []bool     // the fields that some row has
	tables               []*heading // that have rows
	starts               []int      // of the first rows

	objects       sampleObjects
	objectLines   int // that end in JSON
	objectsAlone  int // that have no other payload
	objectsFirst  int // that pairs follow
	timedRequests int // lines that have a request, and a duration in prose
	// severalDurations is set if some line has more than one in prose.
	severalDurations bool
}

// keyUse counts the lines that have a key.
type keyUse struct {
	lines, numbers, dashes int
	rows                   int // that fit the format
	unit                   unitUse
}

func readSample(f *format, envelopes []*envelope, chunk []byte, opts Options) *sample {
	s := &sample{record: newRecord(f, envelopes, opts), envelopes: envelopes, opts: opts, chunk: chunk, wholeKeys: map[string]bool{}}
	s.filled, s.outerFilled = make([]bool, f.slots), make([]bool, len(s.outer))
	s.discovering, s.wanted = true, ^uint64(0)
	s.restart(slices.Clip(chunk))
	start := 0 // of a line that may come in parts
	for pos := 0; pos < len(chunk); {
		if s.unfinished == 0 {
			start = pos
		}
		s.bareKeys, s.durations = s.bareKeys[:0], 0
		next, err := s.read(chunk, pos)
		if err == nil {
			s.addKeys()
		}
		switch {
		case err == nil && s.isRow():
			s.addRow(start)
		case err == nil && s.expectedLine, errors.Is(err, errNoRow):
		case err == nil, errors.Is(err, errOther):
			s.others++
			s.interrupted = s.interrupted || s.rows > 0
		default:
			s.faults++
		}
		pos = next
	}
	s.uses = append(s.uses, make([]keyUse, len(s.keys)-len(s.uses))...)
	return s
}

func (s *sample) addKeys() {
	s.uses = append(s.uses, make([]keyUse, len(s.keys)-len(s.uses))...)
	s.severalDurations = s.severalDurations || s.durations > 1
	if s.durations > 0 && s.hasProse && s.slot[httpMethod].End > 0 {
		s.timedRequests++
	}
	for _, i := range s.found {
		use, cell := &s.uses[i], s.values[i].Of(s.out)
		use.lines++
		if s.hasPairs {
			use.unit.add(s.record, s.values[i])
		}
		if s.isRow() {
			use.rows++
		}
		if isNumber(cell) || s.keys[i].separator == afterWord {
			use.numbers++
		} else if string(cell) == "-" {
			use.dashes++
		}
		// A line with both Duration and Billed Duration shows that they are two keys.
		if last := lastWord(s.keys[i].name); last != s.keys[i].name {
			if slices.ContainsFunc(s.bareKeys, func(name value.Span) bool { return string(name.Of(s.out)) == last }) {
				s.wholeKeys[last] = true
			}
		}
	}
}

func lastWord(name string) string { return name[strings.LastIndexByte(name, ' ')+1:] }

// isSure reports whether the ith key is likely one. Any word may stand before a
// colon, so only a number makes it so.
func (s *sample) isSure(i int) bool { return s.keys[i].separator == '=' || s.uses[i].numbers > 0 }

func (s *sample) addRow(pos int) {
	paired := false
	for _, i := range s.found {
		paired = paired || s.isSure(i)
		s.hasEarlyPairs = s.hasEarlyPairs || s.earlyPairs && s.isSure(i) && s.values[i].End < s.slot[accessRequest].Start
	}
	markFilled(s.filled, s.slot)
	markFilled(s.outerFilled, s.outer)
	s.tight = s.tight || s.start > s.lineStart && !isSpace(s.text[s.start-1])
	if s.object.End > 0 {
		paired = true
		s.addObject()
	}
	if h := s.above; h != nil && (s.tables == nil || h != s.tables[len(s.tables)-1]) {
		s.tables = append(s.tables, h)
	}
	if paired {
		s.paired++
	}
	s.rows++
	if len(s.starts) < sampleLines {
		if s.paired == 1 && paired && s.keyed || s.rows == 1 {
			s.first = pos
		}
		s.starts = append(s.starts, pos)
	}
}

func (s *sample) addObject() {
	object := s.object.Of(s.out)
	s.objects = append(append(s.objects, object...), '\n')
	s.objectLines++
	if isObjectThenPairs(object) {
		s.objectsFirst++
	}
	if int(s.object.Start) == s.start {
		s.objectsAlone++
	}
}

func markFilled(filled []bool, cells []value.Span) {
	for i, v := range cells {
		filled[i] = filled[i] || v.End > v.Start
	}
}

// numericKeys returns how many keys have had a number.
func (s *sample) numericKeys() (n int) {
	for _, use := range s.uses {
		n += min(use.numbers, 1)
	}
	return n
}

// hasDash reports whether a key that has numbers also has none.
func (s *sample) hasDash() bool {
	return slices.ContainsFunc(s.uses, func(use keyUse) bool { return use.numbers > 0 && use.dashes > 0 })
}
