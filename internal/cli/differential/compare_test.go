package differential

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// runsOf returns the series of the old run and of the new one, or why one of them fails.
func (q *query) runsOf(files [][]row) (runs [2][][]*series, refusal error) {
	if q.at == nil {
		for side := range runs {
			var err error
			runs[side], err = q.evaluate(files[side : side+1])
			refusal = cmp.Or(refusal, err)
		}
		return runs, refusal
	}
	columns, refusal := q.evaluate(files)
	var both [2][]*series
	for _, s := range slices.Concat(columns...) {
		side := 0
		if s.group.isAfter {
			side = 1
		}
		s.group.isAfter = false
		both[side] = append(both[side], s)
	}
	for side, all := range both {
		runs[side] = [][]*series{all}
		if !slices.ContainsFunc(all, func(s *series) bool { return s.count() > 0 }) {
			refusal = cmp.Or(refusal, errNoValues)
		}
	}
	return runs, refusal
}

// askCompare compares the first file with the last, or the two parts of the first. It checks
// both sides of each figure, and the exit code of a check on the change of the counts.
func (t *trial) askCompare(q *query) error {
	type place struct {
		column string
		group  groupName
	}
	last := len(t.files) - 1
	names, files := []string{t.names[0], t.names[last]}, [][]row{t.files[0], t.files[last]}
	if q.at != nil {
		names, files = names[:1], files[:1]
	}
	percent := oneOf[int64](t.dice, 30, 70, 100)
	o := t.softheap("compare", slices.Concat(names, q.rowFlags, q.reportFlags,
		[]string{"-o", "json", "--check", fmt.Sprintf("count > -%d%%", percent)})...)
	runs, refusal := q.runsOf(files)
	if q.mayLackMidpoint(o, slices.Concat(runs[0], runs[1])) {
		return nil
	}
	if refusal != nil {
		return o.verifyRefusal(refusal)
	}
	pairs := map[place][2]*series{}
	for side, columns := range runs {
		for _, s := range slices.Concat(columns...) {
			pair := pairs[place{s.column, s.group}]
			pair[side] = s
			pairs[place{s.column, s.group}] = pair
		}
	}
	t.tally["pairs"] += len(pairs)
	codes := []int{exitOK, exitCheckFailed}
	for at, pair := range pairs {
		if !slices.ContainsFunc(pair[:], func(s *series) bool { return s != nil && q.isLargeEnough(s) }) {
			delete(pairs, at)
		} else if before, after := countOrZero(pair[0]), countOrZero(pair[1]); before > 0 && 100*after < (100-percent)*before || before > 0 && after == 0 && at.group != (groupName{}) {
			codes = []int{exitCheckFailed}
		}
	}
	report, err := o.report(codes...)
	if err != nil {
		return err
	}
	if len(report) != len(pairs) {
		return fmt.Errorf("got %d series, want %d", len(report), len(pairs))
	}
	for _, got := range report {
		at := place{fmt.Sprint(got["column"]), q.groupOf(got)}
		pair, found := pairs[at]
		if !found {
			return fmt.Errorf("did not expect %v", got)
		}
		delete(pairs, at)
		if err := errors.Join(q.verifySide(got, "old", pair[0]), q.verifySide(got, "new", pair[1])); err != nil {
			return fmt.Errorf("%w, in %v", err, got)
		}
	}
	return nil
}

func countOrZero(s *series) int64 {
	if s == nil {
		return 0
	}
	return s.count()
}

func (q *query) verifySide(got object, side string, s *series) error {
	s = cmp.Or(s, &series{})
	for _, name := range q.statisticNames() {
		if name == "missing" || name == "min" || name == "max" {
			continue
		}
		if x := got.find("figures", "figure", name).number(side); !s.figures[name].admits(x) {
			return fmt.Errorf("the %s %s is %.25g, want %v", side, name, x, s.figures[name])
		}
	}
	return nil
}

// askTop checks which rows top prints, by their paths.
func (t *trial) askTop(q *query) error {
	count, smallest := oneOf(t.dice, 1, 5, 50), t.oneIn(2)
	column := q.columns[0]
	o := t.softheap("top", slices.Concat(t.names, q.rowFlags,
		[]string{"-o", "json", "-k", strconv.Itoa(count), "--smallest=" + strconv.FormatBool(smallest)})...)
	rows := slices.DeleteFunc(q.keptRows(t.files), func(r *row) bool { return column.in(r).isMissing() })
	if len(rows) == 0 && o.code == exitFailure {
		return nil
	}
	slices.SortStableFunc(rows, func(a, b *row) int {
		if smallest {
			a, b = b, a
		}
		return compareValues(column.in(b), column.in(a))
	})
	rows = rows[:min(count, len(rows))]
	report, err := o.report(exitOK)
	if err != nil {
		return err
	}
	if len(report) != len(rows) {
		return fmt.Errorf("got %d rows, want %d", len(report), len(rows))
	}
	for i, r := range rows {
		if path, _ := report[i]["path"].(string); path != r[colPath] {
			return fmt.Errorf("row %d is %v, want %q", i+1, report[i], *r)
		}
	}
	return nil
}
