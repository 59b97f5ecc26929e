package logs

import (
	"bytes"
	"iter"
	"slices"

	"github.com/softheap/softheap/internal/format/textscan"
)

// A row may take several lines in two ways: a container runtime cuts a long line
// into parts, and some formats write records of several lines. Text is cut into
// chunks only between rows.

// nextPayload peels the line at pos. It reports false for part of a longer one.
func (r *record) nextPayload(chunk []byte, pos int) (next int, whole bool) {
	end := indexFrom(chunk, pos, '\n')
	r.setLine(chunk, pos, end)
	return end + 1, r.peelLayers()
}

// opensRecord reports whether the payload is one of the lines that a record starts with.
func (r *record) opensRecord() bool {
	return slices.ContainsFunc(r.opens, func(prefix string) bool { return hasPrefixAt(r.text, r.start, prefix) })
}

// isOpening reports whether a record's first lines go on with the payload, given whether
// they have so far. Other comments may come between them, as TiDB writes them.
func (r *record) isOpening(was bool) bool {
	return r.opensRecord() || was && hasPrefixAt(r.text, r.start, "#") && !hasPrefixAt(r.text, r.start, r.endsOpening)
}

// gatherRecord makes the payload all the lines of the record that it opens, and
// returns where the next record starts. The envelopes are those of its first line.
func (r *record) gatherRecord(chunk []byte, pos int) int {
	outer, lines := r.scratch[:0], r.gathered[:0]
	outer = append(outer, r.outer...)
	lines = append(lines, r.payload()...)
	for opening, next := true, pos; next < len(chunk); {
		var whole bool
		if next, whole = r.nextPayload(chunk, next); !whole {
			continue
		}
		if !opening && r.opensRecord() {
			break
		}
		lines = append(append(lines, '\n'), r.payload()...)
		opening, pos = r.isOpening(opening), next
	}
	r.dropParts() // they are read again
	copy(r.outer, outer)
	r.scratch, r.gathered = outer, lines
	from := len(r.out)
	r.out = append(r.out, lines...)
	r.setLine(r.out, from, len(r.out))
	return pos
}

// contextLines is how many lines it takes to be sure where a row starts, in a text that
// starts anywhere. Only the parts of a line can be further apart, and Cut looks for those.
const contextLines = 32

// maxPartGap is how much text may follow the first part of a line while its end is
// awaited. A program may well leave its last line of one stream unfinished.
const maxPartGap = 512 << 10

func (l *Layout) rowsAreLines() bool {
	return l.format.opens == nil && !slices.ContainsFunc(l.envelopes, splitsLines)
}

// boundaries yields the offsets at which rows may start, in a text of whole
// lines. It trusts none until it has seen so many lines.
func (l *Layout) boundaries(text []byte, unsure int) iter.Seq[int] {
	return func(yield func(int) bool) {
		r := newRecord(l.format, l.envelopes, l.opts)
		r.restart(slices.Clip(text))
		start, opening := 0, true
		for pos, lines := 0, 0; pos < len(text); lines++ {
			if r.unfinished == 0 {
				start = pos
			}
			r.out = r.out[:r.kept]
			next, whole := r.nextPayload(text, pos)
			at, isBoundary := next, whole && r.unfinished == 0
			if r.opens != nil && whole {
				at, isBoundary = start, isBoundary && !opening && r.opensRecord()
				opening = r.isOpening(opening)
			}
			if isBoundary && lines >= unsure && !yield(at) {
				return
			}
			pos = next
		}
	}
}

// Cut returns the length of the whole rows that start text.
func (s *Syntax) Cut(text []byte, last bool) (int, error) {
	end, err := textscan.CutLines(text, last)
	if last || s.layout.rowsAreLines() {
		return end, err
	}
	l, text := s.layout, text[:end]
	if l.mayHaveParts(text) {
		if cut := l.lastBoundary(text, 0); cut > 0 || end < maxPartGap {
			return cut, nil
		}
	} else if l.format.opens == nil {
		return end, nil
	}
	for lines := 2 * contextLines; ; lines *= 4 {
		from := startOfLastLines(text, lines)
		if from == 0 {
			return l.lastBoundary(text, 0), nil
		}
		if cut := l.lastBoundary(text[from:], contextLines); cut > 0 {
			return from + cut, nil
		}
	}
}

func (l *Layout) lastBoundary(text []byte, unsure int) (last int) {
	for at := range l.boundaries(text, unsure) {
		last = at
	}
	return last
}

// mayHaveParts is a quick test for whether some line of a text was cut.
func (l *Layout) mayHaveParts(text []byte) bool {
	i := slices.IndexFunc(l.envelopes, splitsLines)
	return i >= 0 && (slices.ContainsFunc(l.envelopes[i+1:], splitsLines) || l.envelopes[i].mayHaveParts(text))
}

func startOfLastLines(text []byte, n int) int {
	pos := len(text)
	for ; n > 0 && pos > 0; n-- {
		pos = bytes.LastIndexByte(text[:pos-1], '\n') + 1
	}
	return pos
}

// Divisible reports whether reading may start wherever NextRow says, since no row
// depends on those above it.
func (s *Syntax) Divisible() bool {
	f := s.layout.format
	return f.heading == nil && !f.remembers
}

// NextRow returns the offset of a row's start in a text that starts at any line.
// It reports false if it needs more text. A later line never gives an earlier row.
func (s *Syntax) NextRow(text []byte) (offset int, found bool) {
	if s.layout.rowsAreLines() {
		return 0, true
	}
	end, _ := textscan.CutLines(text, false)
	for at := range s.layout.boundaries(text[:end], contextLines) {
		return at, true
	}
	return 0, false
}
