package logs

import (
	"bytes"

	"github.com/softheap/softheap/internal/value"
)

// The fields that every log of HTTP requests has, in the first slots of each.
const (
	httpMethod = iota
	httpPath
	httpQuery
	httpSlots
)

var requestFields = []Column{field("method", httpMethod), field("path", httpPath), field("query", httpQuery)}

// The further fields of an access log.
const (
	accessAddress = httpSlots + iota
	accessUser
	accessTime
	accessRequest
	accessStatus
	accessBytes
	accessReferer
	accessAgent
	accessSlots
)

// accessLog is the common and combined formats of Apache and nginx:
//
//	address ident user [time] "request" status bytes "referer" "agent"
//
// Anything may come before the address, such as a virtual host or syslog's
// header, and further words or pairs may follow.
var accessLog = format{
	others: "not requests", resembles: ` HTTP/1.1"`, parse: parseAccess, confirm: isAccess, words: joinedWords, joins: true, anchored: true,
	byQuotes: true, hasPairs: true, earlyPairs: true, lists: true, missing: []string{"-"}, slots: accessSlots,
	fields: []Column{
		field("address", accessAddress), field("time", accessTime),
		requestFields[httpMethod], requestFields[httpPath], requestFields[httpQuery],
		field("status", accessStatus), field("bytes", accessBytes), field("referer", accessReferer), field("agent", accessAgent),
		spare(field("user", accessUser)), spare(field("request", accessRequest)),
	},
}

func parseAccess(r *record) error {
	text, slot := r.text, (*[accessSlots]value.Span)(r.slot)
	quotes := (*[6]uint32)(r.quotes.from(r.start))
	quote, end := int(quotes[0]), int(quotes[1])
	open, closing := quote-len("[02/Jan/2006:15:04:05 -0700] "), quote-2
	if open < r.start || end+1 >= len(text) || !isCommonStamp(text[open:]) || text[closing] != ']' || !endsWord(text, end) {
		open = findStamp(text, r.start)
		closing = indexFrom(text, open, ']')
		if quote = indexFrom(text, closing, '"'); quote == len(text) {
			return errOther
		}
		end = endOfQuoted(text, quote)
	}
	status := end + 2
	size := status + len("200 ")
	if size >= len(text) || text[size-1] != ' ' || !isDigit(text[status]) || !isDigit(text[status+1]) || !isDigit(text[status+2]) {
		if quote, end, size = findStatus(text, quote, end); size == 0 {
			return errOther
		}
		status = end + 2
	}
	pos := size
	if size+8 <= len(text) {
		pos += leadInRange(text[size:], '0', '9')
	}
	pos = skipDigits(text, pos)
	if pos == size && text[pos] == '-' {
		pos++
	}
	if pos == size || pos < len(text) && !isSpace(text[pos]) {
		return errOther
	}
	slot[accessTime], slot[accessRequest] = span(open+1, closing), span(quote+1, end)
	slot[accessStatus], slot[accessBytes] = span(status, size-1), span(size, pos)
	if middle, last := int(quotes[3]), int(quotes[5]); int(quotes[2]) == pos+1 && int(quotes[4]) == middle+2 && last < len(text) && endsWord(text, middle) && endsWord(text, last) {
		slot[accessReferer], slot[accessAgent], pos = span(pos+2, middle), span(middle+3, last), last+1
		r.quotes.i += len(quotes)
	} else {
		slot[accessReferer], slot[accessAgent], pos = twoQuoted(text, pos)
	}
	if r.wanted&(1<<accessAddress|1<<accessUser) != 0 {
		slot[accessAddress], slot[accessUser] = addressBefore(text[:open], r.start)
	}
	r.splitRequest(slot[accessRequest])
	if r.earlyPairs {
		r.text = text[:quote]
		r.findPairs(r.lineStart)
		r.text = text
	}
	r.tail = pos
	r.findPairs(pos)
	return nil
}

// findStatus looks past the quoted word from quote to end, which may be a host's
// name, for a request and a status. That may be 0 or - if the client has gone. It
// returns the request's quotes, and where the word after the status starts, or 0.
func findStatus(text []byte, quote, end int) (open, closing, next int) {
	const mostBefore = 3 // quoted words
	for n := 0; n <= mostBefore && end+2 < len(text); n++ {
		status := end + 2
		if after := endOfWord(text, status); after <= status+len("200") && after+1 < len(text) && isCount(text[status:after]) {
			return quote, end, after + 1
		}
		if quote = indexFrom(text, end+1, '"'); quote == len(text) {
			break
		}
		end = endOfQuoted(text, quote)
	}
	return 0, 0, 0
}

// endsWord reports whether it is plain that the quote at pos closes a word.
func endsWord(text []byte, pos int) bool {
	return text[pos-1] != '\\' && (pos+1 == len(text) || text[pos+1] == ' ')
}

