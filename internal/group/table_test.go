package group

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/budget"
	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/rank"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/spill"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// contents are what a series holds: its values in order, each as often as its weight.
type contents struct {
	values []int64
	tally  series.Tally
}

// A model holds the contents of each series, by its key.
type model map[string]*contents

func (m model) of(column int, key []byte) *contents {
	name := string(AppendSeriesKey(nil, column, key))
	if m[name] == nil {
		m[name] = &contents{tally: make(series.Tally, series.TallyLength(1))}
	}
	return m[name]
}

// randomCell names one of so many groups, in few bytes or in many.
func randomCell(r *rand.Rand, groups int) string {
	group := r.IntN(groups)
	if group%7 == 3 {
		return strings.Repeat("long", 1+group%80) + strconv.Itoa(group)
	}
	return strconv.Itoa(group)
}

// randomRows returns rows that take one test, and adds them to the model.
// Their first cells start with a prefix, and if there is one they come from a dictionary.
func (m model) randomRows(r *rand.Rand, c Config, groups, count int, prefix string) *Rows {
	codes := map[string]uint32{}
	rows := &Rows{Keys: make([]table.Vector, c.Keys), Values: make([]table.Numbers, c.Columns), Passed: make([][]int64, 1)}
	for row := range count {
		cells := []string{prefix + randomCell(r, groups), randomCell(r, 2)}[:c.Keys]
		for i, cell := range cells {
			v := &rows.Keys[i]
			if i == 0 && prefix != "" {
				code, known := codes[cell]
				if known {
					v.Codes = append(v.Codes, code)
					continue
				}
				codes[cell] = uint32(len(v.Cells))
				v.Codes = append(v.Codes, codes[cell])
			}
			v.Cells = append(v.Cells, value.Span{Start: uint32(len(v.Text)), End: uint32(len(v.Text) + len(cell))})
			v.Text = append(v.Text, cell...)
		}
		if c.Stride == 2 {
			rows.Weights = append(rows.Weights, 1+r.Int64N(3))
		}
		weight, passed := rows.WeightOf(row), r.Int64N(2)
		rows.Passed[0] = append(rows.Passed[0], passed)
		for column := range rows.Values {
			n, x, isGap := &rows.Values[column], r.Int64N(2000)-1000, r.IntN(10) == 0
			n.Ints = append(n.Ints, x)
			gap := table.Gap{Row: uint32(row), Invalid: x < 0}
			if isGap {
				n.Gaps = append(n.Gaps, gap)
			}
			for _, key := range append([][]byte{JoinKey(cells)}, c.Totals...) {
				s := m.of(column, key)
				s.tally[series.Tested] += weight
				s.tally[series.Passed] += passed * weight
				switch {
				case !isGap:
					s.values = append(s.values, slices.Repeat([]int64{x}, int(weight))...)
				case gap.Invalid:
					s.tally[series.Invalid] += weight
				default:
					s.tally[series.Missing] += weight
				}
			}
		}
	}
	return rows
}

