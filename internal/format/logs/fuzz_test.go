package logs

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/value"
)

// splitAll returns the cells of some columns by the offset of their row. It fails
// if one lies outside its line.
func splitAll(t testing.TB, l *Layout, text []byte, columns []int) map[uint32][]string {
	t.Helper()
	rows, splitter := map[uint32][]string{}, l.Lenient().NewSplitter(columns)
	var b textscan.Rows
	for pos := 0; pos < len(text); {
		b.Reset(text, len(columns))
		pos, _ = splitter.Split(&b, pos)
		for row, start := range b.Starts {
			for _, column := range b.Columns {
				cell := column[row]
				end := indexFrom(text, int(start), '\n')
				inText := cell.End > 0 && int(cell.Start) < len(text) // rewritten cells follow it
				if cell.Start > cell.End || inText && (cell.Start < start || int(cell.End) > end) {
					t.Fatalf("cell %v lies outside the line from %d to %d", cell, start, end)
				}
				rows[start] = append(rows[start], string(cell.Of(b.Text)))
			}
		}
	}
	return rows
}

// checkLayout holds a scan of each column alone, which takes the short cuts,
// against one of all columns, and the keys against what discovery finds.
func checkLayout(t testing.TB, l *Layout, text []byte) {
	t.Helper()
	var columns []int
	for i := range min(len(l.Columns), 60) {
		columns = append(columns, i)
	}
	all := splitAll(t, l, text, columns)
	for _, i := range columns {
		alone := splitAll(t, l, text, []int{i})
		if len(alone) != len(all) {
			t.Fatalf("column %s has %d rows alone, and %d with the others", l.Columns[i].Name, len(alone), len(all))
		}
		for start, cells := range alone {
			if cells[0] != all[start][i] {
				t.Fatalf("column %s is %q alone, and %q with the others", l.Columns[i].Name, cells[0], all[start][i])
			}
		}
	}
	r := newRecord(l.format, l.envelopes, l.opts)
	r.restart(text)
	r.discovering = true
	for pos := 0; pos < len(text); {
		next, err := r.read(text, pos)
		for _, i := range columns {
			at := slices.Index(r.keys, l.Columns[i].key)
			if _, fallsBack := textFallbacks[l.Columns[i].key.name]; err != nil || at < 0 || fallsBack {
				continue
			}
			discovered, found := r.values[at], all[uint32(pos)][i]
			name := l.Columns[i].key.name
			// Discovery lists a key of several words only before a number, and also by its last word.
			ofWords := strings.Contains(name, " ") || r.wholeKeys[name] || r.longerKeys[name] != nil
			if string(discovered.Of(r.out)) != found && !hasUnusualUnit(r, discovered) && !r.timesRequests && !ofWords {
				t.Fatalf("key %s is discovered as %q, and found as %q", l.Columns[i].Name, discovered.Of(r.out), found)
			}
		}
		pos = next
	}
}

// hasUnusualUnit reports whether a scan rewrites a value, which discovery does not.
func hasUnusualUnit(r *record, v value.Span) bool {
	return int(v.End) <= len(r.text) && (r.withUnit(v, "") != v || r.respelled(v) != v)
}

// fuzzFormats reads any text in each of the formats, whatever Detect makes of it.
func fuzzFormats(f *testing.F, formats []*format, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, s string) {
		text := slices.Clip([]byte(s + "\n"))
		for _, format := range formats {
			checkLayout(t, readSample(format, nil, text, Options{}).layOut(), text)
		}
		if l := Detect(text, Options{Comment: "#"}); l != nil {
			checkLayout(t, l, text)
		}
	})
}

const request = `192.0.2.1 - - [01/Jan/2025:00:00:00 +0000] "GET /a?x=1 HTTP/1.1" 200 5 "-" "Agent/1 (X11; Linux)"`

func FuzzAccess(f *testing.F) {
	fuzzFormats(f, []*format{&accessLog}, request+" rt=0.5 urt=\"0.1, 0.2\" 1, 2 : 3", "a, "+request+"\r\n"+`[2025-01-01T00:00:00Z] "\"" 400 - 1 "a\\" "b"`)
}

func FuzzHAProxy(f *testing.F) {
	fuzzFormats(f, []*format{&haproxyHTTP, &haproxyTCP},
		`h[7]: ::1:4 [01/Jan/2025:00:00:00.000] fe be/s 0/0/-1/1/+2 200 3 - - ---- 1/1/0/0/0 0/0 {a b} {} "GET /a?b HTTP/1.1"`,
		`1.2.3.4:5 [01/Jan/2025:00:00:00.000] fe be/s 0/0/7 212 -- 0/0/0/0/3 0/0`)
}

func FuzzBalancers(f *testing.F) {
	fuzzFormats(f, []*format{Named("alb").format(), Named("elb").format(), Named("nlb").format()},
		`h2 2025-01-01T00:00:00Z app/a 1:2 - -1 -1 -1 503 - 1 2 "GET http://h/a?b HTTP/1.1" "c" -`,
		`2025-01-01T00:00:00Z lb 1:2 3:4 0.1 0.2 0.3 - - 1 2 "- - - "`, `tls 2.0 2025-01-01T00:00:00 net/a b 1:2 3:4 5 - 98 246 -`)
}

func FuzzPairs(f *testing.F) {
	fuzzFormats(f, []*format{&logfmt, &freeText},
		`at=info msg="a=1 \" b=2" b=3 a_long_long_key=4 ms path=/a?b=5`, "2025-01-01 00:00:00,1 {a=1, b: 2 ms} (c='d e'),f=1,000.5.\ntime=1 s")
}

