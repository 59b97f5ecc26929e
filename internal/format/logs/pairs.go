package logs

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/softheap/softheap/internal/format/textscan"
)

// pairFinder finds the pairs that have one separator. It goes from each
// separator to the next, and looks back only for a wanted key.
type pairFinder struct {
	marks
	separator byte
	keys      []wantedKey
	// ending holds, for each byte, 1 more than the index of the first key that ends in it.
	ending [256]uint16
	// byLastWord lists the keys once more, if they are many.
	byLastWord map[string][]wantedKey
}

// wantedKey is a key of the record. The eight bytes before its separator, under
// mask, are word if it is short and follows a space.
type wantedKey struct {
	name       string
	value      int
	word, mask uint64
	whole      bool   // see endsLongerKey
	unit       string // see habits
}

// equalsOrLess also finds time<1ms, as Windows's ping prints it. That is no number,
// but to pass over the line would bias the rest.
var equalsOrLess = textscan.NewSet("=<")

func (r *record) chooseFinders() {
	for _, separator := range []byte("=:") {
		f := pairFinder{marks: newMarks(separator), separator: separator}
		if separator == '=' && !r.strict {
			f.set = equalsOrLess
		}
		for i, k := range r.keys {
			if k.takes(separator) {
				f.add(wantedKey{name: k.name, value: i, whole: r.wholeKeys[k.name] || r.longerKeys[k.name] != nil, unit: r.usualUnits[k]})
			}
		}
		if len(f.keys) >= manyKeys {
			f.groupKeys()
		}
		if f.keys != nil && !r.strict {
			f.ending[' '], f.ending['"'], f.ending['\''] = 1, 1, 1 // as in loss = 0.5, or 'loss': 0.5
		}
		if r.hasPairs && (f.keys != nil || r.discovering && (separator == '=' || !r.strict)) {
			r.finders = append(r.finders, f)
		}
	}
	isWordKey := func(k key) bool { return k.takes(afterWord) || k.separator == beforeNumber }
	r.seeksProse = r.hasProse && r.discovering || r.hasPairs && slices.ContainsFunc(r.keys, isWordKey)
}

func (f *pairFinder) groupKeys() {
	f.byLastWord = map[string][]wantedKey{}
	for _, k := range f.keys {
		word := k.name[startOfKey([]byte(k.name), 0, len(k.name)):]
		f.byLastWord[word] = append(f.byLastWord[word], k)
	}
}

func (f *pairFinder) add(k wantedKey) {
	name := k.name
	k.word = 1
	if len(name) < 8 && !k.whole {
		var word [8]byte
		copy(word[7-len(name):], " "+name)
		k.word, k.mask = binary.LittleEndian.Uint64(word[:]), math.MaxUint64<<(8*(7-len(name)))
	}
	if f.keys = append(f.keys, k); f.ending[name[len(name)-1]] == 0 {
		f.ending[name[len(name)-1]] = uint16(len(f.keys))
	}
}

// findPairs sets the values of the keys that the line has from pos on.
func (r *record) findPairs(pos int) {
	for i := range r.finders {
		r.finders[i].find(r, pos)
	}
	if r.seeksProse {
		r.findProse(pos)
	}
}

func (f *pairFinder) find(r *record, pos int) {
	text, marks, i := r.text, f.at, f.i
	for pos = max(pos, r.lineStart+1); ; i++ {
		at := int(marks[i])
		if at >= len(text) {
			break
		}
		if at < pos {
			continue
		}
		switch first := f.ending[text[at-1]]; {
		case r.discovering:
			r.discoverPair(at, f.separator)
		case first == 0:
		case f.byLastWord == nil:
			r.takePair(f.keys[first-1:], at)
		default:
			end := r.endOfKey(at)
			r.takePair(f.byLastWord[string(text[startOfKey(text, r.lineStart, end):end])], at)
		}
		// The separators within a quoted value are none, but mostly there are none.
		if at+1 < len(text) && text[at+1] == '"' && text[at] == '=' {
			if next := int(marks[i+1]); next < len(text) && !isClosedBefore(text, at+1, next) {
				pos = closingQuote(text, at+1)
			}
		}
	}
	f.i = i
}

// isClosedBefore reports whether a glance back from a separator shows that its key
// follows the quote that closes the one at open, or a later one.
func isClosedBefore(text []byte, open, separator int) bool {
	const longestKey = 16
	for pos := separator - 2; pos > open && pos > separator-longestKey; pos-- {
		if text[pos] == '"' {
			return text[pos-1] != '\\'
		}
	}
	return false
}

// takePair takes the value after the separator at an offset, if one of the keys
// stands before it and has none yet.
func (r *record) takePair(keys []wantedKey, at int) {
	text := r.text
	var before uint64
	if at-8 >= r.lineStart {
		before = binary.LittleEndian.Uint64(text[at-8:])
	}
	for i := range keys {
		k := &keys[i]
		if before&k.mask != k.word && !r.hasKeyBefore(at, k) {
			continue
		}
		if r.values[k.value].End != 0 {
			r.noteRepeat(k.value, r.valueAfter(at))
			continue
		}
		// Most values are a number, or in logfmt any word, that ends the line or
		// comes before what can be no unit and no more of a list.
		low, high := byte('-'), byte('9')
		if r.strict {
			low, high = '#', '~'
		}
		end := skipRange(text, at+1, low, high)
		if end > at+1 && text[end-1] != '.' && text[at] == '=' && (end == len(text) || text[end] == ' ' && (text[at+1] > '9' || text[at+1] == '/' || precedesPair(text, end))) {
			r.setValue(k.value, span(at+1, end))
		} else if v := r.valueAfter(at); text[at] != ':' || r.keys[k.value].separator == ':' || v.Start < v.End && isDigit(text[v.Start]) {
			r.setValue(k.value, r.withUnit(v, k.unit))
		}
	}
}

// precedesPair reports whether a key of small letters follows the space at pos.
func precedesPair(text []byte, pos int) bool {
	end := skipRange(text, pos+1, '_', 'z')
	return end < len(text) && text[end] == '='
}