func contentsOf(t *Table, reader *series.Reader, index int) (*contents, error) {
	d, err := t.Store().Open(reader, index, false)
	if err != nil {
		return nil, err
	}
	c := &contents{tally: t.AppendTally(nil, index)}
	var ranks []int64
	for i := range d.Count() {
		ranks = append(ranks, i+1)
	}
	if ranks != nil {
		c.values, err = d.AppendAtRanks(nil, ranks)
	}
	return c, err
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEverySeriesComesOutOnceAndWhole(t *testing.T) {
	for i, c := range []struct {
		Config
		groups, wantDepth, keyLength int
	}{
		{Config{Columns: 1, Keys: 1, Stride: 1}, 20, 0, 0},
		{Config{Columns: 1, Keys: 1, Stride: 1}, 8000, 2, 0},
		{Config{Columns: 2, Keys: 2, Stride: 1, Totals: [][]byte{[]byte(TotalCell)}}, 100, 1, 0},
		{Config{Columns: 2, Keys: 1, Stride: 2, Totals: [][]byte{[]byte(TotalCell)}}, 200, 1, 0},
		{Config{Columns: 1, Keys: 1, Stride: 1}, 20, 1, 3000},
		{Config{Columns: 2, Keys: 2, Stride: 2, Totals: [][]byte{[]byte(TotalCell)}}, 3, 1, 5000},
	} {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			const batches, batchRows, partitionMemory = 12, 500, 4 << 10
			c.Tests, c.MayBeInvalid = 1, true
			c.Threads, c.TempDir = 2, t.TempDir()
			c.Budget = budget.Budget{State: 256 << 10}
			top := NewTable(c.Config)
			defer top.Close()
			r, want := rand.New(rand.NewPCG(1, uint64(i))), model{}
			writers := []*Writer{top.NewWriter(0), top.NewWriter(1)}
			for range batches {
				w, b := writers[r.IntN(len(writers))], &table.Batch{Rows: batchRows, Last: true}
				check(t, w.Add(b, want.randomRows(r, c.Config, c.groups, batchRows, strings.Repeat("k", c.keyLength))))
				check(t, w.EndBatch(b))
			}
			check(t, top.Finish())
			var overflow int64
			for partition := range top.Partitions() {
				overflow += top.PartitionBytes(partition)
			}
			if everyRow := int64(batches * batchRows * c.keyLength); everyRow > 0 && overflow > everyRow/2 {
				t.Errorf("long keys took %d bytes, as if each row had a copy", overflow)
			}
			for _, s := range want {
				slices.Sort(s.values)
			}

			reader := series.NewReader(t.Context(), c.Stride, rank.Limits{Memory: budget.MiB, Threads: 1, TempDir: c.TempDir})
			compare := func(in *Table, index int) (name string) {
				column, key := in.Describe(index)
				name = string(AppendSeriesKey(nil, column, key))
				got, err := contentsOf(in, reader, index)
				if err != nil || !reflect.DeepEqual(got, want[name]) {
					t.Fatalf("series %q holds %v, want %v: %v", name, got, want[name], err)
				}
				return name
			}
			partitions := NewPartitionReader(t.Context(), partitionMemory, make([]series.Column, c.Columns))
			for range 10 {
				key := JoinKey([]string{randomCell(r, c.groups), "0"}[:c.Keys])
				if want[string(AppendSeriesKey(nil, 0, key))] == nil {
					continue
				}
				check(t, partitions.Find(top, 0, key, func(in *Table, index int) error {
					if _, found := in.Describe(index); string(found) != string(key) {
						t.Errorf("looked for %q, and found %q", key, found)
					}
					compare(in, index)
					return nil
				}))
			}
			depth := 0
			visit := func(in *Table) error {
				depth = max(depth, in.depth)
				for index := range in.Len() {
					delete(want, compare(in, index))
				}
				return nil
			}
			check(t, visit(top))
			for partition := range top.Partitions() {
				check(t, partitions.Each(top, partition, visit))
			}
			if len(want) > 0 || depth < c.wantDepth {
				t.Errorf("%d series never came; the overflow was %d deep, want %d", len(want), depth, c.wantDepth)
			}
		})
	}
}

// batchWithItsTurn returns a batch for which AwaitTurn returns at once.
func batchWithItsTurn(t *testing.T) *table.Batch {
	t.Helper()
	file, err := format.Open(t.Context(), format.Input{Name: "one", Reader: strings.NewReader("1\n")}, format.Options{})
	check(t, err)
	defer file.Close()
	rows, err := file.Table()
	check(t, err)
	var first table.Batch
	check(t, rows.ScanInOrder([]table.Want{{Column: 0}}, func(b *table.Batch) error {
		first = *b
		return nil
	}))
	return &first
}

func TestTheOverflowOfSummariesDoesNotDependOnHowMuchMayWait(t *testing.T) {
	b := batchWithItsTurn(t)
	overflowOf := func(mostWaiting int) (segments []string) {
		c := Config{Columns: 2, Keys: 1, Stride: 1, Tests: 1, MayBeInvalid: true, Threads: 1, TempDir: t.TempDir()}
		c.Accuracy = &series.Accuracy{Asked: 0.01}
		c.Budget = budget.Budget{State: 256 << 10}
		top := NewTable(c)
		defer top.Close()
		w := top.NewWriter(0)
		w.mostWaiting = mostWaiting
		r := rand.New(rand.NewPCG(2, 0))
		const batches, batchesInAPiece, batchRows, groups = 24, 6, 300, 70
		for i := 1; i <= batches; i++ {
			b.Rows, b.Last = batchRows, i%batchesInAPiece == 0
			check(t, w.Add(b, model{}.randomRows(r, c, groups, batchRows, "")))
			check(t, w.EndBatch(b))
		}
		check(t, top.Finish())
		if !top.IsFull() || !top.summaries.Moved() {
			t.Fatal("the overflow should hold both moved values and rows without a group")
		}
		for partition := range top.Partitions() {
			for segment, err := range new(spill.Reader).Bytes(top.overflow.store, partition) {
				check(t, err)
				segments = append(segments, string(segment))
			}
		}
		return segments
	}
	if !slices.Equal(overflowOf(0), overflowOf(math.MaxInt)) {
		t.Error("the records came in another order")
	}
}
