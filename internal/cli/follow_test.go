package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

// followPipe runs the command under a fake clock, on a pipe that write fills. It is
// interrupted once write returns, unless that has closed the pipe.
func followPipe(t *testing.T, write func(io.WriteCloser), args ...string) (got outcome) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		in, out := io.Pipe()
		defer in.Close()
		var writing sync.WaitGroup
		defer writing.Wait()
		writing.Go(func() {
			write(out)
			synctest.Wait()
			interrupt()
		})
		var stdout, stderr strings.Builder
		code := Run(ctx, Env{Args: args, Stdin: in, Stdout: &stdout, Stderr: &stderr})
		got = outcome{stdout.String(), stderr.String(), code}
	})
	return got
}

// twoBursts has a report, at the default refresh, after each.
func twoBursts(w io.WriteCloser) {
	fmt.Fprint(w, "path,ms\n/a,1\n/b,2")
	time.Sleep(3 * time.Second)
	fmt.Fprint(w, "0\n/b,30\n")
	time.Sleep(2 * time.Second)
}

func TestFollowPrintsOneReportAfterAnother(t *testing.T) {
	got := followPipe(t, twoBursts, "quantile", "--follow", "--by", "path", "-p", "100", "-o", "csv", "--sort", "max", "--limit", "1")
	const want = `as_of,column,path,count,missing,invalid,min,p100,p100_low,p100_high,max,eps
2000-01-01T00:00:02Z,ms,/a,1,0,0,1,1,1,1,1,0.01
2000-01-01T00:00:04Z,ms,/b,2,0,0,20,30,30,30,30,0.01
2000-01-01T00:00:05Z,ms,/b,2,0,0,20,30,30,30,30,0.01
`
	if got != (outcome{stdout: want}) {
		t.Errorf("got %+v", got)
	}

	got = followPipe(t, twoBursts, "quantile", "--follow", "--by", "path", "-o", "json")
	var counts []int
	for line := range strings.Lines(got.stdout) {
		var rows []struct {
			Count int
			AsOf  time.Time `json:"as_of"`
		}
		if err := json.Unmarshal([]byte(line), &rows); err != nil || rows[0].AsOf.IsZero() {
			t.Fatalf("%v in %s", err, line)
		}
		counts = append(counts, rows[len(rows)-1].Count)
	}
	if fmt.Sprint(counts) != "[1 2 2]" {
		t.Errorf("the counts are %v", counts)
	}
}

func TestFollowChecksSkippedRowsWhileTheyAreInTheWindow(t *testing.T) {
	const rows = "/a,1\n/b,2\n/a,3\n"
	for name, bad := range map[string]string{
		"malformed":   "/a,1,2,3\n",
		"stray quote": "\"/a,1\n" + strings.Repeat(rows, 400),
		"overlong":    strings.Repeat("x", 5<<20) + "\n",
	} {
		for window, want := range map[string]int{"1m": exitCheckFailed, "2s": exitOK} {
			got := followPipe(t, func(w io.WriteCloser) {
				fmt.Fprint(w, "path,ms\n"+strings.Repeat(rows, 20000), bad, rows)
				time.Sleep(5 * time.Second)
				fmt.Fprint(w, rows)
				w.Close()
			}, "quantile", "--follow", "--window", window, "--check", "invalid < 1")
			if got.code != want {
				t.Errorf("%s, in a window of %s: code %d, %s", name, window, got.code, got.stderr)
			}
		}
	}
}

func TestFollowSavesWhenInterrupted(t *testing.T) {
	saved := filepath.Join(t.TempDir(), "now.summary")
	followPipe(t, twoBursts, "quantile", "--follow", "--by", "path", "--total", "--save", saved)
	got := runCommand(t, "", "quantile", saved, "--by", "", "-p", "100", "-o", "csv")
	if !strings.HasSuffix(got.stdout, "\nms,3,0,1,30,30,30,30,0.01\n") {
		t.Errorf("got %+v", got)
	}
}

