package logs

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/format/textscan"
)

// entry is what a program logs of one request.
type entry struct {
	path string
	ms   int
}

// payloadWriters write an entry as lines, and name the column of its duration.
var payloadWriters = []struct {
	name, column, unit string
	write              func(e entry) string
}{
	{"JSON", "ms", "", func(e entry) string { return fmt.Sprintf(`{"msg":"a \"b\" ms=1","path":%q,"ms":%d}`, e.path, e.ms) }},
	{"JSON after a message", "t.ms", "", func(e entry) string { return fmt.Sprintf(`Served it {"path": %q, "t": {"ms": %d}}`, e.path, e.ms) }},
	{"pairs", "ms", "", func(e entry) string { return fmt.Sprintf(`at=done path=%s ms=%d`, e.path, e.ms) }},
	{"keys of several words", "Total Time", "", func(e entry) string { return fmt.Sprintf("path: %s, Wait Time: 1, Total Time: %d", e.path, e.ms) }},
	{"prose", "took", " ms", func(e entry) string { return fmt.Sprintf("GET %s took %d ms", e.path, e.ms) }},
	{"access log", "rt", "", func(e entry) string {
		return strings.Replace(combinedLine, "/cart", e.path, 1) + fmt.Sprintf(" rt=%d", e.ms)
	}},
	{"Envoy", "duration", " ms", func(e entry) string {
		return strings.NewReplacer("/cart", e.path, " 31 ", fmt.Sprintf(" %d ", e.ms)).Replace(envoyLine + envoyRest)
	}},
	{"Gin", "duration", "ms", func(e entry) string {
		return fmt.Sprintf(`[GIN] 2025/03/14 - 10:00:00 | 200 | %9dms |   192.0.2.1 | GET      %q`, e.ms, e.path)
	}},
	{"Rails", "duration", " ms", func(e entry) string {
		return fmt.Sprintf("Started GET %q for ::1 at 2025-03-14 10:00:00 +0000\nProcessing by A#b as HTML\nCompleted 200 OK in %dms", e.path, e.ms)
	}},
	{"MySQL", "Query_time", " s", func(e entry) string {
		return fmt.Sprintf("# Time: 2025-03-14T10:00:00Z\n# User@Host: a[a] @ h []\n# Query_time: %d  path: %s\nSET timestamp=1;\nDO\n1;", e.ms, e.path)
	}},
}

// envelopeWriters wrap a line, perhaps in several. One of their cells is told.
var envelopeWriters = []struct {
	name, cell string
	wrap       func(rng *rand.Rand, line string) []string
}{
	{"CRI", "2025-03-14T10:00:01.5Z", func(rng *rand.Rand, line string) []string {
		return inParts(rng, line, func(part string, last bool) string {
			return "2025-03-14T10:00:01.5Z stdout " + map[bool]string{false: "P ", true: "F "}[last] + part
		})
	}},
	{"Docker", "2025-03-14T10:00:02Z", func(rng *rand.Rand, line string) []string {
		return inParts(rng, line, func(part string, last bool) string {
			quoted, _ := json.Marshal(part + map[bool]string{true: "\n"}[last])
			return `{"log":` + string(quoted) + `,"stream":"stderr","time":"2025-03-14T10:00:02Z"}`
		})
	}},
	{"kubectl --prefix", "web-7d4", prefixed("[pod/web-7d4/app] ")},
	{"kubectl --timestamps", "2025-03-14T10:00:03.25+01:00", prefixed("2025-03-14T10:00:03.25+01:00 ")},
	{"compose", "web-1", prefixed("web-1  | ")},
	{"compose in colour", "db_1", prefixed("\x1b[36mdb_1  |\x1b[0m ")},
	{"journal", "Mar 14 10:00:04", prefixed("Mar 14 10:00:04 web1 shop[812]: ")},
	{"RFC 5424", "web2", prefixed("<134>1 2025-03-14T10:00:05Z web2 shop 812 - - ")},
	{"stamp and level", "2025-03-14 10:00:06,120 CET", prefixed("2025-03-14 10:00:06,120 CET INFO ")},
	{"level and stamp", "2025/03/14 10:00:07 +03", prefixed("[WARN] [2025/03/14 10:00:07 +03] ")},
	{"stamp, thread and logger", "com.shop.Cart", prefixed("10:00:08.120 [main] DEBUG com.shop.Cart - ")},
	{"Ruby", "2025-03-14T10:00:09.120000", prefixed("I, [2025-03-14T10:00:09.120000 #41]  INFO -- : ")},
	{"Prow", "Mar 14 10:00:11.120", prefixed("W0314 10:00:11.120] ")},
	{"Tornado", "20250314 10:00:12", prefixed("[I 250314 10:00:12 web:41] ")},
	{"klog", "Mar 14 10:00:10.120000", prefixed("I0314 10:00:10.120000       1 server.go:41] ")},
}

