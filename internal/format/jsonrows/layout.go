package jsonrows

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"sync/atomic"

	"github.com/softheap/softheap/internal/format/textscan"
)

// TopLevel is the path that makes each top-level value a row.
const TopLevel = "."

// maxColumns bounds the columns that are found unasked.
const maxColumns = 10_000

// shape is the kind of value that the rows are.
type shape byte

const (
	objects shape = '{'
	arrays  shape = '['
	scalars shape = 0
)

func shapeOf(first byte) shape {
	if first == '{' || first == '[' {
		return shape(first)
	}
	return scalars
}

// Layout is where the rows of a JSON text are, and their columns. It is a
// textscan.Syntax.
type Layout struct {
	// Names holds the name of each column, unless they have numbers only.
	Names []string
	// Embedded lists the fields of the JSON within strings, which are columns
	// only once they are added.
	Embedded []string
	// Records is the path of the array of rows, if that is within an object.
	Records string
	// Sample holds the first rows, as Cut leaves them.
	Sample []byte
	// Note, if set, tells of a guess that the user may want to overrule.
	Note string
	// Commas marks the columns whose strings have decimal commas. Their bare
	// numbers are given one too, so that all cells read alike.
	Commas map[int]bool

	cut     func([]byte, bool) (int, error)
	perLine bool
	shape   shape
	header  []byte // the row that names the columns of arrays
	paths   []string
	seen    []*atomic.Bool // for each path
	fields  schema         // of the sample's rows

	// If the rows are in an array:
	text        Text
	otherArrays []string
	cutter      *arrayCutter
	around      schema       // of the objects around the sample's rows
	enclosed    map[int]bool // the columns that are fields of those
	sampleMarks []mark
}

var opening = regexp.MustCompile(`^(?:\{\s*(?:["'}/]|\w+\s*:)|\[\s*(?:["{\[/]|\]\s*$|(?:[-+.\deE]+|null|NaN|-?Infinity|true|false)\s*(?:,|\]\s*(?:$|\[))))`)

// Matches reports whether a text that starts with head is meant as JSON, and is
// not, say, a log whose lines start with a time in brackets.
func Matches(head []byte) bool {
	head = head[skipSpace(head, 0):]
	return opening.Match(head[:min(len(head), 4096)]) && !logTime.Match(head[:min(len(head), 64)]) || isLog(head)
}

// isLog reports whether objects, one a line, are mixed with lines of plain text,
// as in the output of a service.
func isLog(head []byte) bool {
	const enough = 100
	objects, others := 0, 0
	for line := range bytes.Lines(head) {
		switch trimmed := bytes.TrimSpace(line); {
		case len(trimmed) == 0:
		case isObjectLine(line):
			objects++
		case others == 0 && objects == 0 && (trimmed[0] == '{' || opening.Match(trimmed[:min(len(trimmed), 64)]) && !logTime.Match(trimmed)),
			len(trimmed) == 1 && structural[trimmed[0]]:
			return false // the objects lie within a value
		case trimmed[0] != '{' && trimmed[len(trimmed)-1] != '}' && skipSpace(line, 0) < len(line):
			others++
		}
		if objects+others == enough {
			break
		}
	}
	return others > 0 && 10*objects >= others
}

func isObjectLine(line []byte) bool {
	return bytes.HasPrefix(line, []byte(`{"`)) && !bytes.HasPrefix(line, []byte(`{""`)) && // as within CSV
		bytes.HasSuffix(bytes.TrimSpace(line), []byte("}"))
}

var logTime = regexp.MustCompile(`^\[\d+(?:-\d|,\d+s\])`)

// HoldsValue reports whether head goes on beyond its first value.
func HoldsValue(head []byte) bool {
	pos := skipSpace(head, 0)
	if pos == len(head) {
		return false
	}
	end, _ := endOfValue(head, pos)
	return skipSpace(head, end) < len(head)
}

