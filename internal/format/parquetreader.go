package format

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/softheap/softheap/internal/format/parquet"
	"github.com/softheap/softheap/internal/source"
	"github.com/softheap/softheap/internal/table"
)

// parquetReader scans a parquetTable. A piece is a row group. Unless that is small
// it has only some of the separable columns, so that a worker holds few pages.
type parquetReader struct {
	*parquetTable
	wants  []table.Want
	asText []bool  // for each want
	parts  [][]int // the wants that each piece of a row group has; none is longer than the first
	// list is the want whose lists give a row for each element, or -1.
	list int

	maxWorkers int
	batchRows  int
	pageBytes  int64 // what a cursor may hold of a page

	groups   *parquet.Groups
	group    parquet.Group
	number   int64 // of the group, from 1
	firstRow int64 // of the group
	part     int   // the next one
}

var errOpaque = errors.New("holds bytes of no stated type, as ClickHouse writes 128- and 256-bit integers: export it as Int64, Float64 or Decimal")

func (s *parquetTable) NewReader(wants []table.Want) (table.Reader, error) {
	if opts := &s.file.opts; len(wants) > max(opts.maxColumns(), s.ColumnsAtOnce) {
		problem := fmt.Sprintf("at most %d columns can be read together, not %d", opts.maxColumns(), len(wants))
		return nil, s.file.wrap(opts.limit().Exceeded(problem, int64(len(wants))*columnBytes, "choose some with {Columns}"))
	}
	s.scans++
	if s.scans == 2 { // it is wide, and read a slice at a time
		s.KeepGroups()
	}
	r := &parquetReader{parquetTable: s, wants: wants, groups: s.Groups()}
	together := 1
	for i, want := range wants {
		c := r.stored(i)
		if want.As == table.AsNumber && c.Kind == parquet.Opaque {
			return nil, s.columnError(want.Column, errOpaque)
		}
		_, plain := s.Listed[want.Column].Style.Bulk() // NA may name a number
		inBinary := want.As == table.AsNumber && c.HasNumbers() && plain || want.As == table.AsTime && c.HasTimes() && !c.Repeated
		r.asText = append(r.asText, !inBinary)
		if !want.Separable {
			together++
		}
	}
	const batchCells, fewestRows = 256 << 10, 16
	r.batchRows = max(fewestRows, min(parquet.BatchRows, batchCells/together))
	if err := r.findList(); err != nil {
		return nil, s.file.wrap(err)
	}
	needs, err := r.needs()
	if err != nil {
		return nil, err
	}
	return r, r.divideMemory(needs)
}

// stored returns the column of a want.
func (r *parquetReader) stored(want int) *parquet.Column {
	return &r.Columns[r.wants[want].Column]
}

// findList finds the innermost of the lists that are wanted as numbers. A value
// outside it would be counted once for each of its elements.
func (r *parquetReader) findList() error {
	r.list = -1
	for i, want := range r.wants {
		switch c := r.stored(i); {
		case want.As != table.AsNumber || !c.Repeated:
		case r.list < 0 || r.stored(r.list).Encloses(c):
			r.list = i
		case !c.Encloses(r.stored(r.list)):
			return errTwoLists(r.stored(r.list).Name, c.Name)
		}
	}
	inList, beside := -1, -1
	for i, want := range r.wants {
		switch {
		case r.list < 0 || !want.Separable:
		case r.stored(r.list).Encloses(r.stored(i)):
			inList = i
		default:
			beside = i
		}
	}
	if inList >= 0 && beside >= 0 {
		return errBesideList(r.stored(inList).Name, r.stored(beside).Name)
	}
	return nil
}

