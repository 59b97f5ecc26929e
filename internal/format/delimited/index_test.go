package delimited

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/kernel/cpupath"
)

func TestPathsMakeTheSameIndex(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for range 2000 {
		var b strings.Builder
		w := csv.NewWriter(&b)
		for range 1 + r.IntN(200) {
			_ = w.Write([]string{"a,", `"`, "b\nc", "d"}[r.IntN(3):])
		}
		w.Flush()
		text := []byte(b.String())
		text[r.IntN(len(text))] = `"x,`[r.IntN(3)]
		var want string
		for path := range cpupath.Each() {
			x := newIndex(&Dialect{delimiter: ',', quotes: true})
			x.indexStorage = new(indexStorage)
			x.build(text, 0)
			got := fmt.Sprint(x.lineEnds, x.delimiters, x.hasQuotes, x.hasDoubled, x.stopped)
			if path == cpupath.Plain {
				want = got
			}
			if got != want {
				t.Fatalf("%q:\nplain %s\n%v %s", text, want, path, got)
			}
		}
	}
}

// A row that the index does not reach is read correctly all the same, but slowly.
func TestIndexReachesOrdinaryRows(t *testing.T) {
	for _, row := range []string{"\"a,b\",1\n", "\"a\",\"1\"\r\n", "\"a \"\"b\"\"\",1\n", "\"a\nb\",\"\"\n"} {
		x := newIndex(&Dialect{delimiter: ',', quotes: true})
		x.indexStorage = new(indexStorage)
		for range 2 { // the first may only learn that there are CRs
			x.build([]byte(strings.Repeat(row, 100)), 0)
		}
		if len(x.lineEnds) != 100 || len(x.delimiters) != 101 {
			t.Errorf("%q: %d line ends and %d delimiters in 100 rows", row, len(x.lineEnds), len(x.delimiters)-1)
		}
	}
}