// Detect finds the layout of a text, and drops what comes before the array of its
// rows. records is the path of that array, TopLevel, or empty: then an array with
// one of the likely names comes first. For a text without rows it returns nil.
func Detect(text Text, records string, likely []string) (*Layout, error) {
	head, whole := text.Head()
	start := skipSpace(head, 0)
	if start == len(head) {
		return nil, nil
	}
	l := &Layout{cut: cutValues, enclosed: map[int]bool{}, Commas: map[int]bool{}}
	var inArray bool
	inLog := (records == "" || records == TopLevel) && isLog(head)
	if !inLog {
		var err error
		if l.Records, inArray, err = l.locate(text, records, likely); err != nil {
			return nil, err
		}
	}
	l.perLine = inLog || !inArray && isOnePerLine(head, start)
	if l.perLine {
		l.cut = textscan.CutLines
	}
	if inArray {
		if found, err := l.sampleArray(text); !found {
			return nil, err
		}
	} else {
		n, _ := l.cut(head, whole)
		l.Sample = slices.Clone(head[:n])
	}
	l.findColumns(l.Records, inLog)
	return l, nil
}

// sampleArray drops the text before the first row, and reports whether there is one.
func (l *Layout) sampleArray(text Text) (bool, error) {
	c := &arrayCutter{path: l.Records, copyAll: true, lookahead: textscan.MaxRow}
	if limited, ok := text.(Limited); ok {
		c.lookahead = limited.MaxRow()
	}
	if found, err := c.seekRecords(text); !found {
		return false, err
	}
	head, whole := text.Head()
	sampler := c.clone()
	sampler.lookahead = 0
	l.Sample = slices.Clone(head)
	n, _ := sampler.cut(l.Sample, whole) // an error comes again when the rows are read
	l.Sample, l.sampleMarks = l.Sample[:n], sampler.marks

	noted := map[*enclosingObject]bool{}
	for _, m := range l.sampleMarks {
		for _, object := range m.objects {
			if !noted[object] && m.offset <= textscan.ChunkSize {
				noted[object] = true
				eachLeaf(object.text, 0, object.path, 0, func(path string, pos int) { l.around.note(object.text, pos, path, 0) })
			}
		}
	}
	c.copyAll = false
	l.text, l.cutter, l.cut = text, c, c.cut
	return true, nil
}

// Start makes way for the scan of some columns, and drops the sample.
func (l *Layout) Start(columns []int) {
	l.Sample, l.sampleMarks, l.text = nil, nil, nil
	for _, column := range columns {
		if l.Encloses(column) {
			l.cutter.copied = append(l.cutter.copied, l.paths[column])
		}
	}
}

// IsHAR reports whether the rows are the requests of an HTTP Archive.
func (l *Layout) IsHAR() bool { return l.Records == harEntries }

// Divisible reports whether each line is a row.
func (l *Layout) Divisible() bool { return l.perLine }

// isOnePerLine reports whether the text is JSON Lines, going by its first lines,
// of which one may be damaged.
func isOnePerLine(head []byte, pos int) bool {
	const enough = 100
	good, bad := 0, 0
	for ; pos < len(head) && good+bad < enough; pos = skipSpace(head, pos) {
		line, _, _ := bytes.Cut(head[pos:], []byte{'\n'})
		if end, whole := endOfValue(line, 0); whole && shapeOf(line[0]) != scalars && skipSpace(line, end) == len(line) {
			good++
		} else if bad++; good == 0 && (len(bytes.TrimSpace(line)) == 1 || bad > 1) {
			return false
		}
		pos += len(line)
	}
	return good > 0 && bad <= 1+good/10
}

// findColumns names the columns that the sample has.
func (l *Layout) findColumns(arrayPath string, inLog bool) {
	var rows [][]byte
	var shapes [256]int
	first := skipSpace(l.Sample, 0)
	for pos := first; pos < len(l.Sample); {
		if pos-first > textscan.ChunkSize {
			l.Sample = l.Sample[:pos]
			break
		}
		end := l.endOfRow(l.Sample, pos)
		// null is a row of any shape.
		if row := l.Sample[pos:end]; row[0] != 'n' && row[0] != ',' && (!inLog || isObjectLine(row)) {
			rows = append(rows, row)
			s := shapeOf(row[0])
			if shapes[s]++; shapes[s] > shapes[l.shape] {
				l.shape = s
			}
		}
		pos = skipSpace(l.Sample, end)
	}
	if len(rows) == 0 && arrayPath != "" {
		l.shape = objects
	}
	rows = slices.DeleteFunc(rows, func(row []byte) bool { return shapeOf(row[0]) != l.shape })
	switch l.shape {
	case objects:
		l.findFields(rows)
	case arrays:
		l.findPositions(rows)
	default:
		if l.addPath(""); arrayPath != "" {
			l.Names = []string{arrayPath}
		}
	}
}

