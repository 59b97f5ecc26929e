// Package distributed answers a query with many machines. It knows nothing of how
// they are run: each pass over the input is one map and reduce, which a [Cluster] does.
//
//	         launcher                      workers
//	         picks the columns, and
//	         divides files into shards
//	pass 1   ─────────────────────────►    summarise each shard; merge by series
//	         checks the units          ◄── summaries, or brackets around the ranks
//	pass 2…  the open brackets ───────►    gather what lies in them; narrow
//	         sorts, checks and reports ◄── values, or narrower brackets
//
// The first pass is all that approximate answers need. Its aggregate is the
// series.Summary that threads and saved files merge. The later ones are those of
// quantile.Search.
package distributed

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/softheap/softheap/internal/answer"
	"github.com/softheap/softheap/internal/collect"
	"github.com/softheap/softheap/internal/group"
	"github.com/softheap/softheap/internal/notes"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/stat"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/quantile"
)

// A Cluster does one pass. Its workers are from [NewWorker] with the order. It gives
// each shard to [Worker.Map], and all the values of each key to [Worker.Reduce]. It
// then calls receive with each key and its result, on the caller's goroutine.
type Cluster func(ctx context.Context, order []byte, shards [][]byte, receive func(key, value []byte) error) error

// Options say where and how a job runs.
type Options struct {
	Cluster Cluster
	Fetch   Fetch
	// ShardBytes is about how much of the input a shard has. With 0, no file is cut.
	ShardBytes int64
	// Memory and TempDir are those of each worker, and of the launcher.
	Memory  int64
	TempDir string
	Note    func(text string) // may be nil
}

// A job is the launcher's side of a query.
type job struct {
	plan    *plan.Plan
	machine plan.Machine
	cluster Cluster
	order   order
	shards  []shard

	collector *collect.Collector
	exact     exactStore
}

// Run answers a query. The caller must Close the set, which has no distributions.
func Run(ctx context.Context, spec plan.Spec, opts Options, files []File) (_ *answer.Set, err error) {
	var held notes.List
	defer held.Flush(opts.Note)
	for _, f := range files {
		held.AddFile(f.Name)
	}
	j, err := newJob(spec, opts, files)
	if err != nil {
		return nil, err
	}
	j.machine.Note = held.Add

	if j.plan.Summarises() {
		j.collector = collect.NewCollector(j.plan, j.machine)
	} else {
		j.collector = newCollectorOf(j.plan, j.machine, &j.exact)
	}
	data, err := j.read(ctx, files, opts.Fetch)
	if err != nil {
		j.collector.Close()
		return nil, collect.AdviseOnDisk(err, true)
	}
	return answer.Of(ctx, j.plan, j.machine, data)
}

func newJob(spec plan.Spec, opts Options, files []File) (*job, error) {
	if strings.EqualFold(spec.Timezone, "local") {
		return nil, plan.Mistake(errors.New("{Timezone: local} may differ from worker to worker; name the zone, as in {Timezone: Europe/Paris}"))
	}
	if spec.Now.IsZero() {
		spec.Now = time.Now() // so that all workers count back from one moment
	}
	p, err := plan.Compile(spec, plan.Extras{})
	if err != nil {
		return nil, err
	}
	m, err := plan.NewMachine(opts.Memory, 1, opts.TempDir)
	if err != nil {
		return nil, err
	}
	if m, err = m.LessExpressions(p); err != nil {
		return nil, err
	}
	text, err := marshal(spec)
	if err != nil {
		return nil, err
	}
	if p.Rows.CountsFromFirstRow() { // which only a file's first part has
		opts.ShardBytes = 0
	}
	return &job{
		plan: p, machine: m, cluster: opts.Cluster,
		order:  order{Spec: text, Memory: opts.Memory, TempDir: opts.TempDir},
		shards: divide(files, opts.ShardBytes),
	}, nil
}

// marshal refuses a spec that would reach the workers changed, as bytes that are not UTF-8 would.
func marshal(spec plan.Spec) ([]byte, error) {
	text, err := json.Marshal(spec)
	if err != nil {
		return nil, err
	}
	var received plan.Spec
	if err := json.Unmarshal(text, &received); err != nil {
		return nil, err
	}
	received.Now = spec.Now // JSON keeps the moment, but not the name of its zone
	if !reflect.DeepEqual(received, spec) {
		return nil, plan.Mistake(errors.New("the text of an option is not UTF-8, so workers cannot be given it"))
	}
	return text, nil
}

// read does all the passes.
func (j *job) read(ctx context.Context, files []File, fetch Fetch) (*collect.Data, error) {
	if err := j.pickColumns(ctx, files, fetch); err != nil {
		return nil, err
	}
	if err := j.firstPass(ctx); err != nil {
		return nil, err
	}
	data, err := j.collector.Finish()
	if err != nil || j.plan.Summarises() {
		return data, err
	}
	return data, j.laterPasses(ctx, data.Columns)
}

// pickColumns takes them from the first file that is not empty.
func (j *job) pickColumns(ctx context.Context, files []File, fetch Fetch) error {
	var empty []error
	for _, f := range files {
		unread, err := bindFirst(ctx, j.collector, f, fetch, j.order.inputOptions(j.plan, j.machine))
		if errors.Is(err, table.ErrEmpty) {
			empty = append(empty, err)
			continue
		}
		j.order.First = f
		if err == nil && j.canDoWithout(ctx, unread, fetch) {
			j.order.Unread = unread
		}
		return err
	}
	return errors.Join(empty...)
}

