package format

import (
	"bytes"
	"regexp"
	"slices"

	"golang.org/x/text/encoding/unicode"

	"github.com/softheap/softheap/internal/format/jsonrows"
	"github.com/softheap/softheap/internal/format/logs"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

const (
	// maxFieldDepth is how many fields may lie within one another.
	maxFieldDepth = 4
	// maxFieldCandidates is how many columns of text a table has tried as fields.
	maxFieldCandidates = 256
	// maxFields is how many fields are found in a file, at all depths together.
	// Each holds a sample.
	maxFields = 32
)

// nesting is the place of a file among the fields of an input.
type nesting struct {
	depth  int
	fields *int // how many the input has so far
}

// detectFields finds the columns whose cells hold JSON, lines of a log or pairs. It
// takes the cells that the sample has of each as a file of lines, and detects that.
func (t adapter) detectFields() (fields []table.Field) {
	f := t.file
	if f.nesting.depth == maxFieldDepth {
		return nil
	}
	if f.nesting.fields == nil {
		f.nesting.fields = new(int)
	}
	if layout := f.layout.Delimited; layout != nil && (layout.Aligned() || layout.Names == nil) {
		rows := f.layout.sample[layout.Start:]
		if field, ok := f.openField(f.name, rows, layout.Words() && layout.Start == 0); ok && layout.RowsAreLines(rows) {
			field.StandsForLog = !field.IsJSON
			fields = append(fields, field)
		}
		if layout.Words() { // of which each pair would be a field
			return fields
		}
	}
	candidates := t.textColumns()
	for i, lines := range t.sampleCells(candidates) {
		c := &candidates[i]
		for _, field := range f.openFields(f.name+", column "+table.Quote(c.Name), lines) {
			field.Column = c
			field.FormatEnters = field.IsJSON && field.ArrayName == "" && f.layout.JSON != nil && f.nesting.depth == 0
			field.MayHideColumn = !f.whole && (f.layout.JSON != nil || f.layout.Log != nil)
			field.StandsForLog = !field.IsJSON && f.layout.Delimited != nil
			fields = append(fields, field)
		}
	}
	return fields
}

// textColumns returns the format's own columns that hold text.
func (t adapter) textColumns() (columns []table.Column) {
	for _, c := range slices.Concat(t.Listed, t.Spare) {
		isText := !c.Numeric && c.Sample.Others > 0 && !c.FromPath && !c.InField()
		// A log's format has already said what its own fields hold.
		if log := t.file.layout.Log; isText && log != nil && !log.Columns[c.Source].IsKey() && !log.Columns[c.Source].IsObject {
			continue
		}
		// JSON follows a path into its own arrays.
		if log := t.file.layout.Log; isText && log != nil && log.HoldsArrays(c.Source) {
			continue
		}
		if json := t.file.layout.JSON; isText && json != nil && json.HoldsArrays(c.Source) {
			continue
		}
		if isText && c.AliasOf == "" && len(columns) < maxFieldCandidates {
			columns = append(columns, c)
		}
	}
	return columns
}

// sampleCells returns the first cells of some columns, each column as lines.
func (t adapter) sampleCells(columns []table.Column) [][]byte {
	lines := make([][]byte, len(columns))
	add := func(i int, cell []byte) {
		if cell = value.Trim(cell); len(cell) > 0 && len(lines[i]) < textscan.ChunkSize {
			lines[i] = table.AppendLine(lines[i], cell)
		}
	}
	if text, ok := t.Format.(interface {
		eachSampleCell(sources []int, visit func(i int, cell []byte))
	}); ok {
		var sources []int
		for _, c := range columns {
			sources = append(sources, c.Source)
		}
		text.eachSampleCell(sources, add)
		return lines
	}
	for i, c := range columns {
		t.eachFirstCell(t.IndexOf(&c), func(cell []byte) { add(i, cell) })
	}
	return lines
}

// eachFirstCell visits the first batch of a column, in a format that can be read
// any number of times. An error comes again if the column is scanned.
func (t adapter) eachFirstCell(column int, visit func(cell []byte)) {
	reader, err := t.Format.NewReader([]table.Want{{Column: column}})
	if err != nil {
		return
	}
	parser := reader.NewParser()
	if _, err := parser.Take(); err != nil {
		return
	}
	b := table.Batch{Vectors: []table.Vector{{Column: &t.Listed[column]}}}
	if _, err := parser.Next(&b); err != nil {
		return
	}
	for row := range b.Rows {
		visit(b.Vectors[0].Cell(row))
	}
}

var (
	objectStart    = regexp.MustCompile(`^\{\s*["']`)
	wordThenNumber = regexp.MustCompile(`[\pL)\]"][ :=\[：]+-?\d|\p{Han}\d`)
)

// isObject reports whether a trimmed cell is meant as a JSON object.
func isObject(cell []byte) bool {
	return len(cell) > 1 && cell[0] == '{' && (cell[1] == '"' || objectStart.Match(cell[:min(len(cell), 64)]))
}

// openFields is openField for a column that may have lines of a log among its objects,
// as an export of a program's output and its platform's reports does.
func (f *File) openFields(name string, lines []byte) []table.Field {
	field, ok := f.openField(name, lines, false)
	if !ok {
		return nil
	}
	fields := []table.Field{field}
	if !field.IsJSON || field.ArrayName != "" {
		return fields
	}
	var others []byte
	for line := range bytes.Lines(lines) {
		if !isObject(line) {
			others = append(others, line...)
		}
	}
	if field, ok := f.openField(name, others, false); ok {
		field.Holds = func(cell []byte) bool { return !isObject(cell) }
		fields = append(fields, field)
	}
	return fields
}

// openField reads some cells, a line each, as a file of their own. It reports
// whether that has any named columns, or if words is set, any word that may name a number.
func (f *File) openField(name string, lines []byte, words bool) (field table.Field, ok bool) {
	if *f.nesting.fields >= maxFields || !bytes.ContainsAny(lines, "=: \t[") {
		return field, false
	}
	if lines[0] == '[' && jsonrows.Matches(lines) {
		field.ArrayName = "items"
		lines = arraysAmong(lines, &field)
	}
	inner := &File{
		name: name, outer: f.outer, ctx: f.ctx, cancel: f.cancel, whole: true,
		input: Input{Name: name, Reader: bytes.NewReader(nil)}, rest: bytes.NewReader(nil),
		nesting: nesting{depth: f.nesting.depth + 1, fields: f.nesting.fields},
		opts: Options{
			Decimal: f.opts.Decimal, NA: f.opts.NA, Unit: f.opts.Unit, Bytes: f.opts.Bytes,
			Encoding: unicode.UTF8, Records: jsonrows.TopLevel, SkipInvalid: true, Threads: 1,
		},
	}
	var layout Layout
	if objects := objectsAmong(lines); objects != nil {
		inner.head, field.Holds, field.IsJSON = objects, isObject, true
		if field.ArrayName != "" {
			field.Holds = isArray
		}
		layout, _ = inner.detectJSON()
	} else {
		inner.head = lines
		layout = Layout{Log: detectInCells(lines), sample: lines}
		if layout.Log == nil && words && wordThenNumber.Match(lines[:min(len(lines), 4<<10)]) {
			layout.Log = logs.Detect(lines, logs.Options{Pairs: true})
		}
	}
	if layout.Log == nil && (layout.JSON == nil || !layout.JSON.Divisible()) {
		return field, false
	}
	opened, err := inner.open(layout)
	if err != nil {
		return field, false
	}
	*f.nesting.fields++
	if layout.Log != nil { // the line is the cell itself
		isLine := func(c table.Column) bool { return c.Name == "line" && !layout.Log.Columns[c.Source].IsKey() }
		opened.Listed, opened.Spare = slices.DeleteFunc(opened.Listed, isLine), slices.DeleteFunc(opened.Spare, isLine)
		opened.Width = len(opened.Listed)
	}
	if json, ok := opened.Format.(*jsonTable); ok {
		json.offerNestedNames()
	}
	field.Table, field.Reading = opened.Table, opened.description.Format
	return field, true
}

func isArray(cell []byte) bool { return len(cell) > 1 && cell[0] == '[' }

// arraysAmong returns the lines that are arrays, as a field reads them.
func arraysAmong(lines []byte, field *table.Field) (objects []byte) {
	for line := range bytes.Lines(lines) {
		if isArray(line) {
			objects = field.AppendCell(objects, bytes.TrimSpace(line))
		}
	}
	return objects
}

// objectsAmong returns the lines that are JSON objects, if one in ten is.
func objectsAmong(lines []byte) (objects []byte) {
	for line := range bytes.Lines(lines) {
		if isObject(line) {
			objects = append(objects, line...)
		}
	}
	if 10*textscan.CountLines(objects) < textscan.CountLines(lines) {
		return nil
	}
	return objects
}

// detectInCells returns the layout of a log in which each line stands by itself, or nil.
func detectInCells(lines []byte) *logs.Layout {
	layout := logs.Detect(lines, logs.Options{})
	if layout == nil || !isLineByLine(layout) {
		layout = logs.DetectSparse(lines, logs.Options{})
	}
	return layout
}
