package expr

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

var testNow = time.Date(2025, 6, 1, 12, 0, 0, 0, time.UTC)

// run returns one column of a view of the text, its cells joined by spaces with a
// dot for an empty one, and the notes. The column "" is the bucket.
func run(t testing.TB, text string, spec Spec, column string, opts format.Options) (cells, notes string, err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "in")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	spec.Now, opts.Threads, opts.Note = testNow, 1, func(note string) { notes += note + "\n" }
	plan, err := Compile(spec)
	if err != nil {
		return "", "", err
	}
	file, err := format.Open(t.Context(), format.Input{Name: path}, opts)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := file.Table()
	if err != nil {
		t.Fatal(err)
	}
	view, err := plan.Bind(rows, column)
	if err != nil {
		return "", notes, err
	}
	at, _ := view.Bucket()
	if column != "" {
		if at, err = view.Find(column); err != nil {
			return "", notes, err
		}
	}
	var all []string
	err = view.Scan([]table.Want{{Column: at}}, func(b *table.Batch) error {
		for row := range b.Rows {
			cell := string(b.Vectors[0].Cell(row))
			if column == "" {
				cell = plan.Local(cell)
			}
			all = append(all, cmp.Or(cell, "."))
		}
		return nil
	})
	return strings.Join(all, " "), notes, err
}

const requests = `id,at,path,status,ms,took,ok,time-taken,big
a,2025-03-01T10:00:00Z,/api/users/17?x=1,200,5,1.5s,true,1,9007199254740993
b,2025-03-01T10:00:30.5Z,/api/users/18,404,150.5,20ms,false,2,9007199254740992
c,2025-03-01T11:01:00+01:00,/café,503,,2s,TRUE,3,-9223372036854775808
d,,NA,,99,,,4,9223372036854775807
`

func TestWhere(t *testing.T) {
	for where, want := range map[string]string{
		`status == 200`:                            "a",
		`status = 200 || ms > 100 && id <> "x"`:    "a b",
		`status != 200`:                            "b c",
		`not (status == 200)`:                      "b c",
		`not ms < 100`:                             "b",
		`not 10 < ms < 100`:                        "a b",
		`not ms + 1 > 100 and not id not in ["a"]`: "a",
		`!ok ? true : not not ms == 99`:            "b d",
		`100 > ms`:                                 "a d",
		`5 < ms <= 99`:                             "d",
		`status > 403.5 and status <= 404.5`:       "b",
		`status != 200.5`:                          "a b c",
		`status < 1e30`:                            "a b c",
		`status in [404, 503] and not (ms < 100)`:  "b",
		`status NOT IN (404, 503)`:                 "a",
		`status in 400..499`:                       "b",
		`ms in [5, 150.5]`:                         "a b",
		`status in [time-taken * 202, 1]`:          "b",
		`not (status == 503 or ms > 100)`:          "a",
		`not (status == 200 and ms > 100)`:         "a b c d",
		`status == "200"`:                          "a",
		`status matches "^[45]0\d"`:                "b c",
		`path matches "^/api"`:                     "a b",
		`path !~ "users"`:                          "c",
		`path contains "?"`:                        "a",
		`path endsWith "fé"`:                       "c",
		`path in ["/café", "NA"]`:                  "c d",
		`path != "/café"`:                          "a b",
		`path > "/b"`:                              "c",
		`route(path) == "/api/users/:id"`:          "a b",
		`took > 1.5s`:                              "c",
		`took >= 1s500ms`:                          "a c",
		`took > 0`:                                 "a b c",
		`took / 1s < 1`:                            "b",
		`ms * 1ms > took`:                          "b",
		`at >= "2025-03-01 10:00:30"`:              "b c",
		`at < 2025-03-01T10:00:01Z`:                "a",
		`at - 30s > "2025-03-01T10:00"`:            "b c",
		`at - "2025-03-01T10:00" == 1m`:            "c",
		`hour(at) == 10`:                           "a b c",
		`ms == null`:                               "c",
		`path != null and (ms ?? 0) < 10`:          "a c",
		`ok`:                                       "a c",
		`not ok`:                                   "b",
		`ok != true`:                               "b",
		"time-taken > 2 and `time-taken` < 4":      "c",
		`$4 == 404`:                                "b",
		`big == 9007199254740993`:                  "a",
		`big > 9223372036854775806`:                "d",
		`big < -9223372036854775807`:               "c",
		`status > 0.5KB and big < 1KiB`:            "c",
		`status % 100 == 4`:                        "b",
	} {
		got, _, err := run(t, requests, Spec{Where: []string{where}}, "id", format.Options{})
		if got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", where, got, err, want)
		}
	}
}

