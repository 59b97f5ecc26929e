package jsonrows

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
)

// schema is the paths that a sample has. They go on through arrays without an index.
type schema struct {
	order []string // of the leaves, as they were first met
	kinds map[string]kind
}

// kind has a bit for each thing that was found at a path.
type kind uint8

const (
	isLeaf   kind = 1 << iota // anything but an object
	isParent                  // other paths go on from it
	isArray
	isSingle  // a string, a number or a truth value
	isNested  // it lies in an array
	isMember  // it is a field of an element, and not the key of a pair
	hasPairs  // an array that holds a pair
	hasOthers // an array that holds something else
)

// note enters the value at pos, which is not an object, and any paths within it.
func (s *schema) note(text []byte, pos int, path string, k kind) {
	k |= isLeaf
	switch text[pos] {
	case '[':
		k |= isArray
	case 'n':
	default:
		k |= isSingle
	}
	if s.add(path, k) && text[pos] == '[' && strings.Count(path, ".") < deepestField {
		s.noteElements(text, pos, path, 0)
	}
}

func (s *schema) noteElements(text []byte, pos int, path string, depth int) {
	for _, element := range members(text, pos) {
		if text[element] == '[' && depth < deepestField {
			s.noteElements(text, element, path, depth+1)
		}
		if text[element] != '{' {
			continue
		}
		if key, _, ok := pairAt(text, element); ok {
			s.kinds[path] |= hasPairs
			s.add(path+"."+string(appendUnescaped(nil, key)), isLeaf|isSingle|isNested)
		} else {
			s.kinds[path] |= hasOthers
		}
		eachLeaf(text, element, path+".", 0, func(path string, pos int) { s.note(text, pos, path, isNested|isMember) })
	}
}

// add reports false if there is no room for a new path.
func (s *schema) add(path string, k kind) bool {
	if s.kinds == nil {
		s.kinds = map[string]kind{}
	}
	if s.kinds[path]&isLeaf == 0 {
		if len(s.order) >= 3*maxColumns || len(path) >= maxPath {
			return false
		}
		s.order = append(s.order, path)
		for i := range len(path) {
			if path[i] == '.' && k&(isNested|isMember) != isNested { // a pair's key is one step
				s.kinds[path[:i]] |= isParent
			}
		}
	}
	s.kinds[path] |= k
	return true
}

// starts reports whether a path starts with a field of the sample's top level.
func (s *schema) starts(path string) bool {
	step, _, _ := strings.Cut(path, ".")
	return s.kinds[step] != 0
}

func (s *schema) isNested(path string) bool { return s.kinds[path]&isNested != 0 }

// isOfElement reports whether a path ends at a field of the elements of an array.
func (s *schema) isOfElement(path string) bool {
	return s.isNested(path) && s.kinds[path[:max(0, strings.LastIndexByte(path, '.'))]]&isArray != 0
}

// complete returns the whole path of a name that leaves out the first steps of one
// that passes a test. The name may go on past what the sample has. Of several paths
// it takes the one that better puts first.
func (s *schema) complete(name string, test func(path string) bool, better func(a, b int) bool) (whole string) {
	steps := 0
	for _, path := range s.order {
		for start := 0; test(path) && start >= 0; start = nextStep(path, start) {
			rest := path[start:]
			if rest != name && (s.kinds[path]&isArray == 0 || !strings.HasPrefix(name, rest+".")) {
				continue
			}
			if n := strings.Count(path[:start], "."); whole == "" || better(n, steps) {
				whole, steps = path[:start]+name, n
			}
		}
	}
	return whole
}

// nextStep returns the offset of the step after that at start, or -1.
func nextStep(path string, start int) int {
	if dot := strings.IndexByte(path[start:], '.'); dot >= 0 {
		return start + dot + 1
	}
	return -1
}

// pairAt reads an object such as {"key": "http.route", "value": "/cart"}, as OTLP,
// Jaeger and HAR write their attributes. It returns the inside of the key, and the
// offset of the value, or of what {"stringValue": ...} holds.
func pairAt(text []byte, pos int) (key []byte, value int, ok bool) {
	for name, at := range rawMembers(text, pos) {
		switch string(name) {
		case "key", "Key", "name", "Name":
			if end, _, closed := endOfString(text, at); text[at] == '"' && closed {
				key = text[at+1 : end-1]
			}
		case "value", "Value":
			value = at
		}
	}
	if value > 0 && text[value] == '{' {
		for name, at := range rawMembers(text, value) {
			if bytes.HasSuffix(name, []byte("Value")) || bytes.HasSuffix(name, []byte("_value")) {
				value = at
			}
			break
		}
	}
	return key, value, len(key) > 0 && value > 0
}

