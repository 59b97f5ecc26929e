package logs

import (
	"math/rand/v2"
	"runtime/debug"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/format/textscan"
)

// pieces are what the parsers look for, to be put where they do not belong.
var pieces = []string{
	" ", "\t", "[", "]", "(", ")", "{", "}", `"`, "'", ":", "=", "==>", "/", ",", ".", "5", "\x1b[1m", "\x1b", "：", "秒", "#", "\n",
	" took ", " time 3 ", " 2 Seconds", " 1 Minute 2 [s]", "took=1  MB/s", "took=[2s]", " [+0200]", ` {"a":[{"took":1},{}]}`, `,"attrs":{"a":"b"}`, " GET /a?b ",
}

// Fuzzing finds whole lines of a format slowly, so this damages lines that are sound.
func TestDamagedLines(t *testing.T) {
	var sound []string
	for _, k := range catalog {
		sound = append(sound, k.samples[0].text)
	}
	for _, payload := range payloadWriters {
		sound = append(sound, payload.write(entry{"/a", 7}), "", "x")
	}
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 5))
		line, wrap := sound[rng.IntN(len(sound))], envelopeWriters[rng.IntN(len(envelopeWriters))].wrap
		if rng.IntN(2) == 0 {
			line = strings.Join(wrap(rng, line), "\n")
		}
		text := line + "\n"
		for range 2 {
			damaged := line
			for range 1 + rng.IntN(4) {
				at := rng.IntN(len(damaged) + 1)
				damaged = damaged[:at] + pieces[rng.IntN(len(pieces))] + damaged[min(len(damaged), at+[]int{0, 1, 1000}[rng.IntN(3)]):]
			}
			text += damaged + "\n"
		}
		readEveryWay(t, text, Options{Pairs: seed%2 == 0})
	}
}

func readEveryWay(t *testing.T, text string, opts Options) {
	t.Helper()
	defer func() {
		if p := recover(); p != nil {
			t.Errorf("%q: %v\n%s", text, p, debug.Stack())
		}
	}()
	l := Detect([]byte(text), opts)
	if l == nil {
		return
	}
	for _, name := range []string{"took", "a.took", "status", "秒"} {
		l.AddKey(name, []byte(text), []byte(text))
		readRows(t, l, text, 100, name, "duration")
	}
	for column := range l.Columns {
		if lists := l.ListsOf(column, true); lists != nil {
			var rows textscan.Rows
			splitter := l.Lenient().ForElements(lists).NewSplitter([]int{column, 0})
			for pos := 0; pos < len(text); {
				rows.Reset([]byte(text), 2)
				pos, _ = splitter.Split(&rows, pos)
			}
		}
	}
}
