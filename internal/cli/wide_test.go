package cli

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

// wideTable returns the same small integers as Parquet, in several row groups, and as CSV.
func wideTable(t *testing.T, columns, rows int) (asParquet, asCSV string) {
	t.Helper()
	fields := parquet.Group{}
	var names []string
	for i := range columns {
		names = append(names, fmt.Sprintf("c%05d", i))
		fields[names[i]] = parquet.Int(64)
	}
	var file bytes.Buffer
	w := parquet.NewWriter(&file, parquet.NewSchema("wide", fields), parquet.MaxRowsPerRowGroup(16), parquet.PageBufferSize(256))
	lines := []string{strings.Join(names, ",")}
	random := rand.New(rand.NewPCG(1, 2))
	for range rows {
		var row parquet.Row
		var cells []string
		for i := range columns {
			x := random.Int64N(7)
			row = append(row, parquet.Int64Value(x).Level(0, 0, i))
			cells = append(cells, fmt.Sprint(x))
		}
		lines = append(lines, strings.Join(cells, ","))
		if _, err := w.WriteRows([]parquet.Row{row}); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return file.String(), strings.Join(lines, "\n") + "\n"
}

// Wide Parquet is read a few hundred columns at a time.
func TestWideParquetAgreesWithCSV(t *testing.T) {
	asParquet, asCSV := wideTable(t, 600, 40)
	for _, line := range []string{
		"top -c c00300 -k 9",
		"top -c c00599 -k 50 --smallest --where 'c00001 > 2' --let sum=c00002+c00500",
		"top -c 1 -k 0",
		"columns",
	} {
		args := shellWords(line + " -o csv")
		got, want := runCommand(t, asParquet, args...), runCommand(t, asCSV, args...)
		if got.code != exitOK || got.stdout != want.stdout {
			t.Errorf("%s: code %d, %s\n got %.2000s\nwant %.2000s", line, got.code, got.stderr, got.stdout, want.stdout)
		}
	}
}

func TestBothRunsOfAComparisonHaveTheSameLimits(t *testing.T) {
	t.Chdir(t.TempDir())
	row := strings.Repeat("1,", 15000) + "1\n"
	if err := os.WriteFile("wide", []byte(row+row), 0o600); err != nil {
		t.Fatal(err)
	}
	if got := runCommand(t, "", "compare", "wide", "wide", "-c", "9"); got.code != exitOK {
		t.Errorf("code %d, %s", got.code, got.stderr)
	}
}

func TestALongKeyOfSeveralCellsIsRefusedWithAdvice(t *testing.T) {
	table := "a,b,c,d,e,v\n" + strings.Repeat(strings.Repeat("x", 250<<10)+",", 5) + "1\n"
	const line = "quantile --header yes -c v --by a,b,c,d,e"
	if got := runCommand(t, table, shellWords(line)...); got.code != exitFailure || !strings.Contains(got.stderr, "give --memory 96MiB") {
		t.Errorf("code %d, %s", got.code, got.stderr)
	}
	if got := runCommand(t, table, shellWords(line+" --memory 96MiB")...); got.code != exitOK {
		t.Errorf("code %d, %s", got.code, got.stderr)
	}
}

func TestLongEntriesOfADictionaryAreNotCopiedForEachRow(t *testing.T) {
	oneEntry, err := os.ReadFile("testdata/long-dictionary-entry.parquet")
	if err != nil {
		t.Fatal(err)
	}
	type row struct {
		G string `parquet:"g,dict"`
		K string `parquet:"k,dict"`
		V int64  `parquet:"v"`
	}
	pair := []row{{strings.Repeat("A", 50_000), "x", 1}, {strings.Repeat("B", 50_000), "x", 1}}
	var alternating bytes.Buffer
	if err := parquet.Write(&alternating, slices.Repeat(pair, 1000)); err != nil {
		t.Fatal(err)
	}
	for group, file := range map[string]string{"A,x,20000,": string(oneEntry), "B,x,1000,": alternating.String()} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := runCommand(t, file, shellWords("quantile -c v --by g,k -o csv --threads 2")...)
		runtime.ReadMemStats(&after)
		if got.code != exitOK || !strings.Contains(got.stdout, group) {
			t.Errorf("%s: code %d, %s", group, got.code, got.stderr)
		}
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 64<<20 {
			t.Errorf("%s: it allocated %d MiB", group, allocated>>20)
		}
	}
}

func TestTooManyParquetColumnsAreRefusedWithAdvice(t *testing.T) {
	file, _ := wideTable(t, 5500, 1)
	got := runCommand(t, file, "quantile", "--memory", "32MiB")
	if got.code != exitFailure || !strings.Contains(got.stderr, "not 5500: give --memory 48MiB, or choose some with --column") {
		t.Errorf("code %d, %s", got.code, got.stderr)
	}
	for _, advice := range []string{"--memory 48MiB", "--memory 32MiB --column 1"} {
		if got := runCommand(t, file, shellWords("quantile "+advice)...); got.code != exitOK {
			t.Errorf("%s: code %d, %s", advice, got.code, got.stderr)
		}
	}
}
