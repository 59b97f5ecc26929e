package table

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Field is a column whose cells are rows of their own: JSON in a string, a line
// of a log, or key=value pairs. A dotted path goes on into it, and a name that
// only one field has is found without the path.
type Field struct {
	// Column is a copy of the column. If it is nil, the field is the whole line of
	// each row, such as words with some pairs among them, and has no path.
	Column *Column
	// Table has a row for each cell that it can read. Its parsers are Loaders.
	Table *Table
	// Reading says how the cells are read, for people.
	Reading string
	// IsJSON is set if the cells are objects. The other cells of their column may
	// be the next field.
	IsJSON bool
	// ArrayName is set if the cells are arrays. Each is read as the member of an object.
	ArrayName string
	// StandsForLog is set if a key that is named without its path is read as in a log,
	// where a line without it is no row.
	StandsForLog bool
	// Holds, if set, reports whether a trimmed cell is meant for Table at all.
	Holds func(cell []byte) bool
	// FormatEnters is set if the outer format follows a path to the columns of
	// Table by itself.
	FormatEnters bool
	// MayHideColumn is set if later rows of the outer table may have further columns.
	MayHideColumn bool

	index int // of Column, once a name has led into it
}

// fieldColumn is where a column within a field is found.
type fieldColumn struct {
	field *Field
	index int  // in its table
	bare  bool // it was named without its path
	// twin is the column of that name in the field's other cells, if they have one.
	twin *fieldColumn
}

// InField reports whether the column lies within the cells of another.
func (c *Column) InField() bool { return c.within.field != nil }

// noSource is the Source of a column that the format does not know.
const noSource = -1 << 30

// allFields detects the fields when a name first calls for them.
func (t *Table) allFields() []Field {
	if t.DetectFields != nil {
		t.fields, t.DetectFields = t.DetectFields(), nil
		for _, field := range t.fields {
			field.Table.nested, field.Table.open = true, true
		}
	}
	return t.fields
}

// pathTo returns the full name of a column of a field.
func (field *Field) pathTo(name string) string {
	if field.Column == nil {
		return name
	}
	return field.Column.Name + "." + name
}

// findByPath adds the column that a dotted path leads to within a field. It returns
// -1 if the path starts with none.
func (t *Table) findByPath(path string) (int, error) {
	if !strings.Contains(path, ".") {
		return -1, nil
	}
	fields := t.allFields()
	for i := range fields {
		field := &fields[i]
		prefix := field.pathTo("")
		if prefix == "" || len(path) <= len(prefix) || !strings.EqualFold(path[:len(prefix)], prefix) {
			continue
		}
		name := path[len(prefix):]
		var twin *fieldColumn
		if i+1 < len(fields) && fields[i+1].Column == field.Column {
			twin = fields[i+1].shown(name)
		}
		if twin != nil && field.shown(name) == nil {
			continue
		}
		index, err := field.Table.Find(name)
		if err != nil {
			return -1, err
		}
		return t.addFromField(fieldColumn{field: field, index: index, twin: twin}, prefix+field.Table.Listed[index].Name), nil
	}
	return -1, nil
}

// shown returns the column of a name that the field's sample shows, or nil.
func (field *Field) shown(name string) *fieldColumn {
	if index, _ := field.Table.findShown(name); index >= 0 {
		return &fieldColumn{field: field, index: index}
	}
	return nil
}

// findInFields adds the column that just one field shows under a name, at any
// depth. It returns -1 if none does.
func (t *Table) findInFields(name string) (int, error) {
	var found []fieldColumn
	fields := t.allFields()
	for i := range fields {
		field := &fields[i]
		index, err := field.Table.findShown(name)
		if err != nil {
			return -1, err
		}
		if index < 0 {
			continue
		}
		if n := len(found); n > 0 && found[n-1].field.Column == field.Column {
			found[n-1].twin = &fieldColumn{field: field, index: index}
			continue
		}
		found = append(found, fieldColumn{field: field, index: index, bare: true})
		if field.Column == nil { // which comes first, and holds the others
			break
		}
	}
	switch len(found) {
	case 0:
		return -1, nil
	case 1:
		if field := found[0].field; field.MayHideColumn {
			t.Notef("%s was taken to mean %s", Quote(name), Quote(field.pathTo(found[0].column().Name)))
		}
		return t.addFromField(found[0], found[0].column().Name), nil
	}
	first, second := found[0].field.pathTo(name), found[1].field.pathTo(name)
	return -1, t.Wrap(fmt.Errorf("%s may be %s or %s: spell it as one of them", Quote(name), Quote(first), Quote(second)))
}