// ListsOf returns the paths of the arrays whose elements a column is read from, one
// row for each, the outermost first. A path that ends at an array means its elements
// only if asNumber is set and nothing else is there. One that goes on with an index,
// or with the key of a pair, never does.
func (l *Layout) ListsOf(column int, asNumber bool) (lists []string) {
	if l.Encloses(column) {
		return nil
	}
	path := l.paths[column]
	known := ""   // the path so far, without its indexes
	var last kind // of what it leads to; nothing is known of an element
	for start := 0; start >= 0; start = nextStep(path, start) {
		step, _, _ := strings.Cut(path[start:], ".")
		next := known + step
		switch {
		case last&isArray == 0:
		case isIndex(step):
			last = 0
			continue
		case last&(hasPairs|hasOthers) == hasPairs && l.fields.kinds[next]&(isMember|isParent) == 0:
			return lists
		default:
			lists = append(lists, path[:start-1])
		}
		known, last = next+".", l.fields.kinds[next]
	}
	if asNumber && last&(isArray|isSingle) == isArray {
		lists = append(lists, path)
	}
	return lists
}

// HoldsArrays reports whether the sample has an array in a column.
func (l *Layout) HoldsArrays(column int) bool {
	if l.Encloses(column) {
		return l.around.kinds[l.paths[column]]&isArray != 0
	}
	return l.fields.kinds[l.paths[column]]&isArray != 0
}

func isIndex(step string) bool {
	_, err := strconv.Atoi(step)
	return err == nil
}

// AddColumn adds the column that a name stands for, and reports whether there can
// be one. A name is the path of a field of the rows, and may start with the last
// steps of the path to those. Where the sample's rows have no such field, it may be
// the end of the path of one that an enclosing object has, or else an array within
// the rows. Path tells which it was.
func (l *Layout) AddColumn(name string) bool {
	path, enclosing, known := l.resolve(name)
	if !known && l.shape != objects {
		return false
	}
	l.addPath(path)
	l.enclosed[len(l.paths)-1] = enclosing
	return true
}

func (l *Layout) resolve(name string) (path string, enclosing, known bool) {
	if l.shape == objects && l.fields.starts(name) {
		return name, false, true
	}
	for start := 0; start >= 0 && l.Records != ""; start = nextStep(l.Records, start) {
		rest, found := strings.CutPrefix(name+".", l.Records[start:]+".")
		rest = strings.TrimSuffix(rest, ".")
		if found && (l.shape == scalars && rest == "" || l.shape == objects && l.fields.starts(rest)) {
			return rest, false, true
		}
	}
	innermost, outermost := func(a, b int) bool { return a > b }, func(a, b int) bool { return a < b }
	path = l.around.complete(name, func(path string) bool { return l.around.kinds[path]&isMember == 0 }, innermost)
	if path != "" && l.around.kinds[path]&isArray == 0 {
		return path, true, true
	}
	// An element's own field comes before that of an object within an element.
	for _, test := range []func(path string) bool{l.fields.isOfElement, l.fields.isNested} {
		if path = l.fields.complete(name, test, outermost); path != "" {
			return path, false, true
		}
	}
	return name, false, false
}

// Path returns the path of a column: from the rows, or if it Encloses them, from
// the document.
func (l *Layout) Path(column int) string { return l.paths[column] }

// Encloses reports whether a column is a field of an object around the rows.
func (l *Layout) Encloses(column int) bool { return l.enclosed[column] }

// EnclosingNames lists the single values that the objects around the rows have.
func (l *Layout) EnclosingNames() []string {
	return slices.DeleteFunc(slices.Clone(l.around.order), func(path string) bool {
		return l.around.kinds[path]&(isSingle|isMember) != isSingle
	})
}

// NestedNames lists the single values that the arrays within the rows have.
func (l *Layout) NestedNames() []string {
	return slices.DeleteFunc(slices.Clone(l.fields.order), func(path string) bool {
		return l.fields.kinds[path]&(isSingle|isNested) != isSingle|isNested
	})
}