func prefixed(prefix string) func(*rand.Rand, string) []string {
	return func(_ *rand.Rand, line string) []string { return []string{prefix + line} }
}

func inParts(rng *rand.Rand, line string, write func(part string, last bool) string) (parts []string) {
	for len(line) > 1 && rng.IntN(4) == 0 {
		n := 1 + rng.IntN(len(line)-1)
		parts, line = append(parts, write(line[:n], false)), line[n:]
	}
	return append(parts, write(line, true))
}

func TestRandomStacksOfEnvelopes(t *testing.T) {
	for seed := range uint64(250) {
		rng := rand.New(rand.NewPCG(seed, 23))
		payload := payloadWriters[int(seed)%len(payloadWriters)]
		var entries []entry
		var lines []string
		for range 40 {
			e := entry{fmt.Sprintf("/p%d", rng.IntN(1000)), rng.IntN(100000)}
			entries, lines = append(entries, e), append(lines, strings.Split(payload.write(e), "\n")...)
		}
		stack := rng.Perm(len(envelopeWriters))[:1+rng.IntN(3)]
		story := fmt.Sprintf("seed %d: %s", seed, payload.name)
		for _, i := range stack {
			var wrapped []string
			for _, line := range lines {
				wrapped = append(wrapped, envelopeWriters[i].wrap(rng, line)...)
			}
			lines, story = wrapped, story+" in "+envelopeWriters[i].name
		}
		text := strings.Join(lines, "\n") + "\n"

		l := Detect([]byte(text), defaults)
		if l == nil {
			t.Errorf("%s: no log is found", story)
			continue
		}
		rows, syntax := readRows(t, l, text, 200+rng.IntN(8000), payload.column)
		if len(rows) != len(entries) || syntax.Notes() != nil {
			t.Errorf("%s: %d rows in %q, and the notes %q", story, len(rows), l.Layers(), syntax.Notes())
			continue
		}
		for i, e := range entries {
			if rows[i]["path"] != e.path || rows[i][payload.column] != fmt.Sprint(e.ms, payload.unit) {
				t.Errorf("%s: %v is read as %q in %q", story, e, rows[i], l.Layers())
				break
			}
		}
		for _, i := range stack {
			if cell := envelopeWriters[i].cell; !hasCell(rows[0], cell) {
				t.Errorf("%s: no column has %q in %q", story, cell, l.Layers())
			}
		}
		if syntax.Divisible() {
			checkParts(t, story, l, text, rng.IntN(len(text)), payload.column, len(entries))
		}
	}
}

func hasCell(row map[string]string, want string) bool {
	for _, cell := range row {
		if cell == want {
			return true
		}
	}
	return false
}

// checkParts cuts a text at the row that follows an offset, and reads both parts.
func checkParts(t *testing.T, story string, l *Layout, text string, offset int, column string, rows int) {
	t.Helper()
	cut := offset + strings.IndexByte(text[offset:], '\n') + 1
	next, found := l.Lenient().NextRow([]byte(text[cut:]))
	if !found {
		return
	}
	for _, part := range []string{text[:cut+next], text[cut+next:]} {
		read, syntax := readRows(t, l, part, 1<<20, column)
		if rows -= len(read); syntax.Notes() != nil {
			t.Errorf("%s: a part has the notes %q", story, syntax.Notes())
		}
	}
	if rows != 0 {
		t.Errorf("%s: the parts lack %d rows", story, rows)
	}
}