func TestLet(t *testing.T) {
	for formula, want := range map[string]string{
		`ms * 2 + 1`:                              "11 302 . 199",
		`status / (time-taken - 2)`:               "-200 . 503 .",
		`floor(status / 100) * 100`:               "200 400 500 .",
		`-abs(2 - time-taken)`:                    "-1 0 -1 -2",
		`took * 2`:                                "3000ms 40ms 4000ms .",
		`at - 1h`:                                 "2025-03-01T09:00:00Z 2025-03-01T09:00:30.5Z 2025-03-01T09:01:00Z .",
		`ms > 50`:                                 "false true . true",
		`status < 400 ? "ok" : "bad"`:             "ok bad bad bad",
		`status < 500 ? ms : null`:                "5 150.5 . .",
		`id + ":" + lower(ok)`:                    "a:true b:false c:true .",
		`big * 2 > 0`:                             "true true false true",
		`big % 10`:                                "3 2 -8 7",
		`id + " " + id == "a a"`:                  "true false false false",
		`replace(path, "/\d+.*|é", "")`:           "/api/users /api/users /caf .",
		`replace(path, "^/(\w+).*", "$1x\1$$")`:   "apixapi$ apixapi$ cafxcaf$ .",
		`replace(status, "(?P<c>.)..", "${c}xx")`: "2xx 4xx 5xx .",
		`replace(id, "[ab]", "") ?? "none"`:       "none none c d",
		`"prod"`:                                  "prod prod prod prod",
		`status`:                                  "200 404 503 .",
	} {
		got, _, err := run(t, requests, Spec{Let: []string{"x=" + formula}}, "x", format.Options{})
		if got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", formula, got, err, want)
		}
	}
}

func TestLetsBuildOnEachOtherAndHideColumns(t *testing.T) {
	spec := Spec{Let: []string{"ms=ms*2", "more = ms+1"}, Where: []string{"more > 100"}}
	for column, want := range map[string]string{"more": "302 199", "ms": "301 198", "5": "301 198"} {
		if got, _, err := run(t, requests, spec, column, format.Options{}); got != want || err != nil {
			t.Errorf("%s: got %q, %v; want %q", column, got, err, want)
		}
	}
}

func TestUnitsTravelWithValues(t *testing.T) {
	const text = "a,b,took,size,price,n\n2,500,1.5s,2KiB,$3,4\n"
	opts := format.Options{}
	opts.Units = []table.NamedUnit{
		{Column: "a", Unit: table.Unit{Time: value.Second}},
		{Column: "b", Unit: table.Unit{Time: value.Millisecond}},
	}
	for _, c := range []struct{ formula, stated, want string }{
		{"a * 2", "", "4 s"},
		{"floor(a + 700ms)", "", "2 s"},
		{"a + b", "", "2500 ms"},
		{"a / b", "", "4 "},
		{"n > 5 ? a : took", "", "1500 ms"},
		{"size + 1KiB", "", "3072 B"},
		{"size / 1KiB", "", "2 "},
		{`size < "10KiB" ? 1 : n`, "", "1 "},
		{"abs(-price) ?? 0", "", "3 $"},
		{"n", "s", "4 s"},
		{"n * 2", "B", "8 B"},
		{"took + b", "s", "2 s"},
		{"a", "ms", "2000 ms"},
		{"size + price", "", "size is in B, and price in $"},
		{"size + a", "", "size is in B, and a is a duration"},
		{"n + a", "", "NAME=ms"},
		{"size", "s", "cannot be converted"},
	} {
		opts.Units = opts.Units[:2]
		if unit, err := table.ParseUnit(c.stated); err == nil {
			opts.Units = append(opts.Units, table.NamedUnit{Column: "x", Unit: unit})
		}
		v, err := bindText(t, text, Spec{Let: []string{"x=" + c.formula}}, opts)
		if err != nil {
			if !strings.Contains(err.Error(), c.want) {
				t.Errorf("%s: got %v, want %q", c.formula, err, c.want)
			}
			continue
		}
		x, _ := v.Find("x")
		if got := scanRows(t, v, table.Want{Column: x, As: table.AsNumber})[0] + " " + v.Columns()[x].Unit; got != c.want {
			t.Errorf("%s: got %q, want %q", c.formula, got, c.want)
		}
	}
}

func TestTheManualListsTheFunctions(t *testing.T) {
	manual, err := os.ReadFile("../../docs/filters.md")
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(manual), "## Functions")
	section, _, _ = strings.Cut(section, "\n#")
	rows := strings.Split(section, "\n| `")[1:]
	if len(rows) != len(Functions()) {
		t.Fatalf("the manual has %d functions, and there are %d", len(rows), len(Functions()))
	}
	for i, f := range Functions() {
		if want := f.Usage() + "` | " + f.Help; !strings.HasPrefix(rows[i], want) {
			t.Errorf("the manual has %q, want it to start with %q", rows[i], want)
		}
	}
}

