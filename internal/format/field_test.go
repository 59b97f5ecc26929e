package format

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

const (
	pairsInCSV  = "id,host,msg\n1,a,done took=5ms k=x\n2,b,\n3,a,started\n4,b,done took=1s k=y\n"
	arraysInCSV = `id,body
1,"{""n"":1,""a"":[{""ms"":3,""k"":""x""},{""ms"":4,""k"":""y""}]}"
2,
3,"{""a"":[{""ms"":5,""k"":""x""},{""ms"":6,""k"":""x""}]}"
`
	requestLine = `192.0.2.1 - - [01/Jan/2025:00:00:00 +0000] \"GET /a HTTP/1.1\" 200 5 \"-\" \"curl\" rt=0.25\n`
)

func TestFields(t *testing.T) {
	for _, c := range []form{
		{name: "by path", text: pairsInCSV, request: request{"msg.took", "host"}, want: "msg.took/a=5 ms missing:1; msg.took/b=1000 ms missing:1"},
		{name: "by name alone", text: pairsInCSV, request: request{"id took", "k"}, want: "id/=2 3; id/x=1; id/y=4; took/=ms missing:2; took/x=5 ms; took/y=1000 ms"},
		{name: "a key alone, as in a log", text: pairsInCSV, request: request{"took", "host"}, want: "took/a=5 ms; took/b=1000 ms\nnote: rows skipped for having no \"took\": 2"},
		{name: "pairs among objects", text: "id\tmsg\n1\t{\"n\":3}\n2\tdone took=5\n", request: request{values: "n took msg.took"}, want: "n=3 missing:1; took=5 missing:1; msg.took=5 missing:1"},
		{name: "a name in pairs and in objects", text: "id\tmsg\n1\t{\"n\":3}\n2\tdone n=5\n3\tidle\n", request: request{values: "msg.n n"}, want: "msg.n=3 5 missing:1; n=3 5 missing:1"},
		{name: "the same in JSON", text: lines(`{"msg":"{\"n\":3}"}`, `{"msg":"done n=5"}`), request: request{values: "n"}, want: "n=3 5"},
		{name: "a column comes before a field's", text: "id,msg\n1,id=7\n", request: request{values: "id msg.id"}, want: "id=1; msg.id=7"},
		{name: "in two fields", text: "id,a,b\n1,n=1,n=2\n", request: request{values: "n"}, want: `error: "n" may be "a.n" or "b.n"…`},
		{name: "in no field", text: pairsInCSV, request: request{values: "ms"}, want: `error: there is no column "ms"; the columns are "id", "host", "msg"; within their cells are numbers under "msg.took"`},
		{name: "in no cell", text: pairsInCSV, request: request{values: "msg.ms"}, want: `error: column "msg": there is no column "ms"…`},
		{name: "a bad value has its row's line", text: "id,msg\n1,\"n=1\nm=2\"\n2,n=2\n3,n=x\n", request: request{values: "n"}, want: `error: line 5, column "n": "x" is not a number…`},
		{name: "JSON in a cell", text: "id,body\n1,\"{\"\"a\"\":{\"\"ms\"\":3}}\"\n2,plain\n", request: request{values: "a.ms"}, want: "a.ms=3 missing:1"},
		{name: "damaged JSON in a cell", text: "id\tbody\n1\t{\"ms\":3}\n2\t{\"ms\":4}\n3\t{\"ms\":5,\"\n", request: request{values: "ms"}, want: "ms=3 4 missing:1\nnote: column \"body\": cells that are malformed as JSON…"},
		{name: "a path through an array", text: arraysInCSV, request: request{"body.a.ms", "id k"}, want: "body.a.ms/1/x=3; body.a.ms/1/y=4; body.a.ms/2/=missing:1; body.a.ms/3/x=5 6"},
		{name: "its last step alone", text: arraysInCSV, request: request{values: "ms"}, want: "ms=3 4 5 6 missing:1"},
		{name: "a value beside the array", text: arraysInCSV, request: request{values: "ms id"}, want: "error: line 2: has an array within a cell, and a value beside it…"},
		{name: "a value beside it in its cell", text: arraysInCSV, request: request{values: "ms n"}, want: `error: column "body": column "ms" has many values in a row and column "n" has one…`},
		{name: "an array of numbers", text: "id\tms\n1\t[3,4]\n2\t[3,4]\n", request: request{"ms.items", "id"}, want: "ms.items/1=3 4; ms.items/2=3 4"},
		{name: "cells of many lines, and no column of numbers", text: "at,msg\n" + strings.Repeat("2025-01-01,\"done\ntook=5\nk=x\n\"\n", 3), request: request{"took", "at"}, want: "took/2025-01-01=5 5 5"},
		{name: "a message with a comma is no header", text: "Starting, wait\n" + strings.Repeat("epoch 1, 2, loss=0.5\n", 3), request: request{values: "loss"}, want: "loss=0.5 0.5 0.5\nnote: lines skipped…"},
		{name: "no-break spaces", text: "id,msg\n1,done took=5\n2,done\u00a0took=6\u00a0k=x\n", request: request{values: "took"}, want: "took=5 6"},
		{name: "an array in a cell", text: "id\tbody\n1\t[{\"ms\":3},{\"ms\":4}]\n", request: request{values: "ms"}, want: "ms=3 4"},
		{name: "a request in a JSON string", text: `{"pod":"p","line":"` + requestLine + `"}`, request: request{"line.rt", "pod path"}, want: "line.rt/p//a=0.25"},
		{name: "pairs in JSON in JSON", text: `{"pod":"p","body":"{\"n\":2,\"msg\":\"took=3\"}"}`, request: request{"body.msg.took n", "pod"}, want: "body.msg.took/p=3; n/p=2"},
		{name: "pairs among words", text: "a 1 took: 5 ms\nb 2 took: 6 s\nc 3 was not timed\n", request: request{values: "2 took"}, want: "2=1 2 3; took=5 6000 ms missing:1"},
		{name: "a unit of its own", text: "id,msg\n1,n=2\n", request: request{values: "id n"}, opts: Options{Units: []table.NamedUnit{{Column: "n", Unit: table.Unit{Time: value.Second}}}}, want: "id=1; n=2 s"},
	} {
		if got := read(t, c.text, c.opts, c.request); !matches(got, c.want) {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

// The numbers beside an array are binary, and its cells may be entries of a dictionary.
func TestArraysInTheCellsOfParquet(t *testing.T) {
	type row struct {
		N    *int64 `parquet:"n"`
		Body string `parquet:"body,dict"`
	}
	const two = `{"a":[{"ms":3},{"ms":4}]}`
	tab, err := openTable(t, parquetOf(t, []row{{new(int64(7)), two}, {nil, two}, {new(int64(9)), `{"a":[{"ms":5}]}`}}), Options{})
	if err != nil {
		t.Fatal(err)
	}
	tab.Bind("body.a.ms")
	ms, _ := tab.Find("body.a.ms")
	var got []string
	err = tab.ScanInOrder([]table.Want{{Column: ms, As: table.AsNumber, Separable: true}, {Column: 0, As: table.AsNumber}}, func(b *table.Batch) error {
		for i := range b.Rows {
			n := fmt.Sprint(b.Vectors[1].Ints[i])
			if slices.Contains(b.Vectors[1].Nulls, uint32(i)) {
				n = "null"
			}
			got = append(got, fmt.Sprintf("%s/%s", b.Vectors[0].Cell(i), n))
		}
		return nil
	})
	if got, want := strings.Join(got, " "), "3/7 4/7 3/null 4/null 5/9"; got != want || err != nil {
		t.Errorf("got %s, %v; want %s", got, err, want)
	}
}

// wrappers put a text into the field f of a row that has a number too.
var wrappers = []func(text string) string{
	func(text string) string {
		quoted, _ := json.Marshal(text)
		return fmt.Sprintf(`{"n":1,"f":%s}`, quoted)
	},
	func(text string) string { return `1,"` + strings.ReplaceAll(text, `"`, `""`) + `"` },
}

func TestValuesComeBackFromRandomNestsOfFields(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 40 {
		payload := []string{"done v=%d k=x", `{"k":"x","v":%d}`, "done, v: %d"}[r.IntN(3)]
		depth, inCSV := 1+r.IntN(maxFieldDepth), r.IntN(2) == 0
		var text strings.Builder
		if inCSV {
			text.WriteString("n,f\n")
		}
		name := []string{"v", strings.Repeat("f.", depth) + "v"}[r.IntN(2)]
		var values []string
		missing := 0
		for i := range 200 {
			row := "nothing"
			if i == 0 || r.IntN(4) > 0 {
				v := r.IntN(1000)
				row, values = fmt.Sprintf(payload, v), append(values, fmt.Sprint(v))
			} else {
				missing++
			}
			for level := range depth {
				if inCSV && level == depth-1 {
					row = wrappers[1](row)
				} else {
					row = wrappers[0](row)
				}
			}
			text.WriteString(row + "\n")
		}
		want := fmt.Sprintf("%s=%s missing:%d", name, strings.Join(values, " "), missing)
		if inCSV && depth == 1 && name == "v" && payload[0] != '{' {
			want = fmt.Sprintf("v=%s\nnote: rows skipped for having no \"v\": %d", strings.Join(values, " "), missing)
		}
		if got := read(t, text.String(), Options{Threads: 3, chunkSize: 1 + r.IntN(2000)}, request{values: name}); got != want {
			t.Fatalf("%.200s\n got %.200s\nwant %.200s", text.String(), got, want)
		}
	}
}

func TestDescribeShowsWhatIsWithinFields(t *testing.T) {
	f, _ := openText(t, pairsInCSV, Options{})
	d, _, err := f.Describe()
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, c := range d.Columns {
		got = append(got, fmt.Sprint(c.Number, c.Names, c.Kind, " ", c.Within != "", c.Values))
	}
	want := "1 [id]number false [1 2 3]; 2 [host]text false [a b]; 3 [msg]text false [done took=5ms k=x started done took=1s k=y]; " +
		"0 [msg.took]duration true [5ms 1s]; 0 [msg.k]text true [x y]"
	if got := strings.Join(got, "; "); got != want {
		t.Errorf(" got %s\nwant %s", got, want)
	}
}