// needs returns the most that each want takes in any row group, so that advice on
// memory does for them all.
func (r *parquetReader) needs() ([]parquet.Need, error) {
	needs, cursor := make([]parquet.Need, len(r.wants)), &r.NewCursors(1)[0]
	for groups, group := r.Groups(), new(parquet.Group); ; {
		switch err := groups.Next(group); {
		case errors.Is(err, io.EOF):
			return needs, nil
		case err != nil:
			return nil, r.file.wrap(err)
		case !r.reads(group):
			continue
		}
		for i, want := range r.wants {
			need, err := cursor.Need(want.Column, &group.Chunks[want.Column], r.asText[i], r.batchRows)
			if err != nil {
				return nil, r.columnError(want.Column, err)
			}
			needs[i] = needs[i].Max(need)
		}
	}
}

// divideMemory settles the parts, the workers, and how large a page each may hold.
func (r *parquetReader) divideMemory(needs []parquet.Need) error {
	opts := &r.file.opts
	memory := opts.limit().Or(4 * parquet.MaxMemory)
	worker := r.divideColumns(needs, memory)
	if worker.Least > memory {
		hungriest := 0
		for i, need := range needs {
			if need.Least > needs[hungriest].Least {
				hungriest = i
			}
		}
		problem := fmt.Sprintf("its dictionary, with the columns that are read beside it, takes %d MiB of memory", source.Mebibytes(worker.Least))
		return r.columnError(r.wants[hungriest].Column, opts.limit().Exceeded(problem, worker.Least, "write the file with smaller row groups"))
	}
	// A wide table has its columns, and each worker a vector and its numbers for every want.
	const vectorBytes = 512
	vectors, columns := vectorBytes*int64(len(r.wants)), vectorBytes*int64(len(r.Listed))
	r.maxWorkers = opts.workersWithin(worker.Least+worker.Page+vectors, columns)
	const largestPage = 16 << 20 // beyond which a temporary file costs little more than fresh memory
	r.pageBytes = min(largestPage, (memory/int64(r.maxWorkers)-workerBytes-worker.Least)/int64(max(1, len(r.parts[0]))))
	return nil
}

// divideColumns sets the parts, and returns what a worker then needs.
func (r *parquetReader) divideColumns(needs []parquet.Need, memory int64) (worker parquet.Need) {
	var always, separable []int
	var each parquet.Need // a cursor serves separable columns in turn
	for i, need := range needs {
		if r.wants[i].Separable && r.list < 0 {
			separable = append(separable, i)
			each = each.Max(need)
		} else {
			always = append(always, i)
			worker = worker.Plus(need)
		}
	}
	// A part should stay in the cache. But each of its batches has a vector for
	// every want, so the parts of a wide table must also be few.
	const cached, fewParts, mostBytes = 2 << 20, 32, 64 << 20
	bytes := max(1, each.Least+each.Page)
	atOnce := int(max(1, min(cached, memory/4)/bytes, min(int64(len(separable)/fewParts), min(mostBytes, memory/4)/bytes)))
	for some := range slices.Chunk(separable, atOnce) {
		r.parts = append(r.parts, slices.Concat(some, always))
	}
	if r.parts == nil {
		r.parts = [][]int{always}
	}
	r.part = len(r.parts)
	for range min(atOnce, len(separable)) {
		worker = worker.Plus(each)
	}
	return worker
}

func (r *parquetReader) Workers() int { return r.maxWorkers }

// FirstLine is the number of the first row. Pieces have no lines, and their
// batches count rows from the file's start.
func (*parquetReader) FirstLine() int64 { return 1 }

func (*parquetReader) Finish() error { return nil }

func (r *parquetReader) NewParser() table.Parser {
	p := &parquetParser{reader: r, cursors: r.NewCursors(len(r.parts[0]))}
	if r.list >= 0 {
		return &elementParser{parquetParser: p, columns: make([]elementColumn, len(r.wants))}
	}
	return p
}

// nextPart moves on to the next piece, or returns io.EOF.
func (r *parquetReader) nextPart() ([]int, error) {
	for skip := r.part == len(r.parts); skip; skip = !r.reads(&r.group) {
		r.firstRow += r.group.Rows
		r.number++
		r.part = 0
		if err := r.groups.Next(&r.group); err != nil {
			return nil, err
		}
	}
	r.part++
	return r.parts[r.part-1], nil
}
