package table

import (
	"bytes"
	"fmt"

	"github.com/softheap/softheap/internal/value"
)

// Use is what a column is read for. It lets a format that stores numbers or
// times in binary hand them over as they are.
type Use uint8

// The uses of a column.
const (
	AsText Use = iota
	AsNumber
	AsTime
)

// Want asks Scan for a column. One column may be wanted several times.
type Want struct {
	Column int
	As     Use
	// Separable says that the column is never looked at together with another
	// separable one. A format that is stored by columns may then deliver the same
	// rows several times, each with only some of those, and hold less at once.
	Separable bool
}

// Batch is a run of rows, column by column. Nothing in it is parsed until it is
// asked for, so a row that a filter drops can hold anything. The receiver may
// change it; it is reused once the receiver returns.
type Batch struct {
	// Worker tells apart, from 0, the goroutines of a scan.
	Worker int
	// Piece numbers, from 0, the parts of the file. All the batches of one go to
	// the same worker, in order. The last has Last set, and may have no rows.
	Piece int64
	Last  bool

	Rows    int
	Vectors []Vector // one for each Want
	// Malformed counts the rows that were skipped since they could not be split.
	Malformed int
	// Uncounted counts what else was skipped as bad, and shows in no vector: a cell that
	// an expression reads, for example.
	Uncounted int

	// A Parser sets these, to place the rows. In a text, Starts holds the offset of
	// each row in Chunk. Otherwise it holds its number, counted from FirstRow, or
	// is nil until a row is dropped.
	Starts   []uint32
	Chunk    []byte
	FirstRow int64
	// ObjectAt, if each row is a JSON object, returns the one that starts a text.
	ObjectAt func(text []byte) []byte

	scan  *scan
	blank *Numbers // of every blank vector
}

// Vector is one column of a batch, as the format has it: in Cells, Ints or Floats.
type Vector struct {
	Column *Column
	// Deferred is set if the column is separable and comes in another batch.
	Deferred bool

	// Cells holds the place in Text of each row's cell, which Clean makes fit to
	// compare. If Codes is not nil, Cells is a dictionary instead: row i has
	// Cells[Codes[i]]. Within a scan, vectors of one Want that have the same
	// Dictionary, other than 0, have the same Cells.
	Text       []byte
	Cells      []value.Span
	Codes      []uint32
	Dictionary int64

	// If Binary is set, one of Ints and Floats holds an entry for each row, and
	// Nulls lists in order the rows whose entries mean nothing. A NaN is null too.
	// Times are Ints, as value.Instant makes them. A column that is wanted
	// AsText is never binary.
	Binary bool
	Ints   []int64
	Floats []float64
	Nulls  []uint32
	// Exact, if set beside Floats, has the rows that are integers unrounded, and 0
	// for the others.
	Exact []int64
	// Rounded is set if an integer beyond the range of int64 is among Floats.
	Rounded bool

	// Blank is set if the parser knows that all the cells are empty.
	Blank bool
}

// Cell returns the text of a row of a vector that is not binary.
func (v *Vector) Cell(row int) []byte {
	if v.Codes != nil {
		row = int(v.Codes[row])
	}
	return v.Cells[row].Of(v.Text)
}

// Keep drops all rows but the given ones, which must ascend.
func (b *Batch) Keep(rows []uint32) {
	if len(rows) == b.Rows {
		return
	}
	if b.Rows = len(rows); b.Starts == nil {
		b.Starts = append([]uint32{}, rows...)
	} else {
		b.Starts = keep(b.Starts, rows)
	}
	for i := range b.Vectors {
		switch v := &b.Vectors[i]; {
		case v.Deferred:
		case v.Binary:
			v.Ints, v.Floats, v.Nulls = keep(v.Ints, rows), keep(v.Floats, rows), renumber(v.Nulls, rows)
			v.Exact = keep(v.Exact, rows)
		case v.Codes != nil:
			v.Codes = keep(v.Codes, rows)
		default:
			v.Cells = keep(v.Cells, rows)
		}
	}
}

func keep[T any](all []T, rows []uint32) []T {
	if len(all) == 0 {
		return all
	}
	for i, row := range rows {
		all[i] = all[row]
	}
	return all[:len(rows)]
}

// renumber returns the places in rows of those of some that it holds.
func renumber(some, rows []uint32) []uint32 {
	kept, at := some[:0], 0
	for _, row := range some {
		for at < len(rows) && rows[at] < row {
			at++
		}
		if at < len(rows) && rows[at] == row {
			kept = append(kept, uint32(at))
		}
	}
	return kept
}

// AwaitTurn returns once all earlier pieces are done with, so that what follows
// happens in the order of the file. The receiver must return its error.
func (b *Batch) AwaitTurn() error { return b.scan.awaitTurn(b.Piece) }

// linesBefore returns how many lines of its piece, or for a file without lines
// how many rows of the file, come before a row.
func (b *Batch) linesBefore(row int) int64 {
	switch {
	case b.Chunk != nil:
		return countLines(b.Chunk[:b.Starts[row]])
	case b.Starts != nil:
		row = int(b.Starts[row])
	}
	return b.FirstRow + int64(row)
}

func countLines(text []byte) int64 { return int64(bytes.Count(text, []byte{'\n'})) }

// ErrorAt returns an error in a row, which Scan gives its file and line. The
// column and the text that err is said of may be empty.
func (b *Batch) ErrorAt(row int, column string, text []byte, err error) error {
	return Unplaced(&Error{Column: column, Text: string(Clean(nil, text)), Err: err}, b.linesBefore(row))
}

// NoteOnce tells the user something about the file when the scan ends, however
// many batches say it.
func (b *Batch) NoteOnce(format string, args ...any) { b.scan.noteOnce(fmt.Sprintf(format, args...)) }
