// Package table holds what every format is read into: a schema, batches of
// columns that are parsed only when they are asked for, and the scan that makes
// those batches on all cores. It knows no format. Package format opens inputs.
package table

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/softheap/softheap/internal/value"
)

// Table is an input seen as rows and columns. Its rows can be read once, through
// Scan or Rows. Only its format writes to its fields.
type Table struct {
	Schema
	Origin Origin
	Format Format
	// DetectFields, if set, is called once, when a name is none of the columns.
	DetectFields func() []Field
	// ColumnsAtOnce, if not 0, is how many columns one scan should want as text. Such a
	// table can be scanned again for the others, and gives the same rows.
	ColumnsAtOnce int

	opts     Options
	names    []string // that were bound
	bindings map[string]binding
	open     bool // names may add columns: during Bind, and always in a field

	share share

	fields       []Field
	fieldColumns []FieldColumn
	nested       bool // the table is that of a field
}

// Schema is the columns of a table, as far as the start of its input shows them.
type Schema struct {
	Listed []Column
	// Spare columns join the listed ones when they are asked for.
	Spare []Column
	// Width is how many columns the format listed at first.
	Width int
	// Numbered, if not 0, says that a number chooses only among so many columns,
	// each of which it names.
	Numbered int
	Named    bool // the input names its columns
	OneRow   bool
	Lists    bool       // a cell may list several numbers
	Mark     value.Mark // the decimal mark of a column that shows none itself
	// TimeName is the name that the format has for the time of a row, if any.
	TimeName string
	// NoRowsErr, if set, is why the sample lacks rows, and so the likely reason
	// that no column holds numbers.
	NoRowsErr error
	// NoColumnAdvice is added to the error for an unknown column.
	NoColumnAdvice string
}

// Origin is what a table knows of its input.
type Origin struct {
	Name    string // as messages give it
	NoLines bool   // messages count rows instead
	Whole   bool   // the sample was all of it
	// StopReading ends the reads of a scan that has failed.
	StopReading func()
	// Reopen returns a second, silent reading, and the function that closes it. It
	// is nil if the input cannot be read twice.
	Reopen func() (*Table, func(), error)
}

// Format is a format's part of a Table.
type Format interface {
	// NewReader starts a scan.
	NewReader(wants []Want) (Reader, error)
	// AddColumn makes way for a column that is not listed, if the format allows that.
	AddColumn(name string) (Column, bool)
}

// Options say how cells are read, and by how many goroutines.
type Options struct {
	// Decimal is value.Point or value.Comma, if it is known.
	Decimal value.Mark
	// NA lists further texts that stand for a missing value.
	NA []string
	// Unit is the unit of durations, and of bare numbers among them.
	Unit value.TimeUnit
	// Bytes says that numbers such as 5K are sizes, and bare ones among them bytes.
	Bytes bool
	// Units overrule Unit and Bytes for single columns.
	Units []NamedUnit
	// SkipInvalid has bad cells and malformed rows counted, not refused.
	SkipInvalid bool
	// ByFile adds the column FileColumn, which holds the name of the file.
	ByFile bool
	// Threads bounds the goroutines of Scan. Zero stands for all cores.
	Threads int
	// Note, if set, hears of each guess that the user may want to overrule.
	Note func(text string)
}

// MaxWorkers is about where reading, which one worker does at a time, sets the pace.
const MaxWorkers = 8

// Workers returns how many goroutines Scan uses at most.
func (o *Options) Workers() int {
	return max(1, min(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), MaxWorkers))
}

// New returns a table without columns, for a format to fill in.
func New(origin Origin, opts Options) *Table { return &Table{Origin: origin, opts: opts} }

// Options returns what the table was made with.
func (t *Table) Options() *Options { return &t.opts }

// Columns returns the columns in order.
func (t *Table) Columns() []Column { return t.Listed }

// HasHeader reports whether the input names its columns.
func (t *Table) HasHeader() bool { return t.Named }

// TimeColumn returns the name that the format has for the time of a row, or "".
func (t *Table) TimeColumn() string {
	if t.TimeName == "" && t.bindings == nil {
		t.TimeName = t.timeInFields()
	}
	return t.TimeName
}

// Notef tells the user something about the table's input.
func (t *Table) Notef(format string, args ...any) { t.opts.note(t.Origin.Name, format, args...) }

func (o *Options) note(place, format string, args ...any) {
	if o.Note != nil {
		o.Note(place + ": " + fmt.Sprintf(format, args...))
	}
}

// Wrap adds the name of the table's input to an error.
func (t *Table) Wrap(err error) error { return InFile(t.Origin.Name, err) }

// InFile adds the name of an input to an error, unless it is nil or a context's.
func InFile(name string, err error) error {
	if err == nil || errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded) {
		return err
	}
	return &Error{File: name, Err: err}
}

// Locate gives e its file and its line, or its row if the file has no lines.
func (t *Table) Locate(e *Error, line int64) *Error {
	e.File = t.Origin.Name
	if t.Origin.NoLines {
		e.Row = line
	} else {
		e.Line = line
	}
	return e
}

// Divider is a Format whose input may be read in parts.
type Divider interface {
	CanDivide() bool
	// Restrict does what Table.ReadPart describes.
	Restrict(from, to int64) error
}

// Divisible reports whether ReadPart can divide the table.
func (t *Table) Divisible() bool {
	divider, ok := t.Format.(Divider)
	return ok && divider.CanDivide()
}

// ReadPart limits the scan of a divisible table to the rows that start in a range
// of the file's bytes. Ranges that tile the file give each row once.
func (t *Table) ReadPart(from, to int64) error { return t.Format.(Divider).Restrict(from, to) }
