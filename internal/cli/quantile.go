package cli

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"

	"github.com/spf13/cobra"

	"github.com/softheap/softheap/internal/answer"
	"github.com/softheap/softheap/internal/atomicfile"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/report"
	"github.com/softheap/softheap/query"
)

func newQuantileCommand() *cobra.Command {
	var flags queryFlags
	var follow followFlags
	cmd := &cobra.Command{
		Use:   "quantile [FILE...]",
		Short: "Print percentiles of columns, exactly or with certain bounds",
		Long: `Print the count, extremes and percentiles of numeric columns.

A FILE holds one number a line, CSV, TSV, aligned columns, a log, JSON, Parquet,
an Excel workbook or summaries from --save, and may be compressed. A folder is
its files. With no FILE, or with -, standard input is read.

Answers are exact at any size: what does not fit in --memory goes to a private
temporary file. With --eps little does, and answers come with certain bounds.`,
		Example: `  # p50, p90, p95 and p99 of every numeric column
  softheap quantile latency.csv

  # one column, by group
  softheap quantile latency.csv -c latency_ms --by endpoint -p 50,99.9

  # the ten slowest groups, and exit code 3 if any is too slow
  softheap quantile log.csv -c took --by path --sort p99 --limit 10 \
    --check 'p99 < 300ms'

  # the share of requests within an objective, the error rate, and a total
  softheap quantile log.csv -c took --by path --total \
    --stats 'under(300ms),share(status >= 500)'

  # a nested field, from a pipe, with a histogram
  cat access.jsonl | softheap quantile -c response.time --plot

  # the last five minutes of a log that is being written
  softheap quantile access.log -c duration --by status --follow --window 5m

  # summarise on each host, then merge the small files
  softheap quantile latency.csv -c latency_ms --eps 0.001 --save host1.summary
  softheap quantile host1.summary host2.summary --plot-file fleet.svg`,
		RunE: func(cmd *cobra.Command, files []string) error {
			if follow.isAsked(cmd) {
				return runFollow(cmd, files, &flags, &follow)
			}
			return runQuantile(cmd, files, &flags)
		},
	}
	flags.register(cmd)
	follow.register(cmd)
	return cmd
}

func runQuantile(cmd *cobra.Command, files []string, flags *queryFlags) error {
	inputs, err := inputsOf(cmd, files)
	if err != nil {
		return err
	}
	if _, err := flags.prepare(cmd, inputs, plan.Extras{}); err != nil {
		return err
	}
	var queryInputs []query.Input
	for _, in := range inputs {
		queryInputs = append(queryInputs, queryInput(in))
	}

	defer flags.limitGarbage()()
	flags.threads = tuneProcess(cmd.Context(), int64(flags.memory), flags.threads)
	l := listen(cmd)
	result, err := query.Run(cmd.Context(), flags.spec(), flags.options(l), queryInputs...)
	l.finish()
	if err != nil {
		return err
	}
	defer result.Close()
	return flags.saveAndDeliver(cmd, result)
}

// saveAndDeliver writes --save, if it is given, and the report.
func (f *queryFlags) saveAndDeliver(cmd *cobra.Command, result *query.Result) error {
	save := func(w io.Writer) error { return result.Save(cmd.Context(), w) }
	switch f.save {
	case "-":
		return save(cmd.OutOrStdout())
	case "":
		return f.deliver(cmd, result)
	}
	// The file comes before the report, whose reader may hang up; and a failure to
	// write it must not cost the report, whose input may have been a pipe.
	if err := atomicfile.Write(f.save, save); err != nil {
		return exitError{errors.Join(err, f.deliver(cmd, result)), exitFailure}
	}
	// Whatever goes wrong from here on, a second try must not add to a total twice.
	noteSaved := sync.OnceFunc(func() {
		notef(cmd, "the summaries were saved: %s counts this input, so do not add it again", f.save)
	})
	defer context.AfterFunc(cmd.Context(), noteSaved)()
	err := f.deliver(cmd, result)
	if err != nil || cmd.Context().Err() != nil {
		noteSaved()
	}
	return err
}

// deliver draws, prints and checks.
func (f *queryFlags) deliver(cmd *cobra.Command, result *query.Result) error {
	set := (*answer.Set)(result) // which also gives rows in parts, and their distributions
	var failed error
	document := f.document(cmd, set, &failed)
	return delivery{
		draw: func() (plots, error) { return f.newPlotter(cmd).plotSet(set) },
		print: func() error {
			err := f.output.write(cmd, document)
			return cmp.Or(failed, err)
		},
		check: result.Check,
	}.run(cmd)
}

// document returns the report. An error in reading its rows is stored in *failed.
func (f *queryFlags) document(cmd *cobra.Command, set *answer.Set, failed *error) report.Document {
	return report.Quantiles{
		Style: f.style(cmd), Question: set.Question(), Keys: set.Keys(), Accuracy: set.Accuracy(),
		ShowInvalid: set.Plan().Input.SkipInvalid,
		Rows:        set.Parts(set.Reported(), failed), Threads: set.Threads(),
	}.Document()
}
