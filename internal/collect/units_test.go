package collect_test

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/softheap/softheap/query"
)

// An input has one value, which is so many milliseconds.
type input struct {
	name, content string
	ms            float64
}

// Any two inputs of known units, be they tables or saved, are refused together or give
// the durations that they hold.
func TestUnitsMeetRightlyOrNotAtAll(t *testing.T) {
	tables := []input{{"seconds", "t\n2s\n", 2000}, {"milliseconds", "t\n30ms\n", 30}}
	inputs := tables
	for unit, ms := range map[string]float64{"s": 4000, "ms": 4, "t=us": 0.004} {
		for _, table := range append(tables, input{"bare", "t\n4\n", ms}) {
			inputs = append(inputs, input{table.name + " saved in " + unit, saved(t, table.content, unit), table.ms})
		}
	}
	answered := 0
	for _, units := range [][]string{nil, {"s"}, {"t=us"}} {
		for _, a := range inputs {
			for _, b := range inputs {
				spec := query.Spec{Units: units, OutputUnit: "ms", Eps: 0.1}
				result, err := query.Run(t.Context(), spec, query.Options{Threads: 1}, a.open(), b.open())
				if err != nil {
					if !strings.Contains(err.Error(), "but earlier input holds") {
						t.Errorf("%s and %s, in %v: %v", a.name, b.name, units, err)
					}
					continue
				}
				for row, err := range result.Rows() {
					answered++
					if err != nil || !isNear(row.Min, min(a.ms, b.ms)) || !isNear(row.Max, max(a.ms, b.ms)) {
						t.Errorf("%s and %s, in %v: from %v to %v ms, %v", a.name, b.name, units, row.Min, row.Max, err)
					}
				}
				result.Close()
			}
		}
	}
	if all := 3 * len(inputs) * len(inputs); answered < all*3/4 {
		t.Errorf("only %d of %d were answered", answered, all)
	}
}

func isNear(v query.Value, want float64) bool { return math.Abs(v.Float64()/want-1) < 1e-12 }

func (in input) open() query.Input { return query.Reader(in.name, strings.NewReader(in.content)) }

func saved(t *testing.T, table, unit string) string {
	t.Helper()
	result, err := query.Run(t.Context(), query.Spec{Units: []string{unit}, Save: true}, query.Options{}, input{content: table}.open())
	if err != nil {
		t.Fatal(err)
	}
	defer result.Close()
	var file bytes.Buffer
	if err := result.Save(t.Context(), &file); err != nil {
		t.Fatal(err)
	}
	return file.String()
}
