package format

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

type measurement struct {
	Host  string    `parquet:"host,dict"`
	Count int64     `parquet:"count,delta,zstd"`
	Time  *float64  `parquet:"time,optional,snappy"`
	Small float32   `parquet:"small"`
	Price int64     `parquet:"price,decimal(2:18)"`
	Wide  [16]byte  `parquet:"wide,decimal(1:38)"`
	Size  uint32    `parquet:"size"`
	Wait  string    `parquet:"wait"`
	When  time.Time `parquet:"when,timestamp(millisecond)"`
	Tags  []int32   `parquet:"tags,list"`
	HTTP  struct {
		OK bool `parquet:"ok"`
	} `parquet:"http"`
}

func parquetOf[T any](t testing.TB, rows []T, options ...parquet.WriterOption) string {
	t.Helper()
	var b bytes.Buffer
	if err := parquet.Write(&b, rows, options...); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func measurements(t testing.TB) string {
	return parquetOf(t, []measurement{
		{Host: "web", Count: 1<<63 - 1, Time: new(1.5), Small: 0.1, Price: -5, Wide: [16]byte{7: 1}, Size: 1<<32 - 1, Wait: "1s", When: time.UnixMilli(1500), Tags: []int32{1, 2}},
		{Host: "db", Count: -2, Price: 1234, Wide: [16]byte(bytes.Repeat([]byte{0xff}, 16)), Wait: "2ms", When: time.UnixMilli(0)},
		{Host: "web", Count: 3, Time: new(2.0), Wait: "oops", When: time.UnixMilli(0), Tags: []int32{3}},
	}, parquet.MaxRowsPerRowGroup(2))
}

func TestParquet(t *testing.T) {
	file := measurements(t)
	long := parquetOf(t, []struct {
		N    int32
		Text string
	}{{Text: strings.Repeat("x", 1<<17)}}, parquet.SkipPageBounds("Text"))
	intervals := func(x [12]byte) string {
		return parquetOf(t, []struct {
			T [12]byte `parquet:"t,interval"`
		}{{x}})
	}
	for _, f := range []form{
		{text: file, opts: Options{SkipInvalid: true}, want: "count=9223372036854775807 -2 3; time=1.5 2 missing:1; small=0.1 0 0; price=-0.05 12.34 0; " +
			"wide=1.8446744073709553e+18 -0.1 0; size=4294967295 0 0; wait=1000 2 ms invalid:1\nnote: left out column \"tags\", which holds lists of numbers…"},
		{text: file, request: request{"time", "host http.ok"}, want: "time/db/false=missing:1; time/web/false=1.5 2"},
		{text: file, request: request{values: "size"}, opts: Options{NA: []string{"0"}}, want: "size=4294967295 missing:2"},
		{text: file, request: request{values: "wait"}, want: `error: row 3, column "wait": "oops" is not a number…`},
		{text: file, request: request{"tags", "host"}, want: "tags/web=1 2 3"},
		{text: file, request: request{values: "tags time"}, want: `error: column "tags" has many values in a row…`},
		{text: file, opts: Options{Memory: 10}, want: "error: its schema takes 1 MiB of memory: write the file in smaller parts"},
		{text: long, request: request{values: "Text"}, opts: Options{Memory: 1 << 16, MemoryFlag: func(int64) int64 { return 1 << 27 }},
			want: `error: column "Text": the text of a few rows takes 1 MiB of memory: give {Memory: 128MiB}, or…`},
		{text: long, opts: Options{Memory: 1 << 16}, want: "N=0\nnote: left out column \"Text\", which holds strings that were not looked at…"},
		{text: intervals([12]byte{4: 1, 8: 5}), want: "t=86400005 ms"},
		{text: intervals([12]byte{0: 2}), want: `error: row 1, column "t": "2 months 0ms" is not a number…`},
		{text: file, opts: Options{TempDir: filepath.Join(t.TempDir(), "absent")}, want: "error: making a temporary copy…"},
		{text: file[:len(file)-9], want: "error: does not end as Parquet does: it may be cut off"},
	} {
		if got := read(t, f.text, f.opts, f.request); !matches(got, f.want) {
			t.Errorf("%+v:\n got %s\nwant %s", f.request, got, f.want)
		}
	}
}

func TestParquetRows(t *testing.T) {
	tab, _ := openTable(t, measurements(t), Options{})
	var got []string
	for row, err := range tab.Rows() {
		got = append(got, fmt.Sprintf("%d %s %v", row.Line, bytes.Join(row.Fields, []byte("|")), err))
	}
	want := "1 web|9223372036854775807|1.5|0.1|-0.05|1844674407370955161.6|4294967295|1s|1970-01-01T00:00:01.5Z|1, 2|false <nil>\n" +
		"2 db|-2||0|12.34|-0.1|0|2ms|1970-01-01T00:00:00Z||false <nil>\n" +
		"3 web|3|2|0|0.00|0.0|0|oops|1970-01-01T00:00:00Z|3|false <nil>"
	if strings.Join(got, "\n") != want {
		t.Errorf("got %q", got)
	}
}

func TestParquetKeepsKeysWithValuesAcrossPages(t *testing.T) {
	type pair struct {
		K string
		V int32
	}
	var rows []pair
	text := []byte("K,V\n")
	for i := range 5000 {
		rows = append(rows, pair{strings.Repeat("k", 1+i%23), int32(i)})
		text = fmt.Appendf(text, "%s,%d\n", rows[i].K, i)
	}
	file := parquetOf(t, rows, parquet.PageBufferSize(300), parquet.MaxRowsPerRowGroup(2100))
	if got, want := read(t, file, Options{Threads: 3}, request{keys: "K"}), read(t, string(text), Options{}, request{keys: "K"}); got != want {
		t.Errorf("got %.200s\nwant %.200s", got, want)
	}
}

func TestParquetMatchesItsPublishedListing(t *testing.T) {
	dir := os.Getenv("SOFTHEAP_DATA")
	if dir == "" {
		t.Skip("SOFTHEAP_DATA is not set")
	}
	var results []string
	for _, name := range []string{"delta_binary_packed.parquet", "delta_binary_packed_expect.csv"} {
		content, err := os.ReadFile(filepath.Join(dir, "tables", name))
		if err != nil {
			t.Fatal(err)
		}
		results = append(results, read(t, string(content), Options{}, request{}))
	}
	if results[0] != results[1] || strings.Count(results[0], "=") != 66 {
		t.Errorf("got %.300s\nwant %.300s", results[0], results[1])
	}
}

// TestParquetOfOtherWriters has files from pyarrow, fastparquet, DuckDB and ClickHouse.
func TestParquetOfOtherWriters(t *testing.T) {
	for _, f := range []form{
		{text: "duration-ns", want: "took=100 200 300 400 ms"},
		{text: "duration-us", opts: Options{Unit: value.TimeUnit(time.Second)}, want: "took=0.1 0.2 0.3 0.4 s"},
		{text: "duration-us", opts: Options{NA: []string{"-1"}}, want: "took=100 200 300 400 ms"},
		{text: "fastparquet-timedelta", want: "took=1500 176400000 ms"},
		{text: "duration-lists", want: "took=1000 250 ms missing:1"},
		{text: "pandas-index", want: "v=1 2 4"},
		{text: "duckdb-v2-int32", want: "x=0 1 2 3 4 5 6 -2147483648 8 9 …"},
		{text: "rowgroups-lost", want: "error: the Parquet data is damaged or of an unknown kind: the footer counts…"},
		{text: "clickhouse-int128", want: `error: column "x": holds bytes of no stated type…`},
	} {
		content, err := os.ReadFile(filepath.Join("testdata", f.text+".parquet"))
		if err != nil {
			t.Fatal(err)
		}
		if got := read(t, string(content), f.opts, f.request); !matches(got, f.want) {
			t.Errorf("%s:\n got %s\nwant %s", f.text, got, f.want)
		}
	}
}

func TestParquetHandsOverTimesAndDictionaries(t *testing.T) {
	tab, _ := openTable(t, measurements(t), Options{Threads: 1})
	const host, when = 0, 8
	var got []string
	err := tab.Scan([]table.Want{{Column: host}, {Column: when, As: table.AsTime}}, func(b *table.Batch) error {
		got = append(got, fmt.Sprint(b.Vectors[0].Dictionary, b.Vectors[0].Codes, b.Vectors[1].Ints))
		return nil
	})
	if want := "[1 [0 1] [1500000000 0] 2 [0] [0]]"; fmt.Sprint(got) != want || err != nil || !tab.Columns()[when].Timestamp {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestParquetListsGiveARowForEachElement(t *testing.T) {
	type span struct {
		Op   string   `parquet:"op,dict"`
		Took []*int64 `parquet:"took,list"`
	}
	type trace struct {
		Host  string   `parquet:"host,dict"`
		Tags  []string `parquet:"tags,list"`
		Spans []span   `parquet:"spans,list"`
	}
	random := rand.New(rand.NewPCG(1, 2))
	traces := make([]trace, 600)
	flat := []byte("host,tags,spans.op,spans.took\n")
	for i := range traces {
		tr := trace{Host: fmt.Sprint("h", i%7), Tags: []string{"a", "b"}[:1+i%2], Spans: make([]span, random.IntN(4))}
		for j := range tr.Spans {
			s := span{Op: fmt.Sprint("op", random.IntN(3)), Took: make([]*int64, random.IntN(3)+5000*max(0, i-597))}
			for k := range s.Took {
				if random.IntN(9) > 0 {
					s.Took[k] = new(random.Int64N(1000))
				}
				flat = fmt.Appendf(flat, "%s,%q,%s,", tr.Host, strings.Join(tr.Tags, ", "), s.Op)
				if s.Took[k] != nil {
					flat = fmt.Append(flat, *s.Took[k])
				}
				flat = append(flat, '\n')
			}
			tr.Spans[j] = s
		}
		traces[i] = tr
	}
	file := parquetOf(t, traces, parquet.PageBufferSize(300), parquet.MaxRowsPerRowGroup(280))
	q := request{"spans.took", "host tags spans.op"}
	if got, want := read(t, file, Options{Threads: 2}, q), read(t, string(flat), Options{}, q); got != want || len(got) < 10_000 {
		t.Errorf("got %.200s\nwant %.200s", got, want)
	}
}

func TestParquetVectorsStayBinary(t *testing.T) {
	type row struct {
		Day   int32    `parquet:"day,date"`
		Stamp int64    `parquet:"stamp,timestamp(millisecond)"`
		Wide  [16]byte `parquet:"wide,decimal(0:38)"`
	}
	var rows []row
	var want []int64
	for _, year := range []int{1, 1699, 2025, 2260, 9999} {
		day := time.Date(year, 12, 31, 0, 0, 0, 0, time.UTC)
		rows = append(rows, row{int32(day.Unix() / 86400), day.UnixMilli(), [16]byte{0: byte(year / 9999), 15: 7}})
		want = append(want, value.Instant(day))
	}
	tab, _ := openTable(t, parquetOf(t, rows, parquet.MaxRowsPerRowGroup(2)), Options{Threads: 1})
	var days, stamps []int64
	var last []float64
	err := tab.Scan([]table.Want{{Column: 0, As: table.AsTime}, {Column: 1, As: table.AsTime}, {Column: 2, As: table.AsNumber}}, func(b *table.Batch) error {
		days, stamps, last = append(days, b.Vectors[0].Ints...), append(stamps, b.Vectors[1].Ints...), b.Vectors[2].Floats
		return nil
	})
	if err != nil || !slices.Equal(days, want) || !slices.Equal(stamps, want) || !slices.Equal(last, []float64{math.Pow(2, 120)}) {
		t.Errorf("got %v, %v and %v, %v; want %v", days, stamps, last, err, want)
	}
}

func TestPartsOfParquetGiveEachRowOnce(t *testing.T) {
	rows := make([]struct{ N int64 }, 1000)
	var want, got []int64
	for i := range rows {
		rows[i].N = int64(i)
		want = append(want, int64(i))
	}
	file := parquetOf(t, rows, parquet.MaxRowsPerRowGroup(100))
	for from := int64(0); from < int64(len(file)); from += 2000 {
		tab, err := openFile(t, file, Options{}).Table()
		if err != nil || !tab.Divisible() || tab.ReadPart(from, from+2000) != nil {
			t.Fatal("cannot divide: ", err)
		}
		err = tab.ScanInOrder([]table.Want{{As: table.AsNumber}}, func(b *table.Batch) error {
			if first := b.Vectors[0].Ints[0]; b.FirstRow != first {
				t.Errorf("row %d is numbered %d", first, b.FirstRow)
			}
			got = append(got, b.Vectors[0].Ints...)
			return nil
		})
		if err != nil || from == 0 && len(got) == len(want) {
			t.Fatalf("from %d: %d rows, %v", from, len(got), err)
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}
