package query

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"
	"testing"
	"time"
)

func text(content string) Input { return Reader("text", strings.NewReader(content)) }

func run(t *testing.T, spec Spec, inputs ...Input) *Result {
	t.Helper()
	result, err := Run(t.Context(), spec, Options{}, inputs...)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { result.Close() })
	return result
}

func rowsOf(t *testing.T, result *Result) (rows []Row) {
	t.Helper()
	for row, err := range result.Rows() {
		if err != nil {
			t.Error(err)
		}
		rows = append(rows, row)
	}
	return rows
}

func TestAnInt64StaysWhole(t *testing.T) {
	row := rowsOf(t, run(t, Spec{Stats: []string{"sum"}, Quantiles: []float64{0.5}}, text("9223372036854775807\n9223372036854775806\n")))[0]
	largest, whole := row.Max.Int64()
	_, sumFits := row.Stats[0].Value.Int64()
	median, _ := json.Marshal(row.Quantiles[0].Value)
	if largest != math.MaxInt64 || !whole || sumFits || row.Stats[0].Value.String() != "18446744073709551613" || string(median) != "9223372036854775806.5" {
		t.Errorf("got %+v", row)
	}
}

func TestCallsAndRowsAreSafeBesideEachOther(t *testing.T) {
	limit, procs := debug.SetMemoryLimit(-1), runtime.GOMAXPROCS(0)
	spec := Spec{By: []string{"endpoint"}, Total: true, Stats: []string{"mean"}, Where: []string{"bytes > 0"}}
	shared := run(t, spec, File("../examples/latency.csv"))
	want := rowsOf(t, shared)
	var all sync.WaitGroup
	for threads := range 4 {
		all.Go(func() {
			own, err := Run(t.Context(), spec, Options{Threads: threads}, File("../examples/latency.csv"))
			if err != nil {
				t.Error(err)
				return
			}
			defer own.Close()
			if !reflect.DeepEqual(rowsOf(t, own), want) || !reflect.DeepEqual(rowsOf(t, shared), want) {
				t.Error("the rows differ")
			}
		})
	}
	all.Wait()
	if len(want) != 10 || debug.SetMemoryLimit(-1) != limit || runtime.GOMAXPROCS(0) != procs {
		t.Errorf("%d rows, or a setting has changed", len(want))
	}
}

