// Package differential tests the whole command against a slow, plain evaluator, which
// works row by row and was written from the manual. It shares no code with the command.
//
// A seed makes a trial: a table, written as one or more files, and several queries of it.
// Each query runs on one of the kernel paths, with a random number of threads.
package differential

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/cli"
	"github.com/softheap/softheap/internal/kernel/cpupath"
)

var (
	firstSeed = flag.Uint64("seed", 0, "the seed of the first trial")
	trials    = flag.Uint64("trials", 12, "the number of trials")
	long      = flag.Uint64("long", 0, "the number of trials whose values do not fit in memory")
	keep      = flag.String("keep", "", "a folder in which to keep the files of the trials")
)

func TestTheCommandAgreesWithAPlainEvaluator(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(800)) // or collecting takes half of the time
	tally := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*trials; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { newTrial(t, seed, tally, false).run() })
	}
	t.Log(tally)
	if *trials >= 10 && tally["exit 0"] < tally["runs"]/2 {
		t.Errorf("too few runs gave an answer to compare: %v", tally)
	}
}

func TestLongTablesAgreeToo(t *testing.T) {
	if *long == 0 {
		t.Skip("give -long, as .ci/differential does")
	}
	tally := map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*long; seed++ {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { newTrial(t, seed, tally, true).run() })
	}
	t.Log(tally)
	if tally["spilled"] == 0 {
		t.Errorf("no query needed the disk: %v", tally)
	}
}

type trial struct {
	*testing.T
	dice
	seed     uint64
	isLong   bool
	folder   string
	files    [][]row
	names    []string
	tally    map[string]int
	commands []string // that the current query has run
}

// rowCount is small for most seeds. Some have several batches, and some more series than
// get a list each.
func rowCount(d dice, seed uint64) int {
	switch {
	case seed%200 == 199:
		return 60_000
	case seed%40 == 9:
		return 8000
	case seed%20 == 1:
		return 5000
	}
	return oneOf(d, 3, 10, 40, 150, 400)
}

func newTrial(t *testing.T, seed uint64, tally map[string]int, isLong bool) *trial {
	d := dice{rand.New(rand.NewPCG(seed, 0))}
	tr := &trial{T: t, dice: d, seed: seed, isLong: isLong, folder: *keep, tally: tally}
	if tr.folder == "" {
		tr.folder = t.TempDir()
	}
	check(os.MkdirAll(tr.folder, 0o777))
	rows, files := rowCount(d, seed), oneOf(d, 1, 2, 2, 3)
	shape := newTableShape(d, rows)
	formats := slices.Repeat([]fileFormat{fileFormats[seed%uint64(len(fileFormats))]}, files)
	if d.oneIn(3) {
		formats[files-1] = oneOf(d, fileFormats...)
	}
	if isLong {
		rows = 300_000
		for i := range formats {
			extension := oneOf(d, "csv", "parquet")
			formats[i] = fileFormats[slices.IndexFunc(fileFormats, func(f fileFormat) bool { return f.extension == extension })]
		}
	}
	if slices.ContainsFunc(formats, func(f fileFormat) bool { return f.extension == "logfmt" }) {
		shape.oddText = "a=b" // its escapes are not undone
	}
	for i, format := range formats {
		tr.files = append(tr.files, shape.rows(d, max(rows/files, 3)))
		data, extension := format.encode(d, tr.files[i]), ""
		if d.oneIn(4) {
			data, extension = compress(d, data)
		}
		tr.names = append(tr.names, filepath.Join(tr.folder, fmt.Sprintf("%d-%d.%s%s", seed, i, format.extension, extension)))
		check(os.WriteFile(tr.names[i], data, 0o666))
	}
	return tr
}

func (t *trial) run() {
	kinds := []queryKind{exactQuery, exactQuery, exactQuery, exactQuery, approximateQuery, mergedQuery, comparedQuery, topQuery, dividedQuery}
	if len(t.files[0]) > 1000 {
		kinds = []queryKind{exactQuery, exactQuery, oneOf(t.dice, kinds[4:]...)}
	}
	if len(t.files)*len(t.files[0]) > 5000 {
		kinds[0] = manyGroupsQuery
	}
	if t.isLong {
		kinds = []queryKind{longQuery, longQuery}
	}
	paths := slices.Collect(cpupath.Each())
	for i, kind := range kinds {
		// Each query has its own dice, so that a failure does not change those after it.
		t.dice = dice{rand.New(rand.NewPCG(t.seed, uint64(1+i)))}
		t.commands = nil
		q := newQuery(t.dice, kind, t.files[0])
		for path := range cpupath.Each() {
			if path != paths[(t.seed/uint64(len(fileFormats))+uint64(i))%uint64(len(paths))] {
				continue
			}
			if err := t.ask(q, kind); err != nil {
				t.Errorf("%.1500s\non the %v path:\n%s\nreplay: go test ./internal/cli/differential -seed %d %s -keep %s",
					err, path, strings.Join(t.commands, "\n"), t.seed, t.replayFlags(), filepath.Join(os.TempDir(), "differential"))
			}
		}
	}
}

