package format

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/table"
)

func TestJSONWithinRows(t *testing.T) {
	const runs = `{"results":[{"command":"old","mean":0.25,"times":[0.2,0.3],"codes":[0,0]},{"command":"new","mean":0.1,"times":[0.1],"codes":[1]}]}`
	const spans = `{"id":1,"spans":[{"op":"db","took":"2ms"},{"op":"web","took":"1s"}]}` + "\n" + `{"id":2,"spans":{"op":"db","took":"3ms"}}` + "\n"
	const docker = `{"log":"{\"uri\":\"/a\\\\\",\"ms\":1.5}\n"}` + "\n" + `{"log":"starting {\n"}` + "\n" + `{"log":"{\"ms\":2,"}` + "\n"
	const har = `{"log":{"pages":[{"pageTimings":{"onLoad":1000000000000000000000000000000000000000000000000000000000000000000000000000}}],
		"entries":[{"time":5,"timings":{"dns":-1}},{"time":7,"timings":{"dns":2}}]}}`
	const jaeger = `{"data":[{"traceID":"t1","spans":[{"duration":5,"tags":[{"key":"http.route","type":"string","value":"/a"}],"logs":[{"ms":1},{"ms":2}]},
		{"duration":7,"logs":[]}]},{"spans":[{"duration":9,"tags":[{"key":"http.route","value":"/b"}]}],"traceID":"t2"}],"total":0}`
	const service = `"resource":{"attributes":[{"key":"service.name","value":{"stringValue":"%s"}}]}`
	otlp := fmt.Sprintf(`{"resourceSpans":[{"n":1,`+service+`,"scopeSpans":[{"scope":{"name":"http"},"spans":[{"ms":1,"attributes":[{"key":"code","value":{"intValue":"200"}}]},{"ms":2}]}]},`+
		`{"scopeSpans":[{"spans":[]},{"spans":[{"ms":3}],"scope":{"name":"sql"}}],`+service+`}]}`, "shop", "db")
	const arrayNote = "\nnote: the rows…"
	for _, c := range []struct {
		name, text string
		request    request
		want       string
	}{
		{"an array", runs, request{"times", "command"}, "times/new=0.1; times/old=0.2 0.3" + arrayNote},
		{"an element", runs, request{values: "times.1"}, "times.1=0.3 missing:1" + arrayNote},
		{"arrays unasked", runs, request{}, "mean=0.25 0.1" + arrayNote + "\nnote: left out column \"times\", which holds arrays…\nnote: left out…"},
		{"two arrays", runs, request{values: "times codes"}, `error: "times" and "codes" are different arrays…` + arrayNote},
		{"a value beside an array", runs, request{values: "times mean"}, `error: column "times" has many values…` + arrayNote},
		{"objects in an array", spans, request{"spans.took", "spans.op"}, "spans.took/db=2 3 ms; spans.took/web=1000 ms"},
		{"JSON in a string", docker, request{"log.ms", "log.uri"}, `log.ms//a\=1.5; log.ms/=missing:2`},
		{"JSON in a string, unasked", docker, request{}, "log.ms=1.5 missing:2"},
		{"Jaeger", jaeger, request{"spans.duration", "traceID spans.tags.http.route"}, "spans.duration/t1//a=5; spans.duration/t1/=7; spans.duration/t2//b=9" + arrayNote},
		{"a field without its path", jaeger, request{values: "duration"}, "duration=5 7 9" + arrayNote + "\nnote: the rows have no field \"duration\", so \"spans.duration\" was read"},
		{"arrays within arrays", jaeger, request{"data.spans.logs.ms", "spans.duration"}, "data.spans.logs.ms/5=1 2; data.spans.logs.ms/9=missing:1" + arrayNote},
		{"pairs as elements", jaeger, request{"spans.duration", "spans.tags.key"}, "spans.duration/=7; spans.duration/http.route=5 9" + arrayNote},
		{"OTLP", otlp, request{"ms", "resource.attributes.service.name scope.name attributes.code"}, "ms/db/sql/=3; ms/shop/http/200=1; ms/shop/http/=2"},
		{"OTLP with protobuf's names", `{"resource_spans":[{"scope_spans":[{"scope":{"name":"lib"},"spans":[{"name":"a","ms":1,"attributes":[{"key":"k","value":{"string_value":"x"}}]}]}]}]}`,
			request{"ms", "name attributes.k"}, "ms/a/x=1"},
		{"an element's own field", strings.Repeat(`{"a":[{"scope":{"name":"lib"},"spans":[{"name":"x","ms":1}]}]}`+"\n", 2), request{"spans.ms", "name"}, "spans.ms/x=1 1\nnote: the rows have no field \"name\", so \"a.spans.name\" was read"},
		{"a field around the rows", otlp, request{values: "resourceSpans.n"}, `error: column "resourceSpans.n" lies outside the rows…`},
		{"OTLP by lines", otlp + "\n" + otlp, request{"resourceSpans.scopeSpans.spans.ms", "resourceSpans.scopeSpans.scope.name"},
			"resourceSpans.scopeSpans.spans.ms/http=1 2 1 2; resourceSpans.scopeSpans.spans.ms/sql=3 3"},
		{"Zipkin", `[[], [{"duration":1},{"duration":2}], [{"duration":3}]]`, request{}, "duration=1 2 3"},
		{"tuples", `[[{"a":1}, 5], [{"a":2}, 6]]`, request{}, "2=5 6"},
		{"two arrays of a document", `{"a":[1,2],"b":[3,4,5]}`, request{"a", "b"}, `error: there is no column "b"…` + arrayNote},
		{"another array", `{"a":[1,2],"g":{"b":[3,4,5]}}`, request{values: "a"}, "a=1 2" + arrayNote},
		{"nginx's attempts", `{"urt":"0.100"}` + "\n" + `{"urt":"5.000, 0.200"}` + "\n" + `{"urt":"-"}`, request{}, "urt=0.1 5.2 missing:1"},
		{"coordinates", `{"at":"52.520, 13.405"}` + "\n" + `{"at":"48.857, 2.352"}`, request{values: "at"}, `error: line 1, column "at"…`},
		{"HAR", har, request{}, "time=5 7; timings.dns=2 missing:1"},
	} {
		if got := read(t, c.text, Options{}, c.request); !matches(got, c.want) {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestArraysBeyondTheSample(t *testing.T) {
	opts := Options{Memory: 1 << 20} // the sample is then 256 KiB
	rows := func(n int, row string) string { return strings.Repeat(row+",\n", n-1) + row }
	numbered := func(x int) string {
		var members []string
		for i := range 30_000 {
			members = append(members, fmt.Sprintf(`"%d":%d`, i, x))
		}
		return strings.Join(members, ",")
	}
	runs := `{"warmup":[` + rows(30_000, `{"ms":900}`) + `],"all":{"runs":[` + rows(40_000, `{"ms":5}`) + `]},"last":[{"ms":1}]}`
	for _, c := range []struct {
		name, text, records, likely, want string
	}{
		{"the longest", runs, "", "", "ms=5 5…"},
		{"a named one", runs, "last", "", "ms=1"},
		{"a likely one", runs, "", "last", "ms=1"},
		{"a missing one", runs, "runs", "", `error: has no array "runs" for {Records}, but has ["warmup" "all.runs" "last"]`},
		{"a column", `{"a":{` + numbered(1) + `},"b":{` + numbered(2) + `}}`, "", "b", "b=2 2…"},
		{"a fault before the rows", strings.Replace(runs, `],"all"`, `] "all"`, 1), "last", "", "error: line 30000: the JSON has…"},
		{"a fault in the rows", strings.Replace(runs, `{"ms":1}`, `{"ms":1},{"ms":"x"}`, 1), "last", "", `error: line 69999, column "ms"…`},
	} {
		opts.Records, opts.PreferredRecords = c.records, []string{c.likely}
		piped, _, _ := strings.Cut(read(t, c.text, opts, request{}), "\nnote")
		if !matches(piped, c.want) {
			t.Errorf("%s: got %.200s, want %s", c.name, piped, c.want)
		}
		if tab, err := openFile(t, c.text, opts).Table(); err == nil {
			if o, err := scanAll(tab, request{}); err == nil && o.String() != piped {
				t.Errorf("%s: a file gives %.200s, and a pipe %.200s", c.name, o, piped)
			}
		} else if !strings.HasPrefix(piped, "error") {
			t.Errorf("%s, from a file: %v", c.name, err)
		}
	}
}

// Documents whose members come in any order are held against their rows as CSV.
func TestPathsThroughArraysMatchAFlatTable(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	object := func(members ...string) string {
		random.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
		return "{" + strings.Join(members, ",\n") + "}"
	}
	for round := range 60 {
		flat := "a.name,a.b.tags.k,a.b.c.ms\n"
		list := func(most int, element func() string) string {
			elements := make([]string, random.IntN(most))
			for i := range elements {
				elements[i] = element()
			}
			return "[" + strings.Join(elements, ",") + "]"
		}
		var documents []string
		for len(documents) < 2 || strings.Count(flat, "\n") < 3 {
			documents = append(documents, object(`"v":1`, `"a":`+list(5, func() string {
				name := random.IntN(4)
				return object(fmt.Sprintf(`"name":"n\u00e9%d"`, name), `"b":`+list(4, func() string {
					k := random.IntN(3)
					return object(fmt.Sprintf(`"tags":[{"key":"j","value":0},{"value":%d,"key":"k"}]`, k), `"c":`+list(5+1500*(round/59), func() string {
						ms := random.IntN(100)
						flat += fmt.Sprintf("n\u00e9%d,%d,%d\n", name, k, ms)
						return fmt.Sprintf(`{"ms":%d}`, ms)
					}))
				}))
			})))
		}
		text := strings.ReplaceAll(strings.Join(documents, "\n"), "\u00e9", `\u00e9`)
		q := request{"a.b.c.ms", "a.name a.b.tags.k"}
		want := read(t, flat, Options{}, q)
		for _, records := range []string{".", "a", "a.b", "a.b.c"} {
			if got := read(t, text, Options{Records: records, Threads: 2, chunkSize: 1 + 7*round}, q); got != want {
				t.Fatalf("rows at %s of %.300s:\n got %.300s\nwant %.300s", records, text, got, want)
			}
		}
	}
}

func TestFieldsAroundManyRows(t *testing.T) {
	rows := `"rows":[` + strings.Repeat(`{"ms":1},`, 40_000) + `{"ms":1}]`
	opts := Options{Records: "runs.rows", Memory: 1 << 20} // a row may then have 256 KiB
	for text, want := range map[string]string{
		`{"runs":[{"id":"a",` + rows + `},{"id":"b",` + rows + `}]}`:      "ms/a=1 1 1…",
		`{"runs":[{"id":"a","rows":[{"ms":1}]},{` + rows + `,"id":"b"}]}`: `error: line 1: the field "runs.id" comes after the rows…`,
	} {
		if got := read(t, text, opts, request{"ms", "runs.id"}); !matches(got, want) || strings.Contains(got, "ms/=") {
			t.Errorf("got %.200s, want %s", got, want)
		}
	}
}

// openFile opens text as a regular file.
func openFile(t *testing.T, text string, opts Options) *File {
	t.Helper()
	name := filepath.Join(t.TempDir(), "table")
	if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	f, err := Open(t.Context(), Input{Name: name}, opts)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(f.Close)
	return f
}

// The work of a scan is about its vectors and their cells.
func TestRareFieldsCostLittle(t *testing.T) {
	const n = 3000
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "{\"k%d\":%d}\n", i, i)
	}
	tab, _ := openTable(t, text.String(), Options{})
	q, _ := request{}.resolve(tab)
	work, sum, numbers := 0, int64(0), make([]table.Numbers, n)
	err := tab.Scan(q.wants(), func(b *table.Batch) error {
		err := b.Numbers(numbers, 0)
		for i, v := range b.Vectors {
			if work++; !v.Blank {
				work += b.Rows
				for _, x := range numbers[i].Ints {
					sum += x
				}
			}
		}
		return err
	})
	if err != nil || sum != n*(n-1)/2 || work > 200*n {
		t.Errorf("%d keys: sum %d, work %d, %v", n, sum, work, err)
	}
}

func TestAColumnMayBeAnotherArrayOfALargeDocument(t *testing.T) {
	text := `{"a":[1,\n"x"],"b":[` + strings.Repeat("2,", 300_000) + `2],"c":[3,4]}`
	text = strings.Replace(text, `\n`, "\n", 1)
	opts := Options{Memory: 1 << 20}
	for column, want := range map[string]string{"a": `line 2, column "a": "x" is not a number`, "c": "c=3 4"} {
		fromPipe, _ := openTable(t, text, opts)
		fromFile, _ := openFile(t, text, opts).Table()
		for _, tab := range []*table.Table{fromPipe, fromFile} {
			o, err := scanAll(tab, request{values: column})
			if got := fmt.Sprint(o, err); !strings.Contains(got, want) {
				t.Errorf("got %.200s, want %s", got, want)
			}
		}
	}
}