func TestAColumnWithoutValuesIsNotTakenForUnquotedText(t *testing.T) {
	for _, name := range []string{"other", "OTHER"} {
		got, _, err := run(t, "id,n,other\na,1,\n", Spec{Where: []string{"n > 0 or id == " + name}}, "id", format.Options{})
		if got != "a" || err != nil {
			t.Errorf("%s: got %q, and %v", name, got, err)
		}
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for where, want := range map[string]string{
		`staus == 200`:        `there is no column "staus"`,
		`id == a`:             "text goes in quotes",
		`path > 5`:            "path is text, and 5 is a number",
		`status == "ok"`:      `status is a number, and "ok" is text`,
		`took > 100`:          "as in 100ms",
		`ms > 1s`:             "{Units}",
		`at > 5`:              "at is a time, and 5 is a number",
		`at > "soon"`:         `"soon" is not a time`,
		`at > "03/04/2025"`:   "{DateOrder",
		`"status" == 200`:     "backquotes",
		`"path" == "/"`:       "backquotes",
		`path * 2 > 1`:        "path is text",
		`ms + 1`:              "ms + 1 is a number",
		`(ms + 1) * -abs(2)`:  "but (ms + 1) * -abs(2) is a number",
		`1 + (not ms in [5])`: "but not ms in [5] is true or false",
		`not`:                 "ends too soon",
		`path`:                "neither true nor false",
		`path matches "("`:    "missing closing )",
		`path like "x"`:       `"like" is not expected`,
		`status ==`:           "ends too soon",
		`path == "x`:          "never closed",
		`ms > 5xs`:            "5xs is neither a number nor a duration",
		`median(ms) > 1`:      "no function median",
		`status in 200`:       "needs a list",
		`status in [1, "x"]`:  "unlike kinds",
		``:                    "empty",
	} {
		if _, _, err := run(t, requests, Spec{Where: []string{where}}, "id", format.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v; want %q", where, err, want)
		}
	}
}

func TestATestGuardsTheCellsOfTheNext(t *testing.T) {
	text := "kind,x\n" + strings.Repeat("n,1\n", 3000) + "s,junk\nn,7\n"
	for _, where := range []string{`kind == "n" and x > 5`, `not (kind == "s" or x <= 5)`, `(kind == "n" ? x : 0) > 5`} {
		if got, _, err := run(t, text, Spec{Where: []string{where}}, "x", format.Options{}); got != "7" || err != nil {
			t.Errorf("%s: got %q, %v", where, got, err)
		}
	}
	unguarded := Spec{Where: []string{`kind != "m" and x > 5`}}
	if _, _, err := run(t, text, unguarded, "x", format.Options{}); err == nil || !strings.Contains(err.Error(), `line 3002, column "x": "junk"`) {
		t.Errorf("got %v, want the line of the bad cell", err)
	}
	if got, notes, err := run(t, text, unguarded, "x", format.Options{SkipInvalid: true}); got != "7" || !strings.Contains(notes, "missing: 1") || err != nil {
		t.Errorf("skipping: got %q, %q, %v", got, notes, err)
	}
}

func BenchmarkScan(b *testing.B) {
	const rows = 500_000
	text := []byte("time,path,status\n")
	for i := range rows {
		text = testNow.Add(time.Duration(i)*9*time.Millisecond).AppendFormat(text, "2006-01-02T15:04:05.000Z")
		text = fmt.Appendf(text, ",/api/item/%d,%d\n", i*7919%100, []int{200, 200, 200, 404, 500}[uint32(i*i)*2654435761>>16%5])
	}
	path := filepath.Join(b.TempDir(), "in")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		b.Fatal(err)
	}
	for _, job := range []struct {
		name string
		Spec
	}{
		{"nothing", Spec{}},
		{"number", Spec{Where: []string{"status == 200"}}},
		{"list", Spec{Where: []string{"status in [404, 500]"}}},
		{"text", Spec{Where: []string{`path == "/api/item/7"`}}},
		{"regexp", Spec{Where: []string{`path matches "7$"`}}},
		{"route", Spec{Let: []string{"path=route(path)"}}},
		{"every", Spec{Every: "1m"}},
	} {
		b.Run(job.name, func(b *testing.B) {
			plan, _ := Compile(job.Spec)
			for b.Loop() {
				file, _ := format.Open(b.Context(), format.Input{Name: path}, format.Options{Threads: 1})
				t, _ := file.Table()
				view, err := plan.Bind(t)
				if err != nil {
					b.Fatal(err)
				}
				if err := view.Scan([]table.Want{{Column: 1}}, func(*table.Batch) error { return nil }); err != nil {
					b.Fatal(err)
				}
				file.Close()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/rows, "ns/row")
		})
	}
}