func FuzzLTSV(f *testing.F) { fuzzFormats(f, []*format{&ltsv}, "time:[a b]\tx:1\ty:\nx:2") }

func FuzzBenchmarks(f *testing.F) {
	fuzzFormats(f, []*format{&goBenchmarks}, "goos: x\nBenchmarkA-2 \t 10\t 5.5 ns/op\t 3 MB/s\nBenchmarkB 1 2 x")
}

func FuzzDirectives(f *testing.F) {
	fuzzFormats(f, []*format{&w3c, &zeek}, "#Fields: a b\n1 \"2 3\"\n#Fields: b\n4", "#fields\ta\tb\n\t\"x\"")
}

func FuzzTables(f *testing.F) {
	fuzzFormats(f, []*format{&repeatedTables}, "Linux 6 (h) 1\n\navg-cpu: a b\n1 2\n\n01:00:00 PM x y\n01:00:01 PM 1 c d\nAverage: 1 c", "top - 1\n\n#  a b\n1 2")
}

func fuzzDescriptions(f *testing.F, compile func(string) (*Description, error)) {
	f.Fuzz(func(t *testing.T, description, s string) {
		if d, err := compile(description); err == nil {
			checkLayout(t, d.Detect([]byte(s+"\n"), Options{}), slices.Clip([]byte(s+"\n")))
		}
	})
}

func FuzzLogFormat(f *testing.F) {
	f.Add(`log_format a '$remote_addr - $remote_user [$time_local] "$request" ' '$status $bytes_sent "$a" "${b}"';`, request)
	f.Add(`LogFormat "%h %l %u %t \"%r\" %>s %b \"%{a}i\" \"%{b}i\"" x`, request)
	f.Add(`%U%q,%{%d %H}t %D`, "/a?b,1 2 3")
	fuzzDescriptions(f, CompileLogFormat)
}

func FuzzPattern(f *testing.F) {
	f.Add(`(?P<a>\d+)|(?P<a>x)(?P<b>y)?`, "1\nx\nz")
	fuzzDescriptions(f, CompilePattern)
}

// Windows end anywhere in a line, and one line may be longer than a window.
func TestLinesOfEveryLength(t *testing.T) {
	var text bytes.Buffer
	var paths []string
	for _, n := range append(slices.Repeat([]int{1, 50, 63, 64, 65, 130, 7}, 60), window, 3*window, 2) {
		path := "/" + strings.Repeat("p", n)
		paths = append(paths, path)
		fmt.Fprintf(&text, "%s rt=%d\n", strings.Replace(request, "/a", path, 1), n)
	}
	l := Detect(text.Bytes(), Options{})
	rows := splitAll(t, l, text.Bytes(), []int{l.find("path"), l.find("query"), l.find("rt")})
	pos := 0
	for _, path := range paths {
		if got, want := rows[uint32(pos)], []string{path, "x=1", fmt.Sprint(len(path) - 1)}; !slices.Equal(got, want) {
			t.Fatalf("at %d: got %.20q, want %.20q", pos, got, want)
		}
		pos = indexFrom(text.Bytes(), pos, '\n') + 1
	}
}

// A line that nearly fits a format of many free variables must not take long.
func TestMatchingGivesUp(t *testing.T) {
	d, err := CompileLogFormat(strings.Repeat("$a ", 30) + "$status")
	if err != nil {
		t.Fatal(err)
	}
	if rows := splitAll(t, d.Detect(nil, Options{}), []byte(strings.Repeat("x ", 100)+"x\n"), []int{0}); len(rows) > 0 {
		t.Errorf("matched %v", rows)
	}
}

func BenchmarkSplit(b *testing.B) {
	pattern, _ := CompilePattern(`"GET (?P<path>\S+).* rt=(?P<rt>\S+)`)
	logFormat, _ := CompileLogFormat(`$remote_addr - $remote_user [$time_local] "$request" $status $bytes_sent "$http_referer" "$http_user_agent" rt=$rt`)
	for _, c := range []struct {
		name, line string
		told       *Description
	}{
		{name: "access", line: request + " rt=12.5"},
		{name: "logfmt", line: `time=2025-01-01T00:00:00Z level=info msg="request done" method=GET path=/api/v1/item status=200 bytes=512 rt=12.5`},
		{name: "pod", line: `2025-01-01T00:00:00.000Z stdout F {"time":"2025-01-01T00:00:00.000Z","host":"web-7","path":"/api/v1/item12","status":200,"rt":12.5,"bytes":51234,"uid":"u123456","agent":"Mozilla/5.0 (X11, Linux) b7"}`},
		{name: "text", line: `2025-01-01 00:00:00,000 INFO shop.cart: request done, method=GET path=/api/v1/item status=200 rt=12.5`},
		{name: "log-format", line: request + " rt=12.5", told: logFormat},
		{name: "pattern", line: request + " rt=12.5", told: pattern},
	} {
		b.Run("format="+c.name, func(b *testing.B) {
			text := bytes.Repeat([]byte(c.line+"\n"), 2000)
			l := Detect(text, Options{})
			if c.told != nil {
				l = c.told.Detect(text, Options{})
			}
			splitter := l.Lenient().NewSplitter([]int{l.find("rt"), l.find("path")})
			var rows textscan.Rows
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				rows.Reset(text, 2)
				splitter.Split(&rows, 0)
			}
		})
	}
}
