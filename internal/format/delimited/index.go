package delimited

import (
	"bytes"
	"math"
	"math/bits"
	"sync"

	"github.com/softheap/softheap/internal/format/textscan"
)

// index lists the line ends and delimiters of a window of text that lie outside
// quotes, up to the first quote that neither opens nor closes a whole field.
type index struct {
	// What is left of each list. A sentinel ends delimiters.
	lineEnds, delimiters []uint32

	hasQuotes, hasDoubled bool // whether the window has quotes, and quotes within them
	stopped               bool // at an irregular quote
	hasReturns            bool // a CR has followed a closing quote, in this window or an earlier one

	delimiterSet  *textscan.Set // nil for a table of one column
	delimiterByte byte
	quoting       bool

	*indexStorage
}

// indexStorage is needed only while a window is split, so all splitters share a few.
type indexStorage struct {
	feedMask, delimiterMask, quoteMask, endMask []uint64
	lineEndStorage, delimiterStorage            []uint32
}

var spareStorage = sync.Pool{New: func() any { return new(indexStorage) }}

var lineFeeds, quoteMarks, returns = textscan.NewSet("\n"), textscan.NewSet(`"`), textscan.NewSet("\r")

func newIndex(d *Dialect) index {
	x := index{delimiterByte: d.delimiter, quoting: d.quotes}
	if d.delimiter != none {
		x.delimiterSet = textscan.NewSet(string([]byte{d.delimiter}))
	}
	return x
}

// build indexes a window that starts with a row, at offset base of its chunk.
func (x *index) build(window []byte, base int) {
	x.hasQuotes = x.findMasks(window) && x.quoting
	x.hasDoubled, x.stopped = false, false
	if x.hasQuotes {
		x.dropQuoted(window)
	}
	x.lineEndStorage = textscan.Positions(x.lineEndStorage[:0], x.feedMask, uint32(base))
	x.delimiterStorage = x.delimiterStorage[:0]
	if x.delimiterSet != nil {
		x.delimiterStorage = textscan.Positions(x.delimiterStorage, x.delimiterMask[:len(x.feedMask)], uint32(base))
	}
	x.delimiterStorage = append(x.delimiterStorage, math.MaxUint32)
	x.lineEnds, x.delimiters = x.lineEndStorage, x.delimiterStorage
}

// findMasksInTurn sets the masks of line feeds, of any delimiter and of any quotes.
func (x *index) findMasksInTurn(window []byte) (anyQuote bool) {
	x.feedMask = lineFeeds.Mask(x.feedMask, window)
	if x.delimiterSet != nil {
		x.delimiterMask = x.delimiterSet.Mask(x.delimiterMask, window)
	}
	if !x.quoting || bytes.IndexByte(window, '"') < 0 {
		return false
	}
	x.quoteMask = quoteMarks.Mask(x.quoteMask, window)
	return true
}

// dropQuoted clears the line feeds and delimiters inside quotes, and ends the
// mask of line feeds at the first irregular quote.
func (x *index) dropQuoted(window []byte) {
	feeds, delimiters := x.feedMask, x.delimiterMask
	if x.delimiterSet == nil {
		delimiters = feeds
	}
	// A field may also end at the CR of a CRLF, once the text has shown one.
	ends := feeds
	if x.hasReturns {
		x.endMask = returns.Mask(x.endMask, window)
		ends = x.endMask
		for i, w := range feeds {
			ends[i] &= w>>1 | feeds[min(i+1, len(feeds)-1)]<<63
		}
	}

	words, irregular, doubled := checkQuotes(x.quoteMask, feeds, delimiters, ends)
	x.hasDoubled, x.stopped = doubled, irregular != 0
	if x.stopped {
		x.feedMask = feeds[:words]
		feeds[words-1] &= irregular&-irregular - 1
		at := 64*(words-1) + bits.TrailingZeros64(irregular)
		x.hasReturns = x.hasReturns || at < len(window) && window[at] == '\r'
	}
}

// checkQuotesPlain is the loop of dropQuoted. It returns how many words it did, the
// irregular bytes of the last one, and whether any quote is doubled.
func checkQuotesPlain(quotes, feeds, delimiters, ends []uint64) (words int, irregular uint64, anyDoubled bool) {
	feeds, delimiters, ends = feeds[:len(quotes)], delimiters[:len(quotes)], ends[:len(quotes)]
	// Of the byte before the word: all ones if it is inside quotes, and 1 if it
	// closes them, or parts fields.
	var wasInside, closed, parted, doubled uint64 = 0, 0, 1, 0
	for i, q := range quotes {
		inside := prefixXOR(q) ^ wasInside // an opening quote is, a closing one is not
		wasInside = uint64(int64(inside) >> 63)
		closes, parts := q&^inside, feeds[i]|delimiters[i]
		afterClose := closes<<1 | closed
		irregular = q&inside&^(parts<<1|parted|afterClose) | afterClose&^(q|parts|ends[i])
		closed, parted, doubled = closes>>63, parts>>63, doubled|afterClose&q
		feeds[i] &^= inside
		delimiters[i] &^= inside
		if irregular != 0 {
			return i + 1, irregular, doubled != 0
		}
	}
	return len(quotes), 0, doubled != 0
}

// prefixXOR sets each bit that has an odd number of bits of w at or below it.
func prefixXOR(w uint64) uint64 {
	w ^= w << 1
	w ^= w << 2
	w ^= w << 4
	w ^= w << 8
	w ^= w << 16
	return w ^ w<<32
}

// skipRow drops a row that was read without the index and ends before next. It
// reports whether the index agrees on that end, and so still holds.
func (x *index) skipRow(next int) bool {
	if len(x.lineEnds) == 0 || int(x.lineEnds[0])+1 != next {
		return false
	}
	for x.lineEnds = x.lineEnds[1:]; x.delimiters[0] < uint32(next); {
		x.delimiters = x.delimiters[1:]
	}
	return true
}