func TestRunStopsThoughAReadIsBlocked(t *testing.T) {
	silent, writer := io.Pipe()
	defer writer.Close()
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Run(ctx, Spec{}, Options{Progress: func(Progress) { time.AfterFunc(10*time.Millisecond, cancel) }}, Reader("pipe", silent))
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

type panickingReader struct{ io.Reader }

func (r panickingReader) Read(p []byte) (int, error) {
	if n, _ := r.Reader.Read(p); n > 0 {
		return n, nil
	}
	panic("a fault")
}

func TestAPanicComesBackAsAnError(t *testing.T) {
	for _, rows := range []int{1, 2_000_000} { // in detection, and in a thread of the scan
		_, err := Run(t.Context(), Spec{}, Options{Threads: 3}, Reader("r", panickingReader{strings.NewReader(strings.Repeat("1\n", rows))}))
		if !strings.Contains(fmt.Sprint(err), "internal error at query/query_test.go") {
			t.Errorf("%d rows: got %v", rows, err)
		}
	}
}

func TestErrorsNameThePlaceAndNoFlag(t *testing.T) {
	for _, c := range []struct {
		spec    Spec
		opts    Options
		invalid bool
		want    string
	}{
		{Spec{}, Options{}, false, `text, line 3, column "ms": "x" is not a number`},
		{Spec{Quantiles: []float64{50}}, Options{}, true, "{Quantiles}: 50 is not from 0 to 1"},
		{Spec{Stats: []string{"under"}}, Options{}, true, "'under(300ms)'"},
		{Spec{Where: []string{"ms >"}}, Options{}, true, "{Where}"},
		{Spec{Eps: math.NaN()}, Options{}, true, "{Eps}"},
		{Spec{SkipInvalid: true, Checks: []string{"p99 < 1s"}}, Options{}, true, "holds no durations"},
		{Spec{}, Options{Memory: 1 << 20}, true, "{Memory} must be at least 32MiB"},
	} {
		_, err := Run(t.Context(), c.spec, c.opts, text("ms\n1\nx\n3\n"))
		if message := fmt.Sprint(err); !strings.Contains(message, c.want) || strings.Contains(message, "--") || errors.Is(err, ErrInvalid) != c.invalid {
			t.Errorf("got %v, want %s", err, c.want)
		}
	}
}

func TestAClosedResultSaysSo(t *testing.T) {
	result := run(t, Spec{Checks: []string{"max < 5"}}, text("1\n"))
	result.Close()
	if result.Check(nil) == nil || result.Save(t.Context(), io.Discard) == nil {
		t.Error("no error")
	}
	for _, err := range result.Rows() {
		if err == nil {
			t.Error("a row")
		}
	}
}

func TestUnitsAreSavedAndConverted(t *testing.T) {
	save := func(content string, units ...string) string {
		var saved bytes.Buffer
		if err := run(t, Spec{Save: true, Units: units}, text(content)).Save(t.Context(), &saved); err != nil {
			t.Fatal(err)
		}
		return saved.String()
	}
	seconds, milliseconds, plain := save("t\n1.1\n", "s"), save("t\n300\n", "ms"), save("t\n2\n")
	for _, c := range []struct {
		spec   Spec
		inputs []string
		want   string
	}{
		{Spec{}, []string{seconds}, "1.1 1.1 "},
		{Spec{OutputUnit: "ms"}, []string{seconds}, "1100 1100 ms"},
		{Spec{Units: []string{"ns"}, OutputUnit: "ms"}, []string{seconds}, "1100 1100 ms"},
		{Spec{}, []string{seconds, milliseconds}, "0.3 1.1 s"},
		{Spec{}, []string{milliseconds + seconds}, "300 1100 ms"},
		{Spec{}, []string{seconds, plain}, "1.1 2 , noted"},
		{Spec{Units: []string{"ms"}}, []string{seconds, plain}, "2 1100 ms"},
		{Spec{Units: []string{"ms"}}, []string{seconds, "t\n5\n"}, "5 1100 ms"},
		{Spec{}, []string{seconds, "t\n5%\n"}, "refused"},
	} {
		var inputs []Input
		for _, content := range c.inputs {
			inputs = append(inputs, text(content))
		}
		got, noted := "refused", ""
		if result, err := Run(t.Context(), c.spec, Options{Note: func(string) { noted = ", noted" }}, inputs...); err == nil {
			row := rowsOf(t, result)[0]
			got = fmt.Sprintf("%v %v %s%s", row.Min, row.Max, row.Unit, noted)
			result.Close()
		}
		if got != c.want {
			t.Errorf("%+v: got %q, want %q", c.spec, got, c.want)
		}
	}
}

func TestJSONCarriesEveryFieldOfASpec(t *testing.T) {
	var spec, back Spec
	for _, field := range reflect.ValueOf(&spec).Elem().Fields() {
		samples := []any{"x", []string{""}, []float64{0}, true, int64(1), 0.5, new(0), time.Unix(1, 0).UTC()}
		for _, sample := range samples {
			if reflect.TypeOf(sample) == field.Type() {
				field.Set(reflect.ValueOf(sample))
			}
		}
		if field.IsZero() {
			t.Fatalf("no sample of %v", field.Type())
		}
	}
	data, err := json.Marshal(spec)
	if err != nil || json.Unmarshal(data, &back) != nil || !reflect.DeepEqual(spec, back) {
		t.Errorf("%s came back as %+v, %v", data, back, err)
	}
}

// A Result has the fields of an internal type, and any that were exported would be promised.
func TestAResultShowsNoField(t *testing.T) {
	for field := range reflect.TypeFor[Result]().Fields() {
		if field.IsExported() || field.Anonymous {
			t.Errorf("callers can reach %s", field.Name)
		}
	}
}