// twoQuoted returns the first two quoted words in a row after pos, if there are
// such. It also returns their end, or pos if other words come before them.
func twoQuoted(text []byte, pos int) (first, second value.Span, end int) {
	const mostBefore = 8 // words
	unclosed := false
	for at, n := pos, 0; at+1 < len(text) && n <= mostBefore; n++ {
		if first, middle := quotedAfter(text, at); middle > 0 {
			if second, end = quotedAfter(text, middle); end > 0 && at == pos {
				return first, second, end
			} else if end > 0 {
				return first, second, pos
			}
		}
		_, at = wordAt(text, at+1, &unclosed)
	}
	return value.Span{}, value.Span{}, pos
}

// isStamp reports whether a bracket and the start of a time start text, which is
// long enough.
func isStamp(t []byte) bool {
	return isCommonStamp(t) || t[0] == '[' && endOfStamp(t, 1) > len("[06-01-02 15:04:05")
}

// isCommonStamp is isStamp for the form of the common log format alone.
func isCommonStamp(t []byte) bool { return t[12] == ':' && t[0] == '[' && t[3] == '/' && t[7] == '/' }

// findStamp returns the offset of the first bracket that opens a time such as
// 02/Jan/2006:15:04:05, or the text's length.
func findStamp(text []byte, pos int) int {
	for ; ; pos++ {
		if pos = indexFrom(text, pos, '['); pos+len("[02/Jan/2006:15:04:05]") > len(text) {
			return len(text)
		}
		if isStamp(text[pos:]) {
			return pos
		}
	}
}

// quotedAfter returns the quoted word after the space at pos and its end, or 0.
func quotedAfter(text []byte, pos int) (value.Span, int) {
	if pos+1 < len(text) && text[pos+1] == '"' {
		if end := endOfQuoted(text, pos+1); end < len(text) {
			return span(pos+2, end), end + 1
		}
	}
	return value.Span{}, 0
}

// addressBefore finds "address ident user" at the end of text. The address may
// be a list of those that proxies have passed on.
func addressBefore(text []byte, start int) (address, user value.Span) {
	previous := func(end int) value.Span {
		end = start + len(bytes.TrimRight(text[start:end], " "))
		return span(start+bytes.LastIndexByte(text[start:end], ' ')+1, end)
	}
	user = previous(len(text))
	ident := previous(int(user.Start))
	switch address = previous(int(ident.Start)); {
	case ident.Start == ident.End:
		return user, value.Span{}
	case address.Start == address.End:
		return ident, user
	}
	for int(address.Start) > start+1 && text[address.Start-2] == ',' {
		address.Start = previous(int(address.Start)).Start
	}
	return address, user
}

func (r *record) wantsRequest() bool { return r.wanted&(1<<httpSlots-1) != 0 }

// splitRequest sets the method, path and query of a line such as
// "GET /a?b HTTP/1.1". What scanners send in its place has none.
func (r *record) splitRequest(request value.Span) {
	if !r.wantsRequest() {
		return
	}
	text, start := r.text[:request.End], int(request.Start)
	space := start
	if start+8 <= len(text) {
		space += leadInRange(text[start:], 'A', 'z')
	}
	for space < len(text) && (text[space] >= 'A' || text[space] == '-' && space > start) {
		space++
	}
	if space == start || space == len(text) || text[space] != ' ' {
		clear(r.slot[:httpSlots])
		return
	}
	end := len(text) - len(" HTTP/1.1")
	if end <= space || string(text[end:end+len(" HTTP/")]) != " HTTP/" {
		end = indexFrom(text, space+1, ' ')
	}
	r.slot[httpMethod] = span(start, space)
	if space+1 < end && text[space+1] == '/' {
		r.setPath(space+1, r.query(space+1, end), end)
	} else {
		r.splitTarget(span(space+1, end))
	}
}

// splitTarget sets the path and query of a URL, which may start with a host.
func (r *record) splitTarget(target value.Span) {
	start, end := int(target.Start), int(target.End)
	mark := indexFrom(r.text[:end], start, '?')
	text, host := r.text[:mark], start
	if i := bytes.Index(text[start:], []byte("://")); i >= 0 && text[start] != '/' {
		host += i + len("://")
	}
	if slash := indexFrom(text, host, '/'); slash < len(text) {
		start = slash
	}
	r.setPath(start, mark, end)
}

// setPath parts a target at its question mark, which is at its end if it has none.
func (r *record) setPath(start, mark, end int) {
	r.slot[httpPath], r.slot[httpQuery] = span(start, mark), span(min(mark+1, end), end)
}

// isAccess tells an access log from one that is quoted in a field of CSV.
func isAccess(r *record) bool {
	request := r.slot[accessRequest]
	return r.text[request.Start-2] == ' ' && r.text[request.Start] != '"' || request.Start == request.End
}
