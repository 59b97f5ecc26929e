package collect

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/table"
)

// A Parser turns the batches of one thread into rows of numbers. The zero Parser is ready.
type Parser struct {
	rows    group.Rows
	tests   []table.Numbers
	weighed [1]table.Numbers
	kept    []uint32
}

// Parse reads a batch whose vectors start with those of Binding.Wants. It drops from
// the batch the rows that weigh nothing. What it returns lasts until the next.
func (p *Parser) Parse(binding *Binding, b *table.Batch) (*group.Rows, error) {
	firstKey := len(binding.Values)
	firstTest := firstKey + len(binding.Keys)
	if binding.Weight != nil {
		if err := p.weigh(b, firstTest+len(binding.Tests)); err != nil {
			return nil, err
		}
	}
	r := &p.rows
	r.Keys = b.Vectors[firstKey:firstTest]
	r.Values = slices.Grow(r.Values[:0], firstKey)[:firstKey]
	if err := b.Numbers(r.Values, 0); err != nil {
		return nil, err
	}
	for i := range r.Values {
		if r.Values[i].Rounded {
			b.NoteOnce("integers beyond the range of int64 were rounded to 64-bit floats")
		}
	}

	p.tests = slices.Grow(p.tests[:0], len(binding.Tests))[:len(binding.Tests)]
	if err := b.Numbers(p.tests, firstTest); err != nil {
		return nil, err
	}
	r.Passed = r.Passed[:0]
	for i := range p.tests {
		r.Passed = append(r.Passed, p.tests[i].Ints)
	}
	return r, nil
}

var errWeight = errors.New("is no weight: a row counts a whole number of times, from 0")

// weigh reads the weights in a vector, and drops the rows that do not count.
func (p *Parser) weigh(b *table.Batch, vector int) error {
	if err := b.Numbers(p.weighed[:], vector); err != nil {
		return err
	}
	n, v := &p.weighed[0], &b.Vectors[vector]
	if len(n.Gaps) > 0 {
		b.NoteOnce("rows without a weight in column %q were left out", v.Column.Name)
	}
	weights := slices.Grow(p.rows.Weights[:0], 1) // never nil
	p.kept = p.kept[:0]
	gaps := n.Gaps
	for row := range b.Rows {
		if len(gaps) > 0 && int(gaps[0].Row) == row {
			if gaps[0].Invalid && !b.Vectors[0].Deferred { // or the row comes again
				b.Uncounted++
			}
			gaps = gaps[1:]
			continue
		}
		switch weight := weightAt(n, row); {
		case weight < 0 && v.Binary:
			return b.ErrorAt(row, v.Column.Name, nil, fmt.Errorf("the number %w", errWeight))
		case weight < 0:
			return b.ErrorAt(row, v.Column.Name, v.Cell(row), errWeight)
		case weight > 0:
			weights = append(weights, weight)
			p.kept = append(p.kept, uint32(row))
		}
	}
	p.rows.Weights = weights
	b.Keep(p.kept)
	return nil
}

// weightAt returns a number as a weight, or something negative if it is none.
func weightAt(n *table.Numbers, row int) int64 {
	if len(n.Floats) == 0 {
		return n.Ints[row]
	}
	if x := n.Floats[row]; x == math.Trunc(x) && x >= 0 && x < math.MaxInt64 {
		return int64(x)
	}
	return -1
}
