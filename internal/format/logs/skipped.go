package logs

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
)

var errKeyless = errors.New("the line has none of the wanted keys")

// errUnwanted returns why a line without what is required is no row.
func (p *splitter) errUnwanted() error {
	switch {
	case p.expectedLine:
		return errNoRow
	case p.required != nil:
		return errOther
	}
	return errKeyless
}

// countSkipped reports whether an error only says that a line is no row.
func (p *splitter) countSkipped(err error) bool {
	switch {
	case errors.Is(err, errKeyless):
		p.counts.keyless++
		p.countOtherForm()
	case errors.Is(err, errOther):
		p.counts.others++
		if p.resembles != "" && bytes.Contains(p.text[p.lineStart:], []byte(p.resembles)) {
			p.counts.lookalikes++
			p.offerExample(&p.lookalike, p.counts.lookalikes, p.payload())
		} else {
			p.countOtherForm()
		}
	default:
		return errors.Is(err, errNoRow)
	}
	return true
}

// offerExample takes the text of the nth line of its kind since the last report.
func (p *splitter) offerExample(example *string, n int64, text []byte) {
	if n > 1 {
		return
	}
	// The least of those that are offered is the same however the threads run.
	line := fmt.Sprintf("%.120s", text)
	p.mu.Lock()
	defer p.mu.Unlock()
	if *example == "" || line < *example {
		*example = line
	}
}

// soughtName is a measured key as skipped lines are searched for it.
type soughtName struct {
	name    string
	clue    []byte
	inProse bool
}

func (p *splitter) chooseSoughtNames() {
	for _, column := range p.measured {
		c := &p.layout.Columns[column]
		name := c.key.name
		if c.kind == jsonColumn {
			name = lastStep(p.layout.json.Path(c.index))
		}
		if name != "" && p.hasPairs && len(p.measured) < manyKeys {
			p.sought = append(p.sought, soughtName{lastStep(name), []byte(clueTo(name)), c.key.separator == afterWord})
		}
	}
}

// countOtherForm counts a skipped line that has a number after a measured name, as
// Took: 5 has where the column is took=5. Those may be the same thing or another, as the
// summary of ping has another time, so they are told of and not read.
func (p *splitter) countOtherForm() {
	text := p.text
	if other := p.otherDuration; p.namesakes != nil && other.End > 0 && int(other.End) <= len(text) && !p.timesRequests {
		word := bytes.TrimRight(text[p.lineStart:other.Start], " \t")
		p.counts.otherForms++
		p.offerExample(&p.otherForm, p.counts.otherForms, text[p.lineStart+bytes.LastIndexAny(word, " \t")+1:other.End])
		return
	}
	for _, s := range p.sought {
		for pos := p.lineStart; ; {
			i := bytes.Index(text[pos:], s.clue)
			if i < 0 {
				break
			}
			pos += i + len(s.clue)
			start := pos - len(s.name)
			if start < p.lineStart || !equalFold(text[start:pos], s.name) || !p.startsKey(start) || p.endsLongerKey(s.name, pos) {
				continue
			}
			if end := s.endOfNumberAfter(text, pos); end > pos {
				p.counts.otherForms++
				p.offerExample(&p.otherForm, p.counts.otherForms, text[start:endOfWord(text, end)])
				return
			}
		}
	}
}

// endOfNumberAfter returns the end of a number that only punctuation parts from the name, or pos.
func (s soughtName) endOfNumberAfter(text []byte, pos int) int {
	start := pos
	for start < len(text) && strings.IndexByte(" \t\"':=<>~(-", text[start]) >= 0 {
		start++
	}
	end := skipRange(text, start, '.', '9')
	if start == pos || end == start || !isNumber(text[start:end]) {
		return pos
	}
	unit := skipSpace(text, end)
	isCount := s.inProse && start == pos+1 && text[pos] == ' ' && skipLetters(text, unit) > unit // as in "in 3 files"
	isStamp := !s.inProse && hasPrefixAt(text, end, ":") || hasPrefixAt(text, end, "-")
	isName := text[pos] == '-'
	if isCount || isStamp || isName || bytes.Contains(text[pos:start], []byte("== ")) {
		return pos
	}
	return end
}