// column reads a text, and returns one column's cells, or the faults in their place.
func column(t *testing.T, text, name string, chunkSize int) (cells, notes []string) {
	t.Helper()
	l := Detect([]byte(text), defaults)
	if l == nil {
		t.Fatalf("no log is found in %q", text)
	}
	rows, syntax := readRows(t, l, text, chunkSize, name)
	for _, row := range rows {
		cells = append(cells, row[name]+row["fault"])
	}
	return cells, syntax.Notes()
}

func TestPartialLines(t *testing.T) {
	const out, err = "2025-03-14T10:00:00Z stdout ", "2025-03-14T10:00:00Z stderr "
	text := strings.Join([]string{
		out + `P {"ms":1`, err + `P {"ms":2`, err + `F 3}`, err + `F {"ms":oops}`, out + `F 4}`, out + `F {"ms":5}`, out + `F {"ms":`, out + `P {"ms":6`,
	}, "\n") + "\n"
	want := []string{"23", `the JSON has "oops" where it should have a value`, "14", "5", "the JSON is cut off"}
	for chunkSize := 40; chunkSize < 400; chunkSize += 20 {
		cells, notes := column(t, text, "ms", chunkSize)
		if !slices.Equal(cells, want) || !slices.Equal(notes, []string{"partial lines skipped because their end is missing, or is over 512 KiB later: 1"}) {
			t.Errorf("in chunks of %d: the cells are %q, and the notes %q", chunkSize, cells, notes)
		}
	}
}

// JSON's own columns take a short cut, which must give what all the columns do.
func TestPodLinesAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	var text []byte
	for i := range 2000 {
		prefix := fmt.Sprintf("2025-03-14T10:00:00.%dZ %s ", rng.IntN(200), []string{"stdout", "stderr"}[rng.IntN(2)])
		lines := []string{"F plain text", `F {"ms":oops}`, `F done {"ms":%d}`, "P {\"ms\":\n" + prefix + "F %d}", `F {"s":"a\"b","ms":%d}`}
		text = append(text, strings.ReplaceAll(prefix+lines[min(rng.IntN(20), len(lines)-1)], "%d", fmt.Sprint(i))+"\n"...)
	}
	l := Detect(text, defaults)
	read := func(columns ...int) (cells, notes []string) {
		syntax := l.Syntax(nil, columns[:1])
		splitter := syntax.NewSplitter(columns)
		var b textscan.Rows
		for pos := 0; pos < len(text); {
			b.Reset(slices.Clip(text), len(columns))
			pos, _ = splitter.Split(&b, pos)
			for row, start := range b.Starts {
				cells = append(cells, fmt.Sprintf("%d %s %s", start, b.Columns[0][row].Of(b.Text), b.Columns[1][row].Of(b.Text)))
			}
		}
		return cells, syntax.Notes()
	}
	alone, aloneNotes := read(l.find("ms"), l.find("s"))
	all, allNotes := read(l.find("ms"), l.find("s"), l.find("stream"))
	wantNotes := []string{fmt.Sprint("lines skipped as not JSON: ", bytes.Count(text, []byte("plain")))}
	if len(all) < 1700 || !slices.Equal(alone, all) || !slices.Equal(aloneNotes, wantNotes) || !slices.Equal(allNotes, wantNotes) {
		t.Errorf("%d rows and %q alone, and %d and %q with the others", len(alone), aloneNotes, len(all), allNotes)
	}
}

func TestEnvelopesHaveALimit(t *testing.T) {
	l := Detect([]byte(strings.Repeat("[pod/a/b] ", 1000)+"ms=1\n"), defaults)
	if len(l.Layers()) != maxEnvelopes || l.find("ms") < 0 {
		t.Errorf("the layers are %q", l.Layers())
	}
}

