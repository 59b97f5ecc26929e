package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// randomTable returns CSV with quoted line breaks, and what it holds.
func randomTable(r *rand.Rand, rows int) (text string, want outcome) {
	var b strings.Builder
	b.WriteString("k,note,v\n")
	want = outcome{}
	for range rows {
		key := strings.Repeat("g", r.IntN(3)*7) + fmt.Sprint(r.IntN(40))
		s := want["0002v/"+key]
		if s == nil {
			s = &series{}
			want["0002v/"+key] = s
		}
		cell := string(value.OfFloat(float64(r.IntN(2000)-1000) / 8).Append(nil))
		if r.IntN(10) == 0 {
			cell = ""
			s.missing++
		} else {
			s.values = append(s.values, cell)
		}
		fmt.Fprintf(&b, "%s,%s,%s\n", key, []string{"x", `"y"`, "\"a,1\nb,c,2\n\"", `""""`}[r.IntN(4)], cell)
	}
	return b.String(), want
}

func TestScanIsTheSameOnAnyThreads(t *testing.T) {
	text, want := randomTable(rand.New(rand.NewPCG(1, 2)), 3000)
	for _, threads := range []int{1, 2, 8} {
		for _, size := range []int{16, 700, 0} {
			if got := read(t, text, Options{Threads: threads, chunkSize: size}, request{"v", "k"}); got != want.String() {
				t.Errorf("%d threads, chunks of %d:\n got %.300s\nwant %.300s", threads, size, got, want)
			}
		}
	}
}