func TestFollowExitsByItsLastChecks(t *testing.T) {
	write := func(w io.WriteCloser) {
		fmt.Fprint(w, "ms\n900\n")
		time.Sleep(21 * time.Second)
		fmt.Fprint(w, "5")
		w.Close()
	}
	for window, code := range map[string]int{"10s": exitOK, "1m": exitCheckFailed} {
		got := followPipe(t, write, "quantile", "--follow", "--window", window, "--check", "max < 100")
		if got.code != code || !strings.Contains(got.stderr, "fails 'max < 100'") {
			t.Errorf("with a window of %s: code %d, and %s", window, got.code, got.stderr)
		}
	}
}

func TestFollowKeepsTheRowsBeforeAFailure(t *testing.T) {
	write := func(w io.WriteCloser) {
		fmt.Fprint(w, "ms,n\n7,2\n")
		time.Sleep(3 * time.Second)
		fmt.Fprint(w, "8,-1\n")
		time.Sleep(3 * time.Second)
	}
	saved := filepath.Join(t.TempDir(), "now.summary")
	got := followPipe(t, write, "quantile", "--follow", "-c", "ms", "--weight", "n", "--save", saved)
	if _, err := os.Stat(saved); err != nil || got.code != exitFailure || !strings.Contains(got.stderr, `line 3, column "n": "-1" is no weight`) {
		t.Errorf("got %+v, and %v", got, err)
	}
}

func TestFollowMistakes(t *testing.T) {
	t.Chdir("../../examples")
	for args, want := range map[string]string{
		"--window 5m":                  "--follow --window 5m",
		"--refresh 1s":                 "--follow --refresh 1s",
		"--follow --window 5":          "as in --window 5m",
		"--follow --window 10ms":       "as in --window 5m",
		"--follow --window -5m":        "as in --window 5m",
		"--follow --refresh 0s":        "as in --refresh 2s",
		"--follow --refresh often":     "as in --refresh 2s",
		"--follow --save -":            "as in --save now.summary",
		"--follow --plot-file now.svg": "give --save now.summary",
		"--follow --encoding gbk":      "pipe in UTF-8",
		"--follow access.log.gz":       "access.log.gz: is not plain lines of text",
		"--follow .":                   "name the files that grow",
		"--watch":                      "softheap quantile --follow",
		"--follow -c 1 --check max<1s": "give --unit",
	} {
		got := runCommand(t, "1\n2\n", append([]string{"quantile"}, strings.Fields(args)...)...)
		if got.code != exitUsage || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: got %+v, want %q", args, got, want)
		}
	}
}

// TestKubernetesRecipe gives the manual's command ten minutes of two pods' lines, as
// kubectl prints them. One route of one pod is slow in the last two minutes.
func TestKubernetesRecipe(t *testing.T) {
	t.Chdir("../..")
	pattern := regexp.MustCompile("(?s)```console\n\\$ kubectl logs [^|]*\\|\\s*softheap ((?:[^\n]*\\\\\n)*[^\n]*)\n(.*?)```")
	recipe := pattern.FindStringSubmatch(manualPage(t, "live.md"))
	write := func(w io.WriteCloser) {
		began := time.Date(2025, 3, 1, 14, 0, 0, 0, time.UTC)
		for i := range 6000 {
			pod, route := []string{"api-7d9f-k2x4m", "api-7d9f-q8w5n"}[i%2], []string{"/users/", "/orders/", "/users/"}[i%3]
			ms, status := 10+i*7919%97, 200
			if i >= 4800 && i%6 == 1 {
				ms, status = 8*ms, []int{200, 200, 200, 503}[i/6%4]
			}
			at := began.Add(time.Duration(i) * 100 * time.Millisecond).Format("2006-01-02T15:04:05.000000000Z")
			fmt.Fprintf(w, `[pod/%s/api] %s {"path":"%s%d","status":%d,"took":"%dms"}`+"\n", pod, at, route, i, status, ms)
		}
	}
	got := followPipe(t, write, shellWords(recipe[1])...)
	if got != (outcome{stdout: recipe[2]}) {
		t.Errorf("the recipe prints\n%s%s", got.stderr, got.stdout)
	}
}
