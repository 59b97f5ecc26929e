package compare

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/answer"
	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/plan"
)

// counts are the rows of a group in the old run and in the new.
type counts struct {
	group    string
	old, now int64
}

func (c counts) change() float64 {
	if c.old == 0 {
		return math.Inf(1)
	}
	return float64(c.now) / float64(c.old)
}

func TestPairsAreJoinedSortedAndCutAsAPlainModelHasThem(t *testing.T) {
	for seed := range uint64(30) {
		r := rand.New(rand.NewPCG(seed, 0))
		var want []counts
		old, now := "g,v\n", "g,v\n"
		for i := range 1 + r.IntN(40) {
			c := counts{fmt.Sprintf("g%02d", i), r.Int64N(5), r.Int64N(5)}
			if i == 0 {
				c.old, c.now = 4, 4 // so that neither run is empty
			}
			old += strings.Repeat(c.group+",1\n", int(c.old))
			now += strings.Repeat(c.group+",1\n", int(c.now))
			want = append(want, c)
		}
		spec := plan.Spec{By: []string{"g"}, Sort: []string{"", "count", "-count"}[seed%3], MinCount: r.Int64N(4), Limit: r.Int64N(3) * 7}

		want = slices.DeleteFunc(want, func(c counts) bool { return max(c.old, c.now) < max(spec.MinCount, 1) })
		sign := map[string]int{"count": -1, "-count": 1}[spec.Sort]
		slices.SortStableFunc(want, func(a, b counts) int { return sign * cmp.Compare(a.change(), b.change()) })
		if spec.Limit > 0 {
			want = want[:min(len(want), int(spec.Limit))]
		}
		if got := pairsOf(t, spec, old, now); !slices.Equal(got, want) {
			t.Errorf("seed %d:\n got %v\nwant %v", seed, got, want)
		}
	}
}

func pairsOf(t *testing.T, spec plan.Spec, old, now string) (all []counts) {
	t.Helper()
	p, err := plan.Compile(spec, plan.Extras{})
	if err != nil {
		t.Fatal(err)
	}
	m, err := plan.NewMachine(0, 1, t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	input := func(text string) format.Input { return format.Input{Name: "run", Reader: strings.NewReader(text)} }
	runs, err := Files(t.Context(), p, m, input(old), input(now), func(*answer.Set) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	defer runs.Close()
	for pair := range runs.Pairs(p.Limit, &err) {
		c := counts{group: strings.Clone(pair.Either().Group[0])}
		if pair.Old != nil {
			c.old = pair.Old.Count
		}
		if pair.New != nil {
			c.now = pair.New.Count
		}
		all = append(all, c)
	}
	if err != nil {
		t.Fatal(err)
	}
	return all
}
