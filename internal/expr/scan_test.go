package expr

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/table"
)

// bindText binds a plan to a table that is read as from a pipe.
func bindText(t testing.TB, text string, spec Spec, opts format.Options) (*View, error) {
	t.Helper()
	spec.Now = testNow
	plan, err := Compile(spec)
	if err != nil {
		t.Fatal(err)
	}
	file, err := format.Open(t.Context(), format.Input{Name: "in", Reader: strings.NewReader(text)}, opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	rows, err := file.Table()
	if err != nil {
		t.Fatal(err)
	}
	return plan.Bind(rows)
}

func mustBind(t testing.TB, text string, spec Spec, opts format.Options) *View {
	t.Helper()
	v, err := bindText(t, text, spec, opts)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

// scanRows returns the rows in order, each as its wanted cells with spaces between.
func scanRows(t testing.TB, v *View, wants ...table.Want) (rows []string) {
	t.Helper()
	err := v.Scan(wants, func(b *table.Batch) error {
		if err := b.AwaitTurn(); err != nil {
			return err
		}
		for row := range b.Rows {
			var cells []string
			for i := range b.Vectors {
				switch vector := &b.Vectors[i]; {
				case !vector.Binary:
					cells = append(cells, string(vector.Cell(row)))
				case slices.Contains(vector.Nulls, uint32(row)):
					cells = append(cells, "null")
				case len(vector.Ints) > 0:
					cells = append(cells, fmt.Sprint(vector.Ints[row]))
				default:
					cells = append(cells, fmt.Sprintf("%.1f", vector.Floats[row]))
				}
			}
			rows = append(rows, strings.Join(cells, " "))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestHiddenColumns(t *testing.T) {
	var notes string
	opts := format.Options{}
	opts.Note = func(note string) { notes += note }
	v := mustBind(t, requests, Spec{Shares: []string{"ms > 100", "not ms > 100"}, At: "2025-03-01T10:00:30.5", RowTimes: true}, opts)
	side, _ := v.Side()
	at, _ := v.RowTime()
	got := scanRows(t, v, table.Want{Column: 0}, table.Want{Column: v.Share(0), As: table.AsNumber},
		table.Want{Column: v.Share(1), As: table.AsNumber}, table.Want{Column: side}, table.Want{Column: at, As: table.AsTime})
	want := []string{"a 0 1 before 1740823200000000000", "b 1 0 after 1740823230500000000", "c 0 0 after 1740823260000000000"}
	if !slices.Equal(got, want) || !strings.Contains(notes, "without a time that were left out of both sides of {At}: 1") {
		t.Errorf("got %q and the notes %q; want %q", got, notes, want)
	}
	numeric, _ := v.NumericColumns()
	for _, column := range []int{v.Share(0), v.Share(1), side, at} {
		_, byName := v.Find(v.Columns()[column].Name)
		_, byNumber := v.Find(fmt.Sprint(column + 1))
		if !v.IsHidden(column) || byName == nil || byNumber == nil || slices.Contains(numeric, column) {
			t.Errorf("column %q is not hidden", v.Columns()[column].Name)
		}
	}
}

func TestRowTimesNeedNoTimes(t *testing.T) {
	for _, text := range []string{"a,b\n1,2\n", "a,b\n"} {
		if _, ok := mustBind(t, text, Spec{RowTimes: true}, format.Options{}).RowTime(); ok {
			t.Errorf("%q has times", text)
		}
	}
	v := mustBind(t, requests, Spec{RowTimes: true}, format.Options{})
	at, _ := v.RowTime()
	if got := scanRows(t, v, table.Want{Column: at, As: table.AsTime}); len(got) != 4 || got[3] != "null" {
		t.Errorf("got %q, want four rows of which the last has no time", got)
	}
}

func TestBoundsCountFromTheFirstRowWhateverTheThreads(t *testing.T) {
	// Whole pieces of the file have no time, and the first row that has one fails the test.
	text := []byte("t,n\n" + strings.Repeat(",-1\n", 200_000))
	for n := range 60_000 {
		text = fmt.Appendf(text, "%s,%d\n", testNow.Add(time.Duration(n)*time.Second).Format(time.RFC3339), n)
	}
	for _, threads := range []int{1, 4} {
		opts := format.Options{}
		opts.Threads = threads
		v := mustBind(t, string(text), Spec{Time: "t", Since: "+30s", At: "+1h", Until: "+15h", Where: []string{"n > 5"}}, opts)
		side, _ := v.Side()
		got := scanRows(t, v, table.Want{Column: 1}, table.Want{Column: side})
		if len(got) != 15*3600-30 || got[0] != "30 before" || got[3569] != "3599 before" || got[3570] != "3600 after" {
			t.Errorf("%d threads: got %d rows, from %q", threads, len(got), got[:min(1, len(got))])
		}
	}
}

func TestAnIntegerOutputIsExactBesideAFraction(t *testing.T) {
	v := mustBind(t, "a\n1.5\n4503599627370497\n9007199254740993\n", Spec{Let: []string{"x=a*2+1"}}, format.Options{})
	got := scanRows(t, v, table.Want{Column: 1, As: table.AsNumber})
	if want := []string{"4", "9007199254740995", "18014398509481987"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// Each of these took time that doubled with its length, and would never end.
func TestPartsThatAreUsedTwiceAreEvaluatedOnce(t *testing.T) {
	const n = 60
	nest := func(start, before, after string) []string {
		return []string{"x=" + strings.Repeat(before, n) + start + strings.Repeat(after, n)}
	}
	lets := func(start, step string) []string {
		return append([]string{"x=" + start}, slices.Repeat([]string{"x=" + step}, n)...)
	}
	for name, c := range map[string]struct {
		lets []string
		want string
	}{
		"defaults":        {nest("ms", "", " ?? status"), "5 150.5 503 99"},
		"chains":          {nest("ms", "(0 < ", " < 100 ? 7 : 0)"), "7 0 0 7"},
		"ranges":          {nest("ms", "(", " in 1..100 ? 7 : 0)"), "7 0 0 7"},
		"lists":           {nest("ms", "(", " in [status, ms] ? ms : 0)"), "5 150.5 0 99"},
		"truths":          {nest("ms > 50", "(", ") == (ms > 0)"), "false true . true"},
		"lets of numbers": {lets("ms", "(x + x) / 2"), "5 150.5 . 99"},
		"lets of choices": {lets("ms", "x > 100 ? x : x + 1"), "65 150.5 . 101"},
		"lets of tests":   {lets("ms > 50", "x and x or not not x"), "false true . true"},
		"lets of texts":   {lets("lower(id)", `x == "a" ? "b" : x`), "b b c d"},
		"the longest":     {[]string{"x=" + strings.Repeat("ms == 1 or ", maxTokens/4-1) + "ms == 5"}, "true false . false"},
	} {
		if got, _, err := run(t, requests, Spec{Let: c.lets}, "x", format.Options{}); got != c.want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", name, got, err, c.want)
		}
	}
}

func TestASharedLetIsStillGuardedAndCountsABadCellOnce(t *testing.T) {
	text := "kind,x\n" + strings.Repeat("n,1\n", 9) + "s,junk\nn,7\n"
	spec := Spec{Let: []string{"y=x*2"}, Where: []string{`kind == "n" and y > 5 and y < 20`}}
	if got, _, err := run(t, text, spec, "y", format.Options{}); got != "14" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	opts := format.Options{}
	opts.SkipInvalid = true
	if _, notes, _ := run(t, text, Spec{Where: []string{"x > 5 or x < 0"}}, "kind", opts); !strings.Contains(notes, "missing: 1") {
		t.Errorf("got the notes %q", notes)
	}
}

func TestComputedTextComesInBatchesOfBoundedSize(t *testing.T) {
	const rows = 3000
	padding := strings.Repeat("-", 10_000)
	text := "id,n\n"
	for n := range rows {
		text += fmt.Sprintf("r%d,%d\n", n, n)
	}
	v := mustBind(t, text, Spec{Let: []string{`x=id + "` + padding + `"`}, Where: []string{"n % 3 != 1"}}, format.Options{})
	seen, lasts := 0, 0
	err := v.Scan([]table.Want{{Column: 0}, {Column: 2}}, func(b *table.Batch) error {
		if size := len(b.Vectors[1].Text); size > 2*maxBlockText || lasts > 0 {
			t.Fatalf("a batch has %d bytes of text, after %d last ones", size, lasts)
		}
		for row := range b.Rows {
			id := fmt.Sprint("r", seen+(seen+1)/2)
			if string(b.Vectors[0].Cell(row)) != id || string(b.Vectors[1].Cell(row)) != id+padding {
				t.Fatalf("got %s and %.9s, want %s", b.Vectors[0].Cell(row), b.Vectors[1].Cell(row), id)
			}
			seen++
		}
		lasts += oneIf(b.Last)
		return nil
	})
	if err != nil || seen != rows/3*2 || lasts != 1 {
		t.Errorf("got %d rows, %d last batches and %v", seen, lasts, err)
	}
}

func TestLongEntriesOfADictionaryAreCopiedAFewAtATime(t *testing.T) {
	rows := make([]struct {
		G string `parquet:"g,dict"`
	}, 600)
	for i := range rows {
		rows[i].G = fmt.Sprint(i%3, strings.Repeat("-", 10_000))
	}
	var file strings.Builder
	if err := parquet.Write(&file, rows); err != nil {
		t.Fatal(err)
	}
	v := mustBind(t, file.String(), Spec{Let: []string{"x=text(g)"}}, format.Options{})
	seen := 0
	err := v.Scan([]table.Want{{Column: 1}}, func(b *table.Batch) error {
		seen += b.Rows
		if size := len(b.Vectors[0].Text); size > 2*maxBlockText {
			return fmt.Errorf("a batch has %d bytes of text", size)
		}
		return nil
	})
	if err != nil || seen != len(rows) {
		t.Errorf("got %d rows, and %v", seen, err)
	}
}

func TestALongReplacementIsMadeAsAShortOne(t *testing.T) {
	for _, pattern := range []string{"(b)", "(b*)", "()", "^(a)|$", "(é|c)"} {
		r, err := newReplacer(pattern, "<$1$$>"+strings.Repeat("-", 300))
		if err != nil {
			t.Fatal(err)
		}
		text := []byte("abbécab")
		if got, want := r.replaceAll(new([]byte), text), r.pattern.ReplaceAll(text, r.template); !slices.Equal(got, want) {
			t.Errorf("%s: got %q", pattern, strings.ReplaceAll(string(got), "-", ""))
		}
	}
}

func TestARowWithTooMuchTextIsNamed(t *testing.T) {
	text := "g,n\n,1\n,2\nabc,3\n"
	for _, step := range []string{"g=g+g", `g=replace(g, "", "` + strings.Repeat("x", 3000) + `")`} {
		_, _, err := run(t, text, Spec{Let: append([]string{"g=text(g)"}, slices.Repeat([]string{step}, 40)...)}, "g", format.Options{})
		if err == nil || !strings.Contains(err.Error(), "line 4") || !strings.Contains(err.Error(), "4 MiB") {
			t.Errorf("%.20s: got %v", step, err)
		}
	}
}

// FuzzExpression checks that no expression panics, and that a let has the same values
// when a filter leaves it one row at a time.
func FuzzExpression(f *testing.F) {
	for _, seed := range []string{
		`not 10 < ms < 200 or id not in ("a", 'b')`, `(ms ?? big) * 2 % 7 ** -1`, `ok ?: null`, `at - took * big > 9999-12-31`,
		`replace(route(path), "(.)$", "$1$1") + " " + text(took)`, `time-taken in 1..ms ? hour(at) : round(took / 1s)`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, formula string) {
		spec := Spec{Let: []string{"x= " + formula}}
		if _, err := Compile(spec); err != nil {
			return
		}
		all, _, err := run(t, requests, spec, "x", format.Options{})
		if err != nil {
			return
		}
		var alone []string
		for _, id := range "abcd" {
			spec.Where = []string{fmt.Sprintf("id == '%c'", id)}
			cell, _, err := run(t, requests, spec, "x", format.Options{})
			if err != nil {
				t.Fatal(err)
			}
			alone = append(alone, cell)
		}
		if strings.Join(alone, " ") != all {
			t.Errorf("the rows give %q together, and %q alone", all, alone)
		}
	})
}
