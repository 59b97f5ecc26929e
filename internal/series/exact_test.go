package series

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/softheap/softheap/internal/rank"
	"github.com/softheap/softheap/internal/word"
)

// Each kind of number needs a wider packing than those before it, or has none.
var numberKinds = []struct {
	float bool
	next  func(r *rand.Rand) int64
}{
	{false, func(r *rand.Rand) int64 { return r.Int64N(1000) }},
	{true, func(r *rand.Rand) int64 { return word.OfFloat(float64(r.IntN(1000)) / 10) }},
	{true, func(r *rand.Rand) int64 { return word.OfFloat(float64(r.IntN(1e6)) / 1000) }},
	{false, func(r *rand.Rand) int64 { return r.Int64N(1000) - 1 }},
	{true, func(r *rand.Rand) int64 { return word.OfFloat(r.NormFloat64()) }},
}

func TestExactStoreKeepsEveryValueAsItsColumnsChangeKind(t *testing.T) {
	const width, groups, runs, binBytes = 2, 7, 60, 8 << 10
	packedRuns := 0
	for seed := range uint64(40) {
		r := rand.New(rand.NewPCG(seed, 7))
		bins := new(Bins)
		bins.Start(width, 1, binBytes)
		store := NewExactStore(t.TempDir(), 1<<20, []*Bins{bins})
		var model [width * groups][]int64 // as floats
		for i := range runs {
			kind := numberKinds[r.IntN(1+i*len(numberKinds)/runs)]
			run := Run{Column: r.IntN(width), Float: kind.float}
			grouped := r.IntN(5) > 0
			for range 1 + r.IntN(900) {
				x, group := kind.next(r), 0
				if grouped {
					group = r.IntN(groups)
					run.Groups = append(run.Groups, uint32(group))
				}
				run.Words = append(run.Words, x)
				if !kind.float {
					x = word.IntToFloat(x)
				}
				model[group*width+run.Column] = append(model[group*width+run.Column], x)
			}
			if err := store.Add(0, run); err != nil {
				t.Fatal(err)
			}
			if bins.packed {
				packedRuns++
			}
		}
		if err := store.Finish(); err != nil {
			t.Fatal(err)
		}
		reader := NewReader(t.Context(), 1, rank.Limits{Memory: 1 << 20, Threads: 1})
		for series, want := range model {
			d, err := store.Open(reader, series, true)
			if err != nil {
				t.Fatal(err)
			}
			got := d.(*loadedValues).words
			if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
				t.Fatalf("seed %d: series %d has other values than the %d that were added", seed, series, len(want))
			}
		}
		store.Close()
	}
	if packedRuns == 0 {
		t.Error("no run was packed")
	}
}

func TestTooMuchExpectedRoomCostsOneFlush(t *testing.T) {
	const groups, binBytes = 1000, 128 << 10
	bins := new(Bins)
	bins.Start(1, 1, binBytes)
	bins.Expect(maxChunk)
	run := Run{Words: make([]int64, groups)}
	for group := range uint32(groups) {
		run.Groups = append(run.Groups, group)
	}
	flushes := 0
	err := bins.add(run, func() error {
		flushes++
		bins.reset()
		return nil
	})
	if err != nil || flushes != 1 {
		t.Errorf("the bins were flushed %d times: %v", flushes, err)
	}
}