func TestStampsKeepTheirZones(t *testing.T) {
	for _, stamp := range []string{
		"2025-03-14T10:00:00Z", "2025-03-14 10:00:00.120 +03", "2025-03-14 10:00:00 PDT", "2025-03-14 10:00:00,120-0500", "2025-03-14 10:00:00 UTC+01:00",
		"2025-03-14 10:00:00.12 +0100 CET", "14/Mar/2025 10:00:00", "14-Mar-2025 10:00:00.120", "Fri Mar 14 10:00:00 CET 2025", "Fri, 14 Mar 2025 10:00:00 GMT",
		"Mar  4 10:00:00", "Mar 14, 2025 9:00:00 AM", "3/14/2025 10:00:00 PM", "14.03.2025 10:00:00:120", "25/03/14 10:00:00", "10:00:00.120",
		"14-Mar-2025 10:00:00 Europe/Berlin", "2025-03-14 10:00:00 GMT+2", "2025-03-14 10:00:00 +5:30", "Fri Mar 14 10:00:00 2025 +0200", "2025-03-14 10:00:00 TRT",
	} {
		for _, line := range []string{"%s INFO took=5", "[%s] GET took=5", "INFO shop %s took=5", "a b c d e took=5 at %s.", "WARN|%s|API took=5"} {
			if cells, _ := column(t, fmt.Sprintf(line+"\n", stamp), "time", 1000); !slices.Equal(cells, []string{stamp}) {
				t.Errorf("the time of %q is %q", fmt.Sprintf(line, stamp), cells)
			}
		}
	}
}

// A text that grows cannot be searched ahead.
func TestALatePairNamedDurationIsRefused(t *testing.T) {
	const first = "10:00:00 INFO took 5ms\n"
	_, syntax := readRows(t, Detect([]byte(first), defaults), first+"10:00:01 INFO duration=9s\n", 1000, "duration")
	if syntax.Err() == nil {
		t.Error("the pair is passed over")
	}
}

func TestZonesSetApart(t *testing.T) {
	const stamp = "2025-03-14 10:00:00"
	for line, want := range map[string]string{
		"[%s] [+0200] took=5": " +0200", "%s (CET) INFO took=5": " CET", "[%s] +02:00 took=5": " +02:00", "a b c d e [%s][UTC+2] took=5": " UTC+2",
		"[%s] [INFO] took=5": "", "[%s] -1200 took=5": "", "[%s] [-1] took=5": "",
	} {
		if cells, _ := column(t, fmt.Sprintf(line+"\n", stamp), "time", 1000); !slices.Equal(cells, []string{stamp + want}) {
			t.Errorf("the time of %q is %q", line, cells)
		}
	}
}

func TestDurationsOfSeveralWords(t *testing.T) {
	for text, want := range map[string]string{
		"1 min 30 s": "1 min 30 s", "1m 30s": "1m 30s", "2 s 150 ms": "2 s 150 ms", "1 hour, 2 minutes and 3 seconds": "1 hour, 2 minutes and 3 seconds",
		"1.5s 150ms": "1.5s", "2s 1500ms": "2s", "2 s, 150 ms in the database": "2 s", "5 min 200 OK": "5 min", "5ms 1s": "5ms",
	} {
		for _, line := range []string{"10:00:00 INFO job took %s\n", "10:00:00 INFO job took: %s\n", "10:00:00 INFO job took=%s n=1\n"} {
			if cells, _ := column(t, fmt.Sprintf(line, text), "took", 1000); !slices.Equal(cells, []string{want}) {
				t.Errorf("%q took %q", fmt.Sprintf(line, text), cells)
			}
		}
	}
}

func TestRailsRequestsThatOverlap(t *testing.T) {
	request := func(tag, path string) string {
		return tag + `Started GET "` + path + "\" for ::1 at 2025-03-14 10:00:00 +0000\n" + tag + "Processing by A#b as HTML\n"
	}
	const done = "Completed 200 OK in 5ms\n"
	text := request("[x] ", "/a") + request("[y] ", "/b") + "[x] " + done + "[y] " + done +
		request("", "/c") + request("", "/d") + done + request("", "/e") + done + done + request("", "/f") + done
	if cells, _ := column(t, text, "path", 100); !slices.Equal(cells, []string{"/a", "/b", "", "", "", "/f"}) {
		t.Errorf("the paths are %q", cells)
	}
}
