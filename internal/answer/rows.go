package answer

import (
	"encoding/binary"
	"iter"
	"sync"
	"unsafe"

	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/spill"
	"github.com/softheap/softheap/internal/stat"
	"github.com/softheap/softheap/internal/word"
)

// A Record is a row as it is stored.
type Record struct {
	Column int
	Order  []byte // the sort key of its group
	Stored []byte // from stat.Evaluator.Measure
}

// A Filter leaves out rows, but never a total. The zero Filter leaves out none.
type Filter struct {
	MinCount int64 // the fewest values that a row may have
	Limit    int64 // if not 0, how many rows each column keeps
}

// Reported returns the filter of the report.
func (s *Set) Reported() Filter { return Filter{MinCount: s.plan.MinCount, Limit: s.plan.Limit} }

// Records yields each column in turn, and within it each group in order. A record
// lasts until the next. An error ends them, and is stored in *failed.
func (s *Set) Records(filter Filter, failed *error) iter.Seq[Record] {
	return func(yield func(Record) bool) {
		var column int
		var inColumn int64
		for data, err := range s.answers.Records() {
			if err != nil {
				*failed = s.adviseOnDisk(err)
				return
			}
			r, ok := s.recordOf(data)
			if !ok {
				continue
			}
			if r.Column != column {
				column, inColumn = r.Column, 0
			}
			if filter != (Filter{}) && !group.IsTotal(r.Order) {
				if stat.CountOf(r.Stored) < filter.MinCount {
					continue
				}
				inColumn++
				if filter.Limit > 0 && inColumn > filter.Limit {
					if column == len(s.question.Columns)-1 && !s.plan.Total {
						return
					}
					continue
				}
			}
			if !yield(r) {
				return
			}
		}
	}
}

// recordOf takes apart a record of the sorter, unless it is of the other side.
func (s *Set) recordOf(data []byte) (r Record, ok bool) {
	key, stored, _ := spill.CutRecord(data)
	order := key[columnBytes:]
	if s.plan.Sort != nil {
		order = order[word.Bytes:]
	}
	if len(order) < len(s.sidePrefix) || string(order[:len(s.sidePrefix)]) != s.sidePrefix {
		return r, false
	}
	return Record{Column: int(binary.BigEndian.Uint32(key)), Order: order[len(s.sidePrefix):], Stored: stored}, true
}

// Append appends the record, for CutRecord.
func (r Record) Append(dst []byte) []byte {
	dst = word.AppendCounts(dst, int64(r.Column), int64(len(r.Order)), int64(len(r.Stored)))
	return append(append(dst, r.Order...), r.Stored...)
}

// CutRecord takes the first record off some that lie end to end.
func CutRecord(data []byte) (r Record, rest []byte) {
	var column, order, stored int64
	data = word.CutCounts(data, &column, &order, &stored)
	return Record{Column: int(column), Order: data[:order], Stored: data[order:][:stored]}, data[order+stored:]
}

// Row works out the row of a record. It lasts as long as both the record and the
// evaluator's own result.
func (r Record) Row(e *stat.Evaluator) *stat.Row {
	row := e.Row(r.Column, r.Stored)
	row.Order = unsafe.String(unsafe.SliceData(r.Order), len(r.Order))
	row.Total = group.IsTotal(r.Order)
	row.Group = group.AppendCells(row.Group[:0], row.Order)
	return row
}

// Rows is Records, but yields rows.
func (s *Set) Rows(filter Filter, failed *error) iter.Seq[*stat.Row] {
	return func(yield func(*stat.Row) bool) {
		e := s.question.NewEvaluator()
		for r := range s.Records(filter, failed) {
			if !yield(r.Row(e)) {
				return
			}
		}
	}
}

// Parts is Rows in stretches. Each may be ranged over once, later and on another goroutine,
// so that all threads can work out and spell a report.
func (s *Set) Parts(filter Filter, failed *error) iter.Seq[iter.Seq[*stat.Row]] {
	// A part is small enough for several, and their text, to be held at once.
	partBytes := int(min(s.machine.Budget.Input/int64(64*s.machine.Threads), 128<<10))
	partRows := 1 + partBytes/4/(8+len(s.question.Quantiles))
	return func(yield func(iter.Seq[*stat.Row]) bool) {
		spare := &sync.Pool{New: func() any { return &part{evaluator: s.question.NewEvaluator()} }}
		p := spare.Get().(*part)
		for r := range s.Records(filter, failed) {
			if p.rows == partRows || p.rows > 0 && len(p.records)+len(r.Order)+len(r.Stored) > partBytes {
				if !yield(p.drain(spare)) {
					return
				}
				p = spare.Get().(*part)
			}
			p.records = r.Append(p.records)
			p.rows++
		}
		yield(p.drain(spare))
	}
}

// A part is some records, and what works out their rows.
type part struct {
	records   []byte
	rows      int
	evaluator *stat.Evaluator
}

// drain yields the rows, and then puts the empty part in a pool.
func (p *part) drain(spare *sync.Pool) iter.Seq[*stat.Row] {
	return func(yield func(*stat.Row) bool) {
		for rest := p.records; len(rest) > 0; {
			var r Record
			r, rest = CutRecord(rest)
			if !yield(r.Row(p.evaluator)) {
				return
			}
		}
		p.records = p.records[:0]
		p.rows = 0
		spare.Put(p)
	}
}
