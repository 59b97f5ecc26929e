package logs

import (
	"bytes"
	"slices"

	"github.com/softheap/softheap/internal/value"
)

// The fields of a slow query.
const (
	slowTime = httpSlots + iota
	slowUser
	slowHost
	slowStatement
	slowLocalTime
	slowSlots
)

// slowQueries is the slow query log of MySQL, MariaDB and Percona Server. A record
// is some comments, which hold pairs, and then a statement.
var slowQueries = format{
	others: "not slow queries", parse: parseSlowQuery, opens: []string{"# Time: ", "# User@Host: "}, endsOpening: "# Query_time: ",
	anchored: true, rewrites: true, keyed: true, slots: slowSlots,
	fields:     []Column{field("time", slowTime), field("user", slowUser), field("host", slowHost)},
	lastFields: []Column{field("statement", slowStatement)},
}

func parseSlowQuery(r *record) error {
	if !r.opensRecord() {
		if isServerBanner(r.payload()) {
			return errNoRow
		}
		return errOther
	}
	clear(r.slot)
	text, pos := r.text, r.start
	for pos < len(text) && r.takeSlowLine(text[:indexFrom(text, pos, '\n')], pos) {
		pos = min(indexFrom(text, pos, '\n')+1, len(text))
	}
	if !bytes.Contains(text[r.start:pos], []byte("# Query_time: ")) {
		return errOther
	}
	if local := r.slot[slowLocalTime]; r.slot[slowTime].End == 0 && local.End > 0 {
		r.slot[slowTime] = r.cell("20" + string(local.Of(text)))
	}
	if r.wants(slowStatement) {
		r.slot[slowStatement] = r.joinStatement(text[pos:])
	}
	return nil
}

// takeSlowLine reports whether the line at pos comes before the statement.
func (r *record) takeSlowLine(text []byte, pos int) bool {
	switch {
	case hasPrefixAt(text, pos, "# Time: "):
		// Only this form is in every record, and has a zone. The other is 250314 10:00:00.
		if start := pos + len("# Time: "); hasPrefixAt(text, start+len("2006"), "-") {
			r.slot[slowTime] = span(start, len(text))
		} else {
			r.slot[slowLocalTime] = span(start, len(text))
		}
	case hasPrefixAt(text, pos, "SET ") && bytes.Contains(text[pos:], []byte("timestamp=")):
		if start := bytes.LastIndexByte(text, '=') + 1; r.slot[slowTime].End == 0 {
			r.slot[slowTime] = span(start, indexFrom(text, start, ';'))
		}
	case hasPrefixAt(text, pos, "# User@Host: "):
		r.takeAccount(text, pos+len("# User@Host: "))
	case hasPrefixAt(text, pos, "# administrator command"):
		return false
	case hasPrefixAt(text, pos, "#"):
		r.takeSpacedPairs(text, pos+1)
	default:
		return hasPrefixAt(text, pos, "use ")
	}
	return true
}

// takeAccount reads "user[user] @ host [address]  Id: 8", in which the host may be left out.
func (r *record) takeAccount(text []byte, pos int) {
	r.slot[slowUser] = span(pos, indexFrom(text, pos, '['))
	at := indexFrom(text, pos, '@')
	open := indexFrom(text, at, '[')
	closing := indexFrom(text, open, ']')
	if closing == len(text) {
		return
	}
	host := skipSpace(text, at+1)
	r.slot[slowHost] = span(host, endOfWord(text[:open], host))
	if host == open {
		r.slot[slowHost] = span(open+1, closing)
	}
	r.takeSpacedPairs(text, closing+1)
}

// takeSpacedPairs reads "key: value" again and again. A value may be empty.
func (r *record) takeSpacedPairs(text []byte, pos int) {
	var name []byte
	for pos = skipSpace(text, pos); pos < len(text); {
		end := endOfWord(text, pos)
		switch {
		case text[end-1] == ':' && end > pos+1:
			name = text[pos : end-1]
		case name != nil:
			r.set(name, '=', span(pos, end))
			name = nil
		}
		pos = skipSpace(text, end)
	}
}

// joinStatement makes a cell of some lines, less the banner of a server that has restarted.
func (r *record) joinStatement(lines []byte) value.Span {
	from := len(r.out)
	for line := range bytes.SplitSeq(lines, []byte{'\n'}) {
		if isServerBanner(line) {
			break
		}
		if len(r.out) > from {
			r.out = append(r.out, ' ')
		}
		r.out = append(r.out, bytes.TrimSpace(line)...)
	}
	return span(from, len(r.out))
}

func isServerBanner(line []byte) bool {
	isPrefix := func(prefix string) bool { return hasPrefixAt(line, 0, prefix) }
	return bytes.HasSuffix(line, []byte("started with:")) || slices.ContainsFunc([]string{"Tcp port: ", "TCP Port: ", "Time   ", "Time\t"}, isPrefix)
}
