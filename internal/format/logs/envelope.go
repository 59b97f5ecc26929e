package logs

import (
	"bytes"
	"slices"

	"github.com/softheap/softheap/internal/value"
)

// An envelope is what a program puts around a line that it passes on: most often
// a prefix. A line may lack any of its log's envelopes, as a stack trace does.
type envelope struct {
	name   string
	fields []string
	// peel reports whether the payload starts with the envelope. If so it sets
	// the cells of the fields, and makes the payload that which is within.
	peel func(r *record, l *layer) bool

	// share is the least share of lines that show a log to have it.
	share float64
	// certain is set if no table's rows look like it.
	certain bool
	// rewrites is set if peel makes a new line.
	rewrites bool
	// mayHaveParts is set if a line may come in parts. It is a quick test of whole lines.
	mayHaveParts func(text []byte) bool
	// path leads the names of the columns within it, if it is a JSON object.
	path string
	// allowed, if set, reports whether it may start some lines within other envelopes.
	allowed func(outer []*envelope, text []byte) bool
}

// envelopes are tried in this order, again and again.
var envelopes = []*envelope{
	&cri, &docker, &kubectlPrefix, &colours, &spelledColours, &compose, &rfc5424, &syslog, &rubyLogger, &klog, &tornado,
	&stamp, &level, &processID, &bracketTag, &logger, &leadingWord,
}

// maxEnvelopes is how many are peeled. Any more stay part of the payload.
const maxEnvelopes = 16

// layer is an envelope as one record reads it.
type layer struct {
	*envelope
	cells []value.Span // of its fields
	// parts holds the start of an unfinished line of standard output, and of error.
	parts [2][]byte
}

func (r *record) addLayers(envelopes []*envelope) {
	fields := 0
	for _, e := range envelopes {
		fields += len(e.fields)
	}
	r.outer = make([]value.Span, fields)
	rest := r.outer
	for _, e := range envelopes {
		r.layers = append(r.layers, layer{envelope: e, cells: rest[:len(e.fields)]})
		rest = rest[len(e.fields):]
	}
}

// withColours returns a stack that drops colour codes, since any line may have them,
// whatever the first lines show.
func withColours(stack []*envelope) []*envelope {
	if slices.Contains(stack, &colours) {
		return stack
	}
	depth := 0
	for i, e := range stack {
		if splitsLines(e) { // a code may be escaped, or cut in two
			depth = i + 1
		}
	}
	return slices.Insert(slices.Clone(stack), depth, &colours)
}

// peelLayers leaves the payload of the current line. It reports false if that is
// only a part, which it keeps until the rest comes.
func (r *record) peelLayers() bool {
	clear(r.outer)
	for i := range r.layers {
		l := &r.layers[i]
		if l.peel(r, l) && r.partial {
			r.partial = false
			return false
		}
	}
	return true
}

// rewrite starts a new copy of the line, as far as the payload. The caller
// appends the new payload to r.out, and then calls the function that is returned.
func (r *record) rewrite() (done func()) {
	lineStart := len(r.out)
	r.out = append(r.out, r.text[r.lineStart:r.start]...)
	start := len(r.out)
	return func() {
		r.setLine(r.out, lineStart, len(r.out))
		r.start = min(start, len(r.text))
	}
}

// join takes a payload that may be part of a longer line of one stream.
func (r *record) join(l *layer, stream value.Span, partial bool) {
	held := &l.parts[0]
	if r.out[stream.End-1] == 'r' {
		held = &l.parts[1]
	}
	switch {
	case partial:
		if *held == nil {
			*held = []byte{}
			r.unfinished++
		}
		*held = append(*held, r.payload()...)
		r.partial = true
	case *held != nil:
		done := r.rewrite()
		r.out = append(append(r.out, *held...), r.payload()...)
		done()
		*held = nil
		r.unfinished--
	}
}

// dropParts forgets the lines that are unfinished.
func (r *record) dropParts() {
	for i := range r.layers {
		r.layers[i].parts = [2][]byte{}
	}
	r.unfinished = 0
}

// wrapping is a stack of envelopes, and what the first lines of a log hold within it.
type wrapping struct {
	envelopes []*envelope
	text      []byte
	// wrapped is those lines of it that had the innermost envelope, without which
	// a stack trace would hide the rest of a header.
	wrapped []byte
}

// findWrappings peels the lines for as long as they show envelopes. It returns
// each stage, from the text itself on, since a payload may start as an envelope does.
func findWrappings(text []byte) []wrapping {
	stages := []wrapping{{text: text, wrapped: afterComposeStart(text)}}
	for len(stages) <= maxEnvelopes {
		last := stages[len(stages)-1]
		start := firstLines(last.wrapped, envelopeLines)
		i := slices.IndexFunc(envelopes, func(e *envelope) bool {
			if e == &colours { // one line in colour would else be lost
				return e.wraps(last.text)
			}
			return (e.allowed == nil || e.allowed(last.envelopes, start)) && e.wraps(start)
		})
		if i < 0 {
			break
		}
		stages = append(stages, last.unwrap(envelopes[i]))
	}
	return stages
}

// An envelope is told by this many lines.
const envelopeLines = 200

// wraps reports whether enough lines of a text have the envelope.
func (e *envelope) wraps(text []byte) bool {
	if e == &colours && bytes.IndexByte(text, escape) < 0 {
		return false
	}
	lines, wrapped := 0, 0
	e.eachLine(text, func(r *record, peeled bool) {
		if peeled {
			wrapped++
		}
		if peeled || len(r.payload()) > 0 {
			lines++
		}
	})
	return wrapped > 0 && float64(wrapped) >= e.share*float64(lines)
}

// unwrap returns the next stage, within one more envelope.
func (w wrapping) unwrap(e *envelope) wrapping {
	inner := wrapping{envelopes: append(slices.Clip(w.envelopes), e), text: e.payloads(w.text, true)}
	isHeader := e == &stamp || e == &rubyLogger || e == &klog || e == &tornado
	if !isHeader && len(w.wrapped) == len(w.text) {
		inner.wrapped = inner.text
	} else {
		inner.wrapped = e.payloads(w.wrapped, !isHeader)
	}
	return inner
}

// payloads returns what lies within the envelope, a line each.
func (e *envelope) payloads(text []byte, keepOthers bool) []byte {
	inner := make([]byte, 0, len(text))
	e.eachLine(text, func(r *record, peeled bool) {
		if !r.partial && (peeled || keepOthers) {
			inner = append(append(inner, r.payload()...), '\n')
		}
	})
	return inner
}

func (e *envelope) eachLine(text []byte, visit func(r *record, peeled bool)) {
	r := &record{}
	r.addLayers([]*envelope{e})
	r.restart(slices.Clip(text))
	for pos := 0; pos < len(text); {
		end := indexFrom(text, pos, '\n')
		r.out, r.partial = r.out[:len(text)], false
		r.setLine(text, pos, end)
		visit(r, e.peel(r, &r.layers[0]))
		pos = end + 1
	}
}

func isCertain(e *envelope) bool { return e.certain }

func splitsLines(e *envelope) bool { return e.mayHaveParts != nil }