// findInLine adds a column of numbers that only its name finds in the whole line of a row,
// as loss does in "epoch 3 loss 0.5". It returns -1 if there is none.
func (t *Table) findInLine(name string) (int, error) {
	fields := t.allFields()
	if len(fields) == 0 || fields[0].Column != nil {
		return -1, nil
	}
	line := fields[0].Table
	c, ok := line.Format.AddColumn(name)
	if !ok || !c.Numeric {
		return -1, nil
	}
	line.Listed = append(line.Listed, c)
	return t.addFromField(fieldColumn{field: &fields[0], index: len(line.Listed) - 1, bare: true}, c.Name), nil
}

// findShown returns the column of a name that the sample shows, or -1.
func (t *Table) findShown(name string) (int, error) {
	index, err := t.findByName(name)
	if index < 0 && err == nil {
		index, err = t.findLoosely(name)
	}
	if index < 0 && err == nil {
		return t.findByPathOrName(name)
	}
	return index, err
}

// findByPathOrName is findInFields, unless the name is a path to what the sample shows.
func (t *Table) findByPathOrName(name string) (int, error) {
	if slices.ContainsFunc(t.FieldColumns(), func(c FieldColumn) bool { return strings.EqualFold(c.Path, name) }) {
		if index, err := t.findByPath(name); index >= 0 || err != nil {
			return index, err
		}
	}
	return t.findInFields(name)
}

func (f fieldColumn) column() *Column { return &f.field.Table.Listed[f.index] }

func (t *Table) addFromField(from fieldColumn, name string) int {
	if outer := from.field.Column; outer != nil {
		from.field.index = t.IndexOf(outer)
	}
	if from.twin != nil {
		from.twin.field.index = from.field.index
	}
	c := *from.column()
	c.Source, c.HasUnitSource, c.within = noSource, false, from
	if from.field.FormatEnters && from.twin == nil && !from.column().InField() {
		if own, ok := t.Format.AddColumn(from.field.pathTo(c.Name)); ok {
			c = own
		}
	}
	c.Name, c.Label, c.AliasOf = name, "", ""
	t.Listed = append(t.Listed, c)
	return len(t.Listed) - 1
}

// IndexOf returns the index of a copy of one of the format's columns. A spare one
// is listed from now on.
func (t *Table) IndexOf(c *Column) int {
	is := func(other Column) bool { return other.Source == c.Source && other.Name == c.Name }
	if i := slices.IndexFunc(t.Listed, is); i >= 0 {
		return i
	}
	return t.BringOut(slices.IndexFunc(t.Spare, is))
}

// timeInFields returns the path to the time of the log lines in a column's cells, if just
// one column has such and the table has no times of its own. Else it returns "".
func (t *Table) timeInFields() (path string) {
	hasTimes := func(c Column) bool {
		times := c.Sample.Times
		return c.Timestamp || times.Stamps+times.Dates+times.Clocks+times.Months+times.Unix > 0
	}
	if t.Origin.NoLines || slices.ContainsFunc(t.Listed, hasTimes) {
		return ""
	}
	for _, field := range t.allFields() {
		switch {
		case field.Table.TimeName == "":
		case field.Column == nil: // the whole line, which holds the others
			return field.Table.TimeName
		case path != "":
			return ""
		default:
			path = field.pathTo(field.Table.TimeName)
		}
	}
	return path
}

// FieldColumn is a column that the sample shows within a field.
type FieldColumn struct {
	Path    string // which Find takes
	Reading string // how the cells are read, outermost first
	Numeric bool
}

// FieldColumns lists the named columns within the fields, at any depth.
func (t *Table) FieldColumns() []FieldColumn {
	if t.fieldColumns != nil {
		return t.fieldColumns
	}
	t.fieldColumns = []FieldColumn{}
	fields := t.allFields()
	for i := range fields {
		field := &fields[i]
		deeper := field.Table.FieldColumns()
		for _, c := range slices.Concat(field.Table.Listed, field.Table.Spare) {
			if _, err := strconv.Atoi(c.Name); err != nil && !c.InField() && c.AliasOf == "" && c.Sample.Numbers+c.Sample.Others > 0 {
				t.fieldColumns = append(t.fieldColumns, FieldColumn{field.pathTo(c.Name), field.Reading, c.Numeric})
			}
		}
		for _, c := range deeper {
			t.fieldColumns = append(t.fieldColumns, FieldColumn{field.pathTo(c.Path), field.Reading + ", then " + c.Reading, c.Numeric})
		}
	}
	return t.fieldColumns
}

// describeFields goes on from describeColumns with the numbers within fields.
func (t *Table) describeFields() string {
	var numeric []Column
	for _, c := range t.FieldColumns() {
		if c.Numeric {
			numeric = append(numeric, Column{Name: c.Path})
		}
	}
	if numeric == nil {
		return ""
	}
	return "; within their cells are numbers under " + quoteNames(numeric, func(*Column) bool { return true })
}
