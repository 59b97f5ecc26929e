package logs

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/softheap/softheap/internal/format/textscan"
)

// The lines of a chunk are indexed a window at a time, for the few bytes that a
// format goes by. Lines of one kind then take the same branches, however long
// their fields are.

// window is how much text is indexed at a time, unless one line is longer.
const window, firstWindow = 16 << 10, 256

// marks lists where one byte stands in a window. The zero value lists nothing.
type marks struct {
	set *textscan.Set
	at  []uint32 // ends in a few of beyond
	i   int      // the first that has not been passed
}

// beyond is past any line. So many of it end a list, that a parser may look ahead.
const beyond, lookAhead = 1 << 30, 8

func newMarks(c byte) marks { return marks{set: textscan.NewSet(string([]byte{c}))} }

// build lists the marks of a text that starts at an offset. It returns the
// storage of their mask.
func (m *marks) build(mask []uint64, text []byte, base int) []uint64 {
	if m.at, m.i = m.at[:0], 0; cap(m.at) > 4*window { // a long line has had it
		m.at = nil
	}
	if m.set != nil {
		mask = m.set.Mask(mask, text)
		m.at = textscan.Positions(m.at, mask, uint32(base))
	}
	for range lookAhead {
		m.at = append(m.at, beyond)
	}
	return mask
}

// from passes the marks before pos, and returns the rest.
func (m *marks) from(pos int) []uint32 {
	at, i := m.at, m.i
	for int(at[i]) < pos {
		i++
	}
	m.i = i
	return at[i:]
}

// index is the marks of the window that a record is in.
type index struct {
	base, windowEnd int // where it starts and ends
	windowSize      int
	chosen          bool // which bytes are marked
	lineEnds        marks
	quotes          marks
	queries         []uint64 // the mask of question marks, if paths are wanted
	mask            []uint64
}

// indexWindow starts a window of whole lines at pos.
func (r *record) indexWindow(chunk []byte, pos int) {
	// A line that is rewritten ends a window, so after one they start small.
	r.windowSize = min(2*r.windowSize+firstWindow, window)
	end := pos + bytes.LastIndexByte(chunk[pos:min(pos+r.windowSize, len(chunk))], '\n') + 1
	if end == pos {
		end = min(indexFrom(chunk, pos, '\n')+1, len(chunk))
	}
	r.buildIndex(chunk[pos:end], pos)
	r.windowEnd = end
}

// indexLine makes a window of a line that was rewritten.
func (r *record) indexLine() {
	r.buildIndex(r.text[r.lineStart:], r.lineStart)
	r.windowEnd, r.windowSize = 0, 0
}

func (r *record) buildIndex(text []byte, base int) {
	x := &r.index
	if !x.chosen {
		r.chooseMarks()
	}
	x.base = base
	x.mask = x.lineEnds.build(x.mask, text, base)
	x.mask = x.quotes.build(x.mask, text, base)
	if r.wantsRequest() {
		x.queries = append(questionMark.Mask(x.queries, text), 0)
	}
	for i := range r.finders {
		x.mask = r.finders[i].build(x.mask, text, base)
	}
}

// chooseMarks follows the choice of fields and keys.
func (r *record) chooseMarks() {
	r.chosen = true
	if r.plain {
		r.lineEnds = marks{set: lineEndOrEscape}
	}
	if r.plain && r.keepsColours {
		r.lineEnds = newMarks('\n')
	}
	if r.byQuotes {
		r.quotes = newMarks('"')
	}
	r.chooseFinders()
}

var (
	questionMark = textscan.NewSet("?")
	// lineEndOrEscape finds a line in colour at no cost to the others.
	lineEndOrEscape = textscan.NewSet("\n\x1b")
)

// query returns the offset of the first question mark from pos up to end, or end.
func (x *index) query(pos, end int) int {
	for ; pos < end; pos += 64 {
		i, shift := uint(pos-x.base)/64, uint(pos-x.base)%64
		if w := x.queries[i]>>shift | x.queries[i+1]<<1<<(63-shift); w != 0 {
			return min(pos+bits.TrailingZeros64(w), end)
		}
	}
	return end
}

const ones, highs = 0x0101010101010101, 0x8080808080808080

// leadInRange returns how many of the first eight bytes of text, from the first on,
// are from low to high, which are ASCII. No branch depends on that.
func leadInRange(text []byte, low, high byte) int {
	w := binary.LittleEndian.Uint64(text)
	return bits.TrailingZeros64((w|(w+uint64(0x7f-high)*ones)|(w-uint64(low)*ones))&highs) / 8
}

// skipRange returns the offset of the first byte from pos on that is not from low
// to high. It may look at the chunk beyond text.
func skipRange(text []byte, pos int, low, high byte) int {
	for ; pos+8 <= cap(text); pos += 8 {
		if n := leadInRange(text[pos:pos+8], low, high); n < 8 {
			return min(pos+n, len(text))
		}
	}
	for pos < len(text) && text[pos]-low <= high-low {
		pos++
	}
	return min(pos, len(text))
}
