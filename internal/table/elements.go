package table

import (
	"errors"
	"fmt"
	"slices"

	"github.com/softheap/softheap/internal/value"
)

// A path through an array within a cell gives a row for each element. The other columns
// are the same for all of them.

// maxElements bounds the rows that one batch can grow to.
const maxElements = 1 << 19

var (
	errManyElements = fmt.Errorf("has, with the rows near it, more than %d elements in arrays within cells", maxElements)
	errTwoArrays    = errors.New("has arrays within two of its cells: ask for one of them at a time")
	errBesideArray  = errors.New("has an array within a cell, and a value beside it that would count once for each element: ask for one of them at a time")
)

// addPlace makes room for a further element of a row, and returns its place among the cells.
func (s *cellSplitter) addPlace(row uint32) uint32 {
	place := uint32(len(s.cells[0]))
	for i := range s.cells {
		s.cells[i] = append(s.cells[i], value.Span{})
	}
	places, ok := s.further[row]
	if !ok {
		places.Start = place
	}
	places.End = place + 1
	s.further[row] = places
	return place
}

// elementRows is the storage of a batch that has grown.
type elementRows struct {
	rows, places []uint32 // for each new row: the old one, and its place among a splitter's cells
	starts       []uint32
	vectors      []Vector
}

// addElements repeats each row for the further elements that a splitter has found in it.
func (p *fieldParser) addElements(b *Batch) error {
	hasArrays := func(s *cellSplitter) bool { return len(s.further) > 0 }
	i := slices.IndexFunc(p.splitters, hasArrays)
	if i < 0 || b.Rows == 0 {
		return nil
	}
	s, e := p.splitters[i], &p.elements
	e.rows, e.places = e.rows[:0], e.places[:0]
	refusal := p.checkBeside(s)
	if slices.ContainsFunc(p.splitters[i+1:], hasArrays) {
		refusal = errTwoArrays
	}
	for row := range uint32(b.Rows) {
		e.rows, e.places = append(e.rows, row), append(e.places, row)
		further := s.further[row]
		for place := further.Start; place < further.End; place++ {
			e.rows, e.places = append(e.rows, row), append(e.places, place)
		}
		switch {
		case further.End > 0 && refusal != nil:
			return b.ErrorAt(int(row), "", nil, refusal)
		case len(e.rows) > maxElements:
			return b.ErrorAt(int(row), "", nil, errManyElements)
		}
	}
	e.vectors = slices.Grow(e.vectors[:0], len(b.Vectors))[:len(b.Vectors)]
	for target := range b.Vectors {
		from := e.rows
		if p.filledBy[target] == s {
			from = e.places
		}
		b.Vectors[target].repeat(from, &e.vectors[target])
	}
	if b.Starts == nil {
		b.Starts = e.rows
	} else {
		b.Starts = gather(&e.starts, b.Starts, e.rows)
	}
	b.Rows = len(e.rows)
	return nil
}

// checkBeside refuses a column of values that lies outside a splitter's arrays.
func (p *fieldParser) checkBeside(s *cellSplitter) error {
	for target, want := range p.reader.all {
		if want.Separable && p.filledBy[target] != s {
			return errBesideArray
		}
	}
	return nil
}

// repeat makes a vector of some rows, each any number of times, in the storage of another.
func (v *Vector) repeat(rows []uint32, storage *Vector) {
	switch {
	case v.Deferred:
	case v.Binary:
		storage.Nulls = storage.Nulls[:0]
		for i, row := range rows {
			if _, isNull := slices.BinarySearch(v.Nulls, row); isNull {
				storage.Nulls = append(storage.Nulls, uint32(i))
			}
		}
		v.Ints, v.Floats = gather(&storage.Ints, v.Ints, rows), gather(&storage.Floats, v.Floats, rows)
		v.Exact, v.Nulls = gather(&storage.Exact, v.Exact, rows), storage.Nulls
	case v.Codes != nil:
		v.Codes = gather(&storage.Codes, v.Codes, rows)
	default:
		v.Cells = gather(&storage.Cells, v.Cells, rows)
	}
}