// canDoWithout reports whether the question's names are found with no look at some
// columns. One may be of a field within their cells.
func (j *job) canDoWithout(ctx context.Context, unread []string, fetch Fetch) bool {
	opts := j.order.inputOptions(j.plan, j.machine)
	opts.Unread = unread
	trial := collect.NewCollector(j.plan, j.machine)
	defer trial.Close()
	_, err := bindFirst(ctx, trial, j.order.First, fetch, opts)
	return err == nil
}

func (j *job) runPass(ctx context.Context, receive func(key, value []byte) error) error {
	order, err := encode(j.order)
	if err != nil {
		return err
	}
	shards := make([][]byte, len(j.shards))
	for i, s := range j.shards {
		if shards[i], err = encode(s); err != nil {
			return err
		}
	}
	return j.cluster(ctx, order, shards, receive)
}

func (j *job) firstPass(ctx context.Context) error {
	j.exact = exactStore{table: j.collector.Groups, byKey: map[string]*exactSeries{}}
	reports := map[string]partReport{}
	err := j.runPass(ctx, func(key, value []byte) (err error) {
		if key[0] == ofPart {
			reports[string(key)], err = decode[partReport](value)
			return err
		}
		return j.addSeries(key[1:], readPartial(value))
	})
	if err != nil {
		return err
	}
	if !j.plan.Summarises() && j.collector.Groups.IsFull() {
		return errTooManyGroups
	}
	return j.observe(reports)
}

func (j *job) addSeries(key []byte, p partial) (err error) {
	var summary *series.Summary
	switch {
	case len(p.state) == 0:
	case j.plan.Summarises():
		summary, err = series.ReadSummary(p.state)
	default:
		j.exact.byKey[string(key)], err = readExact(p.state, j.plan.Request.NeedsMoments())
	}
	if err != nil {
		return err
	}
	column, groupKey := group.SplitSeriesKey(key)
	return j.collector.Groups.Merge(groupKey, column, p.counts, summary)
}

// observe takes in the reports of the parts, as if one machine had read the files in turn.
func (j *job) observe(reports map[string]partReport) error {
	var ofFile []partReport
	for _, p := range slices.Concat(j.shards...) {
		report, ok := reports[string(p.key())]
		if !ok {
			return fmt.Errorf("%s: the runner has lost the results of a shard", p.File.Name)
		}
		ofFile = append(ofFile, report)
		if p.To != 0 && p.To < p.File.Size {
			continue
		}
		if err := j.observeFile(p.File.Name, ofFile); err != nil {
			return err
		}
		ofFile = ofFile[:0]
	}
	return nil
}

func (j *job) observeFile(name string, reports []partReport) error {
	seen := j.collector.Columns.NewFile()
	first := reports[0]
	missing := slices.Clone(first.Missing) // in every part
	for _, report := range reports {
		for _, text := range report.Notes {
			j.machine.Note(text)
		}
		for i, o := range report.Columns {
			seen[i].Add(o)
		}
		missing = slices.DeleteFunc(missing, func(column string) bool { return !slices.Contains(report.Missing, column) })
	}
	switch {
	case len(missing) == 0:
		return j.collector.Columns.AddFile(name, seen)
	case missing[0] == first.Missing[0]:
		return fmt.Errorf("%s: %s", name, first.MissingText)
	}
	return fmt.Errorf("%s: there is no column %s", name, table.Quote(missing[0]))
}

// laterPasses finds the exact values. The first of them also counts the values up to
// the limits of the statistics, which can be read only once the units are known.
func (j *job) laterPasses(ctx context.Context, columns []series.Column) error {
	question, err := j.plan.Request.Bind(columns, false)
	if err == nil {
		_, err = stat.BindChecks(j.plan.Checks, columns) // a mistake in them need not wait for the passes
	}
	if err != nil {
		return plan.Mistake(err)
	}
	for i, c := range columns {
		j.order.Columns = append(j.order.Columns, columnOrder{Edges: question.Edges(i), Float: c.Float})
	}
	for {
		if err := j.findOpen(); err != nil || len(j.order.Open) == 0 {
			return err
		}
		unseen := len(j.order.Open)
		err := j.runPass(ctx, func(key, value []byte) error {
			unseen--
			return j.exact.byKey[string(key[1:])].update(readPartial(value))
		})
		if err != nil {
			return err
		}
		if unseen != 0 {
			return fmt.Errorf("%w: a group has no values any more", quantile.ErrChanged)
		}
		clear(j.order.Columns)
	}
}

// findOpen puts in the order the series that need another pass.
func (j *job) findOpen() error {
	j.order.Open = map[string]search{}
	for key, s := range j.exact.byKey {
		column, _ := group.SplitSeriesKey([]byte(key))
		if s.search.Done() && len(j.order.Columns[column].Edges) == 0 {
			continue
		}
		state, err := s.search.MarshalBinary()
		if err != nil {
			return err
		}
		j.order.Open[key] = search{State: state, Float: s.float}
	}
	return nil
}
