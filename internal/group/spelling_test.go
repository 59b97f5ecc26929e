package group

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"testing"

	"github.com/softheap/softheap/internal/budget"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// Once most rows have no number, cells serve as keys where they lie. A cell that needs
// cleaning must still join its group, however late it comes.
func TestALateSpellingJoinsItsGroup(t *testing.T) {
	const groups, batches, batchRows = 3000, 8, 1000
	for _, c := range []struct{ clean, other string }{
		{"%d", " %d"},
		{"%d", "%d\t"},
		{"%d", "%d\u00a0"},
		{"\u00e9%d", "e\u0301%d"},
		{"\u00e9%d", "\xe9%d"},
		{"a key of more than sixteen bytes %d", "a key of more than sixteen bytes %d "},
	} {
		config := Config{Columns: 1, Keys: 1, Stride: 1, Threads: 1, TempDir: t.TempDir(), Budget: budget.Budget{State: 256 << 10}}
		top := NewTable(config)
		w, r := top.NewWriter(0), rand.New(rand.NewPCG(2, 2))
		want := map[string]int64{}
		for batch := range batches {
			rows := &Rows{Keys: make([]table.Vector, 1), Values: []table.Numbers{{Ints: make([]int64, batchRows)}}}
			v := &rows.Keys[0]
			for row := range batchRows {
				group, spelling := r.IntN(groups), c.clean
				if batch >= batches/2 && row == batchRows/2 {
					spelling = c.other
				}
				start := len(v.Text)
				v.Text = fmt.Appendf(v.Text, spelling, group)
				v.Cells = append(v.Cells, value.Span{Start: uint32(start), End: uint32(len(v.Text))})
				want[fmt.Sprintf(c.clean, group)]++
			}
			b := &table.Batch{Rows: batchRows, Last: true}
			check(t, w.Add(b, rows))
			check(t, w.EndBatch(b))
		}
		check(t, top.Finish())
		if !w.cache.mostlyOutside {
			t.Fatal("most rows had a number")
		}

		got := map[string]int64{}
		count := func(in *Table) error {
			for index := range in.Len() {
				_, key := in.Describe(index)
				got[string(key)] += in.Store().Words(index)
			}
			return nil
		}
		check(t, count(top))
		partitions := NewPartitionReader(t.Context(), budget.MiB, make([]series.Column, 1))
		for partition := range top.Partitions() {
			check(t, partitions.Each(top, partition, count))
		}
		top.Close()
		if !maps.Equal(got, want) {
			t.Errorf("with %q there are %d groups, want %d", c.other, len(got), len(want))
		}
	}
}