func (t *trial) replayFlags() string {
	if t.isLong {
		return "-trials 0 -long 1"
	}
	return "-trials 1"
}

func (t *trial) ask(q *query, kind queryKind) error {
	switch kind {
	case mergedQuery:
		return t.askMerged(q)
	case longQuery:
		nowhere := []string{"--temp-dir", filepath.Join(t.folder, "absent"), "-p", "0"}
		if o := t.softheap("quantile", slices.Concat(t.names, q.rowFlags, nowhere)...); strings.Contains(o.stderr, "exact answers need") {
			t.tally["spilled"]++
		}
	case comparedQuery, dividedQuery:
		return t.askCompare(q)
	case topQuery:
		return t.askTop(q)
	}
	return t.askQuantile(q, slices.Concat(t.names, q.rowFlags))
}

// An outcome is what a run of the command gave.
type outcome struct {
	stdout, stderr string
	code           int
}

// softheap runs the command. A lone input is sometimes piped to it.
func (t *trial) softheap(command string, args ...string) outcome {
	var stdin []byte
	var redirection string
	if strings.HasPrefix(args[1], "-") && t.oneIn(4) {
		stdin, redirection = must(os.ReadFile(args[0])), " < "+args[0]
		args = args[1:]
	}
	args = slices.Concat([]string{command}, args)
	if command != "top" {
		threads, memory := oneOf(t.dice, "1", "2", "3", "8"), oneOf(t.dice, "32MiB", "64MiB")
		if t.isLong {
			memory = "32MiB"
		}
		args = append(args, "--threads", threads, "--memory", memory)
	}
	t.commands = append(t.commands, shellLine(args)+redirection)
	var stdout, stderr strings.Builder
	code := cli.Run(t.Context(), cli.Env{Args: args, Stdin: bytes.NewReader(stdin), Stdout: &stdout, Stderr: &stderr})
	t.tally["runs"]++
	t.tally[fmt.Sprint("exit ", code)]++
	return outcome{stdout.String(), stderr.String(), code}
}

func shellLine(args []string) string {
	line := "softheap"
	for _, arg := range args {
		if strings.ContainsAny(arg, ` "()<>$\`) {
			arg = "'" + arg + "'"
		}
		line += " " + arg
	}
	return line
}

// verifyRefusal checks that a run failed, and for the given reason.
func (o outcome) verifyRefusal(reason error) error {
	if o.code != exitFailure || !strings.Contains(o.stderr, reason.Error()) {
		return fmt.Errorf("exit code %d, want a failure that says %q: %s", o.code, reason.Error(), o.stderr)
	}
	return nil
}

// report returns the JSON of a run that ended with one of the given codes.
func (o outcome) report(codes ...int) ([]object, error) {
	if !slices.Contains(codes, o.code) {
		return nil, fmt.Errorf("exit code %d, want %v: %s", o.code, codes, o.stderr)
	}
	return parseObjects(o.stdout)
}

// mayLackMidpoint reports whether a run failed for a percentile between -∞ and ∞, and
// could. Among summaries, the neighbours of a rank may be any two values.
func (q *query) mayLackMidpoint(o outcome, columns [][]*series) bool {
	return o.verifyRefusal(errNoMidpoint) == nil && slices.ContainsFunc(slices.Concat(columns...), func(s *series) bool {
		return slices.ContainsFunc(q.percentiles, func(p string) bool { return s.figures["p"+p].isUndefined })
	})
}

func (t *trial) askQuantile(q *query, input []string) error {
	args := slices.Concat(input, q.reportFlags, []string{"-o", "json"})
	columns, refusal := q.evaluate(t.files)
	if refusal != nil {
		return t.softheap("quantile", args...).verifyRefusal(refusal)
	}
	codes := []int{exitOK}
	if t.oneIn(2) || q.eps > 0 {
		c := q.newCondition(t.dice, columns)
		args = append(args, "--check", c.String())
		codes = q.exitCodes(c, columns)
	}
	o := t.softheap("quantile", args...)
	if q.mayLackMidpoint(o, columns) {
		return nil
	}
	report, err := o.report(codes...)
	if err != nil {
		return err
	}
	t.tally["series"] += len(report)
	return q.verifyReport(report, columns)
}

// askMerged saves each file by itself, and asks the summaries.
func (t *trial) askMerged(q *query) error {
	var summaries []string
	for i, name := range t.names {
		summary := name + ".summary"
		o := t.softheap("quantile", slices.Concat([]string{name, "--save", summary, "-p", "0"}, q.rowFlags)...)
		if _, refusal := q.evaluate(t.files[i : i+1]); refusal != nil {
			return o.verifyRefusal(refusal)
		}
		if o.code != exitOK {
			return errors.New(o.stderr)
		}
		summaries = append(summaries, summary)
	}
	if q.every != "" {
		summaries = append(summaries, "--every", q.every, "--timezone", q.zone.String())
	}
	return t.askQuantile(q, summaries)
}