func TestBatchesDependOnTheContentAlone(t *testing.T) {
	text, _ := randomTable(rand.New(rand.NewPCG(3, 4)), 2000)
	sizes := func(threads int, r io.Reader) (sizes []int) {
		f, _ := Open(t.Context(), Input{Name: "standard input", Reader: r}, Options{Threads: threads, chunkSize: 500})
		defer f.Close()
		tab, _ := f.Table()
		err := tab.Scan([]table.Want{{Column: 2}}, func(b *table.Batch) error {
			err := b.AwaitTurn()
			sizes = append(sizes, b.Rows)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		return sizes
	}
	want, got := sizes(1, strings.NewReader(text)), sizes(5, iotest.HalfReader(strings.NewReader(text)))
	if !slices.Equal(got, want) || len(want) < 50 {
		t.Errorf("batches of %v, then of %v", want, got)
	}
}

func TestTheFirstErrorWins(t *testing.T) {
	good, _ := randomTable(rand.New(rand.NewPCG(5, 6)), 500)
	text := good + "a,b,first\n" + strings.Repeat("a,b,later\na,b,1\nshort\n", 200)
	want := fmt.Sprintf(`standard input, line %d, column "v": "first"`, strings.Count(good, "\n")+1)
	for threads := range 40 {
		tab, _ := openTable(t, text, Options{Threads: 1 + threads%8, chunkSize: 64})
		err := tab.Scan([]table.Want{{Column: 2}}, parseAll(func(b *table.Batch) error {
			if b.Worker%2 == 0 {
				runtime.Gosched()
			}
			return nil
		}))
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Fatalf("got %v, want %s", err, want)
		}
	}
}

// stalledTable returns a table on a pipe whose writer goes quiet after text.
func stalledTable(ctx context.Context, t *testing.T, text string) *table.Table {
	r, w := io.Pipe()
	t.Cleanup(func() { w.Close() })
	f, _ := Open(ctx, Input{Name: "standard input", Reader: io.MultiReader(strings.NewReader(text), r)}, Options{Threads: 4})
	t.Cleanup(f.Close)
	tab, err := f.Table()
	if err != nil {
		t.Fatal(err)
	}
	return tab
}

func TestScanEndsWhileAPipeIsSilent(t *testing.T) {
	text := strings.Repeat("1234567\n", 40_000)
	refusal := errors.New("no more")
	err := stalledTable(t.Context(), t, text).Scan([]table.Want{{}}, func(*table.Batch) error { return refusal })
	if !errors.Is(err, refusal) {
		t.Errorf("after a receiver's error: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err = stalledTable(ctx, t, text).Scan([]table.Want{{}}, func(*table.Batch) error { cancel(); return nil })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestScanAllocatesNothingForARow(t *testing.T) {
	for _, c := range []struct{ header, rows string }{
		{"k,v\n", "web,1.5\n\"a \"\"long\"\", quoted name\",NA\né,\"1,234.5\"\n"},
		{"k v\n", "web 12ms\ndb 1.5s\n"},
		{"", `{"k":"a\n","v":1.5,"x":[{}]}` + "\n"},
	} {
		allocations := func(repeats int) float64 {
			path := filepath.Join(t.TempDir(), "table")
			if err := os.WriteFile(path, []byte(c.header+strings.Repeat(c.rows, repeats)), 0o600); err != nil {
				t.Fatal(err)
			}
			return testing.AllocsPerRun(1, func() {
				f, _ := Open(t.Context(), Input{Name: path}, Options{Threads: 1})
				defer f.Close()
				tab, _ := f.Table()
				if err := tab.Scan([]table.Want{{Column: 1}, {}}, parseAll(nil)); err != nil {
					t.Fatal(err)
				}
			})
		}
		if few, many := allocations(20_000), allocations(40_000); many > few+2000 {
			t.Errorf("%q: %v allocations, and %v for 20,000 times more", c.rows, few, many)
		}
	}
}

func TestProgressCountsEveryByte(t *testing.T) {
	text := strings.Repeat("1234567\n", 100_000)
	var total int64
	tab, _ := openTable(t, text, Options{Progress: func(n int64) { total += n }})
	if err := tab.Scan([]table.Want{{}}, parseAll(nil)); err != nil || total != int64(len(text)) {
		t.Errorf("heard of %d bytes of %d: %v", total, len(text), err)
	}
}

func TestLines(t *testing.T) {
	f, _ := openText(t, "skipped\nseen\n\xe9\r\n\nlast", Options{SkipRows: 1, chunkSize: 4})
	if head, err := f.Head(); err != nil || !strings.HasPrefix(string(head), "seen") || f.SkipLines(1) != nil {
		t.Fatalf("head %q, %v", head, err)
	}
	var got []string
	for line, err := range f.Lines() {
		got = append(got, fmt.Sprintf("%d %s %v", line.Number, line.Text, err))
	}
	if want := []string{"3 é <nil>", "4  <nil>", "5 last <nil>"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// tally reduces an outcome to what does not depend on where batches end.
func (o outcome) tally() string {
	for _, s := range o {
		for i, text := range s.values {
			v, _ := value.Parse([]byte(text))
			s.values[i] = fmt.Sprint(v.Float + 0) // no -0
		}
		s.unit = ""
	}
	return o.String()
}

func (o outcome) dropMissing() {
	for name, s := range o {
		s.missing = 0
		if s.values == nil {
			delete(o, name)
		}
	}
}

// readByRows is the plain model of scanAll.
func readByRows(tab *table.Table, r request) (outcome, error) {
	q, err := r.resolve(tab)
	if err != nil {
		return nil, err
	}
	o := outcome{}
	for row, err := range tab.Rows() {
		if err != nil {
			return nil, err
		}
		var key []string
		for _, column := range q.Keys {
			key = append(key, string(row.Fields[column]))
		}
		for _, column := range q.Values {
			switch v, err := tab.Number(row, column); {
			case err != nil:
				return nil, err
			case v.Kind == value.Missing:
				o.of(tab, column, key).missing++
			default:
				s := o.of(tab, column, key)
				s.values = append(s.values, string(v.Append(nil)))
			}
		}
	}
	return o, nil
}

// FuzzTable holds a scan in small chunks against the rows read one by one.
func FuzzTable(f *testing.F) {
	for _, form := range forms {
		f.Add(form.text, uint8(len(form.text)))
	}
	f.Add("0A\nA:0", uint8(0))
	f.Fuzz(func(t *testing.T, text string, choices uint8) {
		r := request{values: []string{"", "1"}[choices&1], keys: []string{"", "1"}[choices>>1&1]}
		var opts Options
		opts.Delimited.Ragged = choices&4 != 0
		if len(text)%5 == 0 {
			opts.Delimited.FooterLines = new(len(text) / 5 % 3)
		}
		result := func(read func(*table.Table, request) (outcome, error)) string {
			tab, err := openTable(t, text, opts)
			var o outcome
			if err == nil {
				o, err = read(tab, r)
				if json, ok := tab.Format.(*jsonTable); ok && json.lists != nil {
					t.Skip("Rows gives an array as text, and a scan gives its elements")
				}
				if _, isLog := tab.Format.(*logTable); isLog {
					if err != nil && strings.Contains(err.Error(), "where most have") {
						t.Skip("a line of another width is refused only where a field is read as a number")
					}
					o.dropMissing() // a scan takes a line without the wanted keys for no row
				}
			}
			if e, ok := errors.AsType[*table.Error](err); ok { // what it quotes may go on in another chunk
				return fmt.Sprint("error at ", e.Line, e.Column, e.Text)
			}
			return fmt.Sprint(o.tally(), err)
		}
		want := result(readByRows)
		opts.chunkSize, opts.Threads = 1+int(choices>>3), 3
		if got := result(scanAll); got != want {
			t.Fatalf("%+v:\n scan %s\n rows %s", r, got, want)
		}
	})
}

// The start of a document is searched for its rows, but only a chunk of those is
// kept to judge the columns by.
func TestJSONOfOneLongLineIsSampledInLittleMemory(t *testing.T) {
	text := `{"a":[` + strings.Repeat("1,", 1<<20) + "1]}"
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	tab, err := openTable(t, text, Options{})
	runtime.ReadMemStats(&after)
	if err != nil || !tab.Columns()[0].Numeric {
		t.Fatalf("no numeric column: %v", err)
	}
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 48<<20 {
		t.Errorf("%d bytes allocated", allocated)
	}
}