// endOfRow returns where the row at pos ends, even if it is malformed.
func (l *Layout) endOfRow(text []byte, pos int) int {
	if l.perLine { // any other text may be one line, which must not be searched for each row
		if n := bytes.IndexByte(text[pos:], '\n'); n > 0 {
			return pos + n
		}
	}
	end, _ := endOfValue(text, pos)
	return end
}

func (l *Layout) findFields(rows [][]byte) {
	filled := map[string]bool{} // has each path had a value other than null?
	parents, embedded := map[string]bool{}, map[string]bool{}
	l.Names = []string{}
	for _, row := range rows {
		eachLeaf(row, 0, "", 0, func(path string, pos int) {
			was, known := filled[path]
			if !known && (len(filled) == maxColumns || len(path) >= maxPath) {
				return
			}
			l.fields.note(row, pos, path, 0)
			if bytes.HasPrefix(row[pos:], []byte(`"{`)) {
				l.findEmbedded(row, pos, path, embedded)
			}
			filled[path] = was || row[pos] != 'n'
			if known {
				return
			}
			l.Names = append(l.Names, path)
			for i := range len(path) {
				if path[i] == '.' {
					parents[path[:i]] = true
				}
			}
		})
	}
	if len(filled) == maxColumns {
		l.Note = fmt.Sprintf("only the first %d fields are found unasked; {Columns} names any other", maxColumns)
	}
	// An object that is null in some rows is no column of its own.
	l.Names = slices.DeleteFunc(l.Names, func(path string) bool { return parents[path] && !filled[path] })
	for _, name := range l.Names {
		l.addPath(name)
	}
}

// findEmbedded lists the fields of the object within the string at pos.
func (l *Layout) findEmbedded(row []byte, pos int, path string, known map[string]bool) {
	end, _, _ := endOfString(row, pos)
	object := appendUnescaped(nil, row[pos+1:max(pos+2, end-1)])
	eachLeaf(object, 0, path+".", 0, func(path string, pos int) {
		if !known[path] && len(known) < maxColumns && len(path) < maxPath {
			known[path], l.Embedded = true, append(l.Embedded, path)
			l.fields.note(object, pos, path, 0)
		}
	})
}

func (l *Layout) findPositions(rows [][]byte) {
	var names []string
	for i, row := range rows {
		n, strs := 0, 0
		for _, pos := range members(row, 0) {
			if n++; n > len(l.paths) && n <= maxColumns {
				l.addPath(strconv.Itoa(n - 1))
			}
			if end, _, closed := endOfString(row, pos); row[pos] == '"' && closed {
				if strs++; i == 0 {
					names = append(names, string(appendUnescaped(nil, row[pos+1:end-1])))
				}
			}
		}
		if i == 0 && strs < n {
			names = nil
		} else if i > 0 && strs < n && names != nil {
			end, _ := endOfValue(rows[0], 0)
			l.header = rows[0][:end]
		}
	}
	if l.header != nil {
		l.Names = make([]string, len(l.paths))
		copy(l.Names, names)
	}
}

func (l *Layout) addPath(path string) {
	l.paths, l.seen = append(l.paths, path), append(l.seen, new(atomic.Bool))
}

// Columns returns the number of columns.
func (l *Layout) Columns() int { return len(l.paths) }

// Seen reports whether any row that was split has had the column.
func (l *Layout) Seen(column int) bool { return l.seen[column].Load() }

// Object returns the row that starts text if it is an object, and else nil.
func Object(text []byte) []byte {
	if text[0] != '{' {
		return nil
	}
	end, _ := endOfValue(text, 0)
	return text[:end]
}

// Cut returns the length of the whole rows that start text.
func (l *Layout) Cut(text []byte, last bool) (int, error) { return l.cut(text, last) }
