package format

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/softheap/softheap/internal/table"
)

// Description says how a table is read.
type Description struct {
	Format string
	// Delimiter is as Settings.Delimiter names it, for a delimited or aligned table.
	Delimiter string
	Header    bool
	// Layers are the envelopes of a log's lines, outermost first, and then their payload.
	Layers []string
	// Confidence is the share of the first lines that are rows, for a table of text or
	// a log. For other formats it is 0.
	Confidence float64
	// SkippedLines is how many lines of text come before the header, or else
	// before the first row.
	SkippedLines int64
	Columns      []ColumnDescription
}

// ColumnDescription is one column of a Description.
type ColumnDescription struct {
	Number int      // from 1, or 0 if only a name chooses it
	Names  []string // none if only its number does
	// Within, if set, says how the cells of another column are read to find this one.
	Within string
	Kind   string // number, duration, size, time, text or empty
	Unit   string
	Values []string // its first few different ones
}

var errStopped = errors.New("enough rows have been seen")

// The values of a Description are the first that so many rows have.
const exampleRows, exampleValues = 2000, 3

// Describe reads the start of the input, in place of Table and a scan. It passes
// over malformed rows, and returns the error for the first of them as trouble.
func (f *File) Describe() (d Description, trouble, err error) {
	layout, err := f.detect()
	if err != nil {
		return d, nil, err
	}
	t, err := f.open(layout)
	if err != nil {
		return d, nil, err
	}
	d = *t.description
	switch {
	case layout.Log != nil:
		d.Confidence = logConfidence(layout.Log, layout.sample)
	case layout.Delimited != nil && layout.Delimited.RowsAreLines(layout.sample[layout.Delimited.Start:]):
		d.Confidence = tableConfidence(layout.Delimited, layout.sample)
	}
	if log := layout.Log; log != nil && log.Loose && !log.Even { // the nth word is no one thing
		t.Spare = slices.DeleteFunc(t.Spare, func(c table.Column) bool { return c.Source < t.Numbered })
	}
	t.Listed, t.Spare = append(t.Listed, t.Spare...), nil
	var paths []string
	within := t.describedFields()
	for _, c := range within {
		paths = append(paths, c.Path)
	}
	for _, c := range t.Listed {
		if log := layout.Log; log != nil && !c.FromPath && log.IsAnyDuration(c.Source) {
			paths = append(paths, c.Name) // see Revise
		}
	}
	t.Bind(paths...)
	values, err := t.exampleValues()
	if err != nil {
		return d, nil, err
	}
	readings := map[int]string{}
	for _, c := range within {
		if i, err := t.Find(c.Path); err == nil {
			readings[i] = c.Reading
		}
	}
	places := map[string]int{} // of the columns that others may repeat
	for _, repeats := range []bool{false, true} {
		for i := range t.Listed {
			c := &t.Listed[i]
			if repeats != (c.AliasOf != "") {
				continue
			}
			at, found := places[c.AliasOf]
			if !repeats || !found {
				at, places[c.Name] = len(d.Columns), len(d.Columns)
				d.Columns = append(d.Columns, describeColumn(c, values[i]))
				d.Columns[at].Within = readings[i]
			}
			t.label(&d.Columns[at], i)
		}
	}
	slices.SortStableFunc(d.Columns, func(a, b ColumnDescription) int { return cmp.Compare(uint(a.Number-1), uint(b.Number-1)) })
	if errors.Is(t.NoRowsErr, table.ErrEmpty) {
		return d, nil, nil
	}
	return d, t.NoRowsErr, nil
}

// describedFields returns the columns within fields, less those that the table has
// already: the pairs in a log's message are columns of the log too.
func (t adapter) describedFields() []table.FieldColumn {
	listed := map[string]bool{}
	for _, c := range t.Listed {
		listed[c.Name] = true
	}
	return slices.DeleteFunc(slices.Clone(t.FieldColumns()), func(c table.FieldColumn) bool {
		_, name, _ := strings.Cut(c.Path, ".")
		return listed[c.Path] || t.file.layout.Log != nil && listed[name]
	})
}

// label adds the name or number of a column to its description.
func (t adapter) label(d *ColumnDescription, column int) {
	name := t.Listed[column].Name
	if t.Numbered == 0 && column < t.Width {
		d.Number = column + 1
	}
	if n, err := strconv.Atoi(name); err == nil && (t.Numbered > 0 || n == column+1) {
		d.Number = n
	} else {
		d.Names = append(d.Names, name)
	}
}

func (t adapter) exampleValues() ([][]string, error) {
	opts := &t.file.opts
	opts.SkipInvalid, opts.Delimited.Ragged, opts.Note = true, true, nil
	t.Options().Note = nil
	var values [][]string
	for wants := range slices.Chunk(t.AllText(), cmp.Or(t.ColumnsAtOnce, math.MaxInt)) {
		more, err := t.exampleValuesOf(wants)
		if err != nil {
			return nil, err
		}
		values = append(values, more...)
	}
	return values, nil
}

func (t adapter) exampleValuesOf(wants []table.Want) ([][]string, error) {
	values, rows := make([][]string, len(wants)), 0
	err := t.ScanInOrder(wants, func(b *table.Batch) error {
		for i := range b.Vectors {
			for row := 0; row < b.Rows && len(values[i]) < exampleValues; row++ {
				if cell := table.Clean(nil, b.Vectors[i].Cell(row)); len(cell) > 0 && !slices.Contains(values[i], string(cell)) {
					values[i] = append(values[i], string(cell))
				}
			}
		}
		if rows += b.Rows; rows >= exampleRows || b.Piece > 0 {
			return errStopped
		}
		return nil
	})
	if errors.Is(err, errStopped) || t.NoRowsErr != nil {
		err = nil
	}
	return values, err
}

func describeColumn(c *table.Column, values []string) ColumnDescription {
	d := ColumnDescription{Kind: "text", Values: values}
	numeric, times := c.Numeric || c.OnRequest || c.Sample.Numbers > c.Sample.Others, c.Sample.Times
	switch {
	case c.Style.Sizes:
		d.Kind, d.Unit = "size", c.Unit
	case numeric && (c.Unit != c.Style.Symbol || c.FieldUnit.Time != 0):
		d.Kind, d.Unit = "duration", cmp.Or(c.Unit, c.FieldUnit.Time.String())
	case c.Timestamp || !numeric && 2*(times.Stamps+times.Dates+times.Clocks) > c.Sample.Others:
		d.Kind = "time"
	case numeric:
		d.Kind, d.Unit = "number", c.Unit
	case !slices.ContainsFunc(values, func(v string) bool { return !c.IsMissing(v) }):
		d.Kind = "empty"
	}
	return d
}
