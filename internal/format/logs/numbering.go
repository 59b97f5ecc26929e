package logs

import (
	"errors"
	"slices"

	"github.com/softheap/softheap/internal/value"
)

// numberWords puts a column for each word before the named ones.
//
// A log whose lines make a plain table of words is shown as that table, with
// numbers for names, since scripts count on those. Its named columns are then
// spare. Any other log is shown by its names, and by number only where it has none.
func (s *sample) numberWords(l *Layout) {
	f := l.format
	if f.joins && s.alwaysListsAlike() {
		f.words = plainWords
	}
	model, even := s.usualWidth(f.words)
	s.readAgain(model)
	words := f.words(nil, s.text, s.lineStart)
	if !f.fixedWords {
		l.width = len(words)
	}
	named := l.Columns
	l.Columns = nil
	covered := make([]bool, len(words))
	for i, word := range words {
		c := Column{Name: numberName(i), kind: wordColumn, index: i}
		for _, other := range named {
			v := s.cellOf(other)
			if v.Start == v.End || other.Same != "" || v.Start >= word.End || word.Start >= v.End {
				continue
			}
			// The fields that follow an access log's own are shown by number.
			covered[i] = covered[i] || other.kind != fieldColumn || !s.byQuotes || other.index < accessSlots
			switch {
			case v == word && other.kind != keyColumn && c.Same == "":
				c.Same, c.Label, c.Missing, c.Unit = other.Name, other.Name, other.Missing, other.Unit
			case v.Start == word.Start && other.key.separator == afterWord && c.Same == "":
				c.Same, c.Label = other.Name, other.Name
			case other.kind == keyColumn && v.Start > word.Start && other.key.name != "" && hasPrefixAt(s.text, int(word.Start), other.key.name):
				c.within = other.Name
			}
		}
		l.add(c)
	}
	if s.opts.Ragged || f.fixedWords {
		for i := len(words); i < s.widest(f.words); i++ {
			l.add(Column{Name: numberName(i), kind: wordColumn, index: i})
			covered = append(covered, f.fixedWords)
		}
	}
	l.Numbered = len(l.Columns)

	l.Even = even && !s.interrupted
	isPlainTable := l.Even && !f.withinWords && f.name != jsonPayload && l.path() == "" && s.hasOnlyNumbers(f.words, len(words))
	byNumber := l.Even && s.opts.Listing.isByNumber(isPlainTable)
	for i := range l.Columns {
		l.Columns[i].Spare = !byNumber && (covered[i] || !s.lists || !s.isNumber(words, i))
	}
	for _, c := range named {
		c.Spare = c.Spare || byNumber
		l.Columns = append(l.Columns, c)
	}
}

// alwaysListsAlike reports whether every row has lists, and as many words with
// their items counted. Those then have numbers of their own, as in a plain table.
func (s *sample) alwaysListsAlike() bool {
	_, alike := s.usualWidth(plainWords)
	return alike && s.widest(joinedWords) < s.widest(plainWords)
}

// eachRow visits the words of the first rows.
func (s *sample) eachRow(split wordSplitter, visit func(pos int, words []value.Span)) {
	var words []value.Span
	for _, pos := range s.starts {
		s.out = s.out[:s.kept]
		s.dropParts()
		for next, whole := pos, false; !whole; {
			next, whole = s.nextPayload(s.chunk, next)
		}
		words = split(words[:0], s.text, s.lineStart)
		visit(pos, words)
	}
}

// usualWidth returns the offset of a row that has the commonest number of
// words, and whether all have.
func (s *sample) usualWidth(split wordSplitter) (model int, even bool) {
	counts, most := map[int]int{}, 0
	s.eachRow(split, func(pos int, words []value.Span) {
		if counts[len(words)]++; counts[len(words)] > most {
			model, most = pos, counts[len(words)]
		}
	})
	return model, len(counts) == 1
}

func (s *sample) widest(split wordSplitter) (width int) {
	s.eachRow(split, func(_ int, words []value.Span) { width = max(width, len(words)) })
	return width
}

// hasOnlyNumbers reports whether some of the columns of words hold numbers, and
// those that do never hold "-".
func (s *sample) hasOnlyNumbers(split wordSplitter, width int) bool {
	numeric, dashed := make([]bool, width), make([]bool, width)
	s.eachRow(split, func(_ int, words []value.Span) {
		for i := range words {
			numeric[i] = numeric[i] || s.isNumber(words, i)
			dashed[i] = dashed[i] || string(words[i].Of(s.text)) == "-"
		}
	})
	for i := range numeric {
		if numeric[i] && dashed[i] {
			return false
		}
	}
	return slices.Contains(numeric, true)
}

func (s *sample) isNumber(words []value.Span, i int) bool {
	return i < len(words) && isNumber(value.Trim(words[i].Of(s.out)))
}

// readAgain parses the row at pos.
func (s *sample) readAgain(pos int) {
	s.restart(s.out[:s.kept])
	s.dropParts()
	for err := errNoRow; errors.Is(err, errNoRow) && pos < len(s.chunk); {
		pos, err = s.read(s.chunk, pos)
	}
}

// cellOf returns a named column's part of the line that was last parsed.
func (s *sample) cellOf(c Column) value.Span {
	switch c.kind {
	case fieldColumn:
		return s.slot[c.index]
	case envelopeColumn:
		return s.outer[c.index]
	case keyColumn:
		if i := slices.Index(s.keys, c.key); i >= 0 {
			return s.values[i]
		}
	}
	return value.Span{}
}
