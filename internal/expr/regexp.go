package expr

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/softheap/softheap/internal/table"
)

// compilePattern compiles a regular expression that the user has typed.
func compilePattern(pattern string) (*regexp.Regexp, error) {
	re, err := regexp.Compile(pattern)
	if err != nil {
		return nil, fmt.Errorf(`%w; a regular expression is written as "^/api/(\w+)", with \ before a sign that stands for itself`, err)
	}
	return re, nil
}

// A cellCache remembers what a regular expression made of the first short cells. To
// run one costs as much as ten look-ups, and the cells of a log repeat.
type cellCache[T any] struct {
	entries map[string]T
	room    *int // for so many more entries, among all the caches of a worker
}

const mostCachedCells, longestCachedCell = 2048, 256

func newCellCache[T any](w *worker) cellCache[T] { return cellCache[T]{map[string]T{}, &w.cacheRoom} }

func (c cellCache[T]) get(cell []byte) (entry T, ok bool) {
	if len(cell) <= longestCachedCell {
		entry, ok = c.entries[string(cell)]
	}
	return entry, ok
}

func (c cellCache[T]) put(cell []byte, entry T) {
	if *c.room > 0 && len(cell) <= longestCachedCell {
		c.entries[string(cell)] = entry
		*c.room--
	}
}

// matcher returns a test for a regular expression.
func (w *worker) matcher(pattern string) func(cell []byte) bool {
	re, err := compilePattern(pattern)
	if err != nil {
		w.refusef("%w", err)
	}
	if rest, anchored := strings.CutPrefix(pattern, "^"); anchored && regexp.QuoteMeta(rest) == rest {
		prefix, clean := []byte(rest), w.cleaner(rest)
		return func(cell []byte) bool { return bytes.HasPrefix(clean(cell), prefix) }
	}
	known := newCellCache[bool](w)
	return func(cell []byte) bool {
		matches, ok := known.get(cell)
		if !ok {
			matches = re.Match(w.clean(cell))
			known.put(cell, matches)
		}
		return matches
	}
}

func checkReplace(literals []*string) error {
	if literals[1] == nil || literals[2] == nil {
		return errors.New(`replace needs a regular expression and its replacement in quotes, as in replace(path, "^/v\d+", "")`)
	}
	_, err := newReplacer(*literals[1], *literals[2])
	return err
}

func (w *worker) replace(arguments []operand) operand {
	r, err := newReplacer(arguments[1].literal, arguments[2].literal)
	if err != nil {
		w.refusef("%w", err)
	}
	known := newCellCache[[]byte](w)
	return w.mapTexts(arguments[0], func(text, cell []byte) []byte {
		if replaced, ok := known.get(cell); ok {
			return append(text, replaced...)
		}
		clean := w.clean(cell)
		if r.mayExceed(clean, maxRowText) {
			w.textOverflows = true
			return text
		}
		start := len(text)
		text = table.Clean(text, r.replaceAll(&w.replaced, clean))
		if replaced := text[start:]; len(replaced) <= longestCachedCell {
			known.put(cell, bytes.Clone(replaced))
		}
		return text
	})
}

type replacer struct {
	pattern      *regexp.Regexp
	template     []byte // as [regexp.Regexp.Expand] takes it
	templateText string // the same, which Expand would copy for each match
	references   int    // to groups
}

// reference matches what is special in a replacement: $$, or a group as $1, \1,
// ${1} or ${name}. Unlike in package regexp, $1x is the first group and an x.
var reference = lazyPattern(`\$\$|[$\\](\d+)|\$\{(\w+)\}|\$(\w*)`)

func newReplacer(pattern, with string) (*replacer, error) {
	re, err := compilePattern(pattern)
	if err != nil {
		return nil, err
	}
	r := &replacer{pattern: re}
	r.template = reference().ReplaceAllFunc([]byte(with), func(written []byte) []byte {
		group := string(bytes.Join(reference().FindSubmatch(written)[1:], nil))
		if group == "" {
			return []byte("$$")
		}
		if n, notNumber := strconv.Atoi(group); notNumber == nil && n <= re.NumSubexp() {
			group = strconv.Itoa(n)
		} else if re.SubexpIndex(group) < 0 {
			err = fmt.Errorf(`%s names no group of the regular expression; write as in replace(path, "^/(\w+)/.*", "$1"), and $$ for a dollar sign`, written)
		}
		r.references++
		return []byte("${" + group + "}")
	})
	r.templateText = string(r.template)
	return r, err
}

// replaceAll returns a text with every match replaced, until the buffer's next use.
func (r *replacer) replaceAll(buffer *[]byte, text []byte) []byte {
	const longTemplate = 256 // from which the result outweighs a list of the matches
	if len(r.template) < longTemplate {
		return r.pattern.ReplaceAll(text, r.template)
	}
	out, end := (*buffer)[:0], 0
	source := string(text)
	for _, match := range r.pattern.FindAllSubmatchIndex(text, -1) {
		out = r.pattern.ExpandString(append(out, text[end:match[0]]...), r.templateText, source, match)
		end = match[1]
	}
	out = append(out, text[end:]...)
	*buffer = out
	return out
}

// mayExceed reports whether the result for a text may be longer than a limit,
// without making it. A group is taken to be as long as its whole match.
func (r *replacer) mayExceed(text []byte, limit int64) bool {
	perMatch, perByte := int64(len(r.template)), int64(max(1, r.references))
	length := int64(len(text))
	if (length+1)*perMatch+length*perByte <= limit {
		return false
	}
	r.pattern.ReplaceAllFunc(text, func(match []byte) []byte {
		length += perMatch + int64(len(match))*(int64(r.references)-1)
		return nil
	})
	return length > limit
}
