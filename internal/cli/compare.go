package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/softheap/softheap/internal/compare"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/report"
)

func newCompareCommand() *cobra.Command {
	var flags queryFlags
	cmd := &cobra.Command{
		Use:   "compare {OLD NEW | FILE --at TIME}",
		Short: "Set the percentiles of two runs side by side, and tell change from noise",
		Long: `Print each group's percentiles in two runs, the change, and whether it exceeds
the noise. OLD and NEW are anything that "softheap quantile" reads, summaries
from --save too, and one may be - for standard input. With --at, the two
runs are the rows of one FILE before a time and from it on.

A change exceeds the noise if the 95% confidence intervals of the two
percentiles do not overlap. Those hold for any distribution, but take the rows
of a run to be independent: they know nothing of how whole runs differ.`,
		Example: `  softheap compare monday.csv tuesday.csv -c latency_ms --by endpoint

  # the ten routes whose p99 rose most with a deploy
  softheap compare access.log --at 2025-03-01T14:30 -c rt --by path \
    --sort p99 --limit 10 --min-count 100

  # in CI: a table for the pull request, and exit code 3 if p95 rose by 10%
  softheap compare main.summary run.jtl -c elapsed --by label -o markdown \
    --check 'p95 < +10%'`,
		Args: func(cmd *cobra.Command, files []string) error {
			switch divided := cmd.Flags().Changed("at"); {
			case divided && flags.rows.spec.At == "":
				return errors.New("--at needs a time, as in --at 2025-03-01T14:30")
			case divided && len(files) > 1:
				return fmt.Errorf("--at divides one file, not %d, as in: softheap compare access.log --at 2025-03-01T14:30", len(files))
			case !divided && len(files) != 2:
				return fmt.Errorf("give two files, OLD and NEW, not %d, or one and --at TIME; a folder or --save makes one of several", len(files))
			case !divided && files[0] == "-" && files[1] == "-":
				return errors.New("only one of OLD and NEW can be standard input")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, files []string) error { return runCompare(cmd, files, &flags) },
	}
	cmd.Flags().SortFlags = false
	flags.rows.registerAt(cmd)
	flags.register(cmd, "save", "every", "by-file") // which have no meaning for two runs
	cmd.Flag("sort").Usage = "put first the groups whose `statistic` rose most, in percent, or after a minus fell most"
	cmd.Flag("min-count").Usage = "leave out the groups that have fewer than `N` values in both runs"
	cmd.Flag("check").Usage = "exit with code 3 unless every group meets a `condition`: on NEW, as in 'p99 < 300ms', or with a sign on the change, as in 'p99 < +10%'"
	cmd.Flag("plot").Usage = "draw both percentile curves in the terminal"
	cmd.Flag("plot-file").Usage = "draw both percentile curves in `FILE`, which ends in .svg or .png"
	return cmd
}

func runCompare(cmd *cobra.Command, files []string, flags *queryFlags) error {
	inputs, err := inputsOf(cmd, files)
	if err != nil {
		return err
	}
	p, err := flags.prepare(cmd, inputs, plan.Extras{At: flags.rows.spec.At})
	if err != nil {
		return err
	}
	flags.threads = tuneProcess(cmd.Context(), int64(flags.memory), flags.threads)
	l := listen(cmd)
	m, err := flags.machine(l)
	if err != nil {
		return err
	}

	defer flags.limitGarbage()()
	curves := &comparePlots{plotter: flags.newPlotter(cmd), note: l.note}
	var runs *compare.Runs
	if p.Sides {
		curves.oldName, curves.newName = "before "+flags.rows.spec.At, "from then on"
		runs, err = compare.Sides(cmd.Context(), p, m, inputs[0], curves.traceOld)
	} else {
		curves.oldName, curves.newName = "old: "+filepath.Base(inputs[0].Name), "new: "+filepath.Base(inputs[1].Name)
		runs, err = compare.Files(cmd.Context(), p, m, inputs[0], inputs[1], curves.traceOld)
	}
	l.finish()
	if err != nil {
		return err
	}
	defer runs.Close()

	var failed error
	document := report.Comparison{
		Style: flags.style(cmd), Columns: runs.Columns, Keys: runs.Old.Keys(), Statistics: runs.Statistics(),
		Approximate: runs.Old.Question().Approximate || runs.New.Question().Approximate,
		Pairs:       runs.Pairs(p.Limit, &failed),
	}.Document()
	return delivery{
		draw: func() (plots, error) { return curves.addNew(runs.New) },
		print: func() error {
			err := flags.output.write(cmd, document)
			return cmp.Or(failed, err)
		},
		check: runs.Check,
	}.run(cmd)
}
