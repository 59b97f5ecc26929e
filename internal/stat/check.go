package stat

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/softheap/softheap/internal/number"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/value"
)

// A Check is a condition such as "p99 < 300ms", or "took: p99 < 300ms" for one column.
type Check struct {
	Statistic
	column, operator, limit string
}

var checkPattern = regexp.MustCompile(`(?s)^\s*([^<>=\s].*?)\s*([<>]=?)\s*([-+]?[0-9.][^<>=()]*?)\s*$`)

// AddCheck reads a condition, and adds its statistic to the rows if need be.
func (r *Request) AddCheck(text string) (c Check, err error) {
	match := checkPattern.FindStringSubmatch(text)
	if match == nil {
		return c, fmt.Errorf("%q is not a statistic, one of <, <=, > and >=, and a limit; put it in quotes, as in 'p99 < 300ms'", text)
	}
	var name string
	c.column, name = cutColumn(match[1])
	c.operator, c.limit = match[2], match[3]
	c.Statistic, err = r.Add(name)
	return c, err
}

// cutColumn parts "COLUMN: STATISTIC". Either may have colons of its own.
func cutColumn(text string) (column, statistic string) {
	statistic = text
	for {
		_, _, err := parseStatistic(statistic)
		_, rest, hasColon := strings.Cut(statistic, ":")
		if err == nil || !hasColon {
			column = strings.TrimSuffix(text[:len(text)-len(statistic)], ":")
			return strings.TrimSpace(column), statistic
		}
		statistic = rest
	}
}

func (c Check) String() string {
	text := c.Name + " " + c.operator + " " + c.limit
	if c.column != "" {
		return c.column + ": " + text
	}
	return text
}

// isCeiling reports whether the statistic must stay below the limit.
func (c Check) isCeiling() bool { return c.operator[0] == '<' }

// holds reports whether the condition is met by a number that compares so with the limit.
func (c Check) holds(order int) bool {
	if order == 0 {
		return strings.HasSuffix(c.operator, "=")
	}
	return order < 0 == c.isCeiling()
}

// columnsOf returns the indexes of the columns that the check is for. A name matches
// exactly, or else in another case.
func (c Check) columnsOf(columns []series.Column) ([]int, error) {
	named := strings.Trim(c.column, "`")
	for _, matches := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		var found []int
		for i, column := range columns {
			if named == "" || matches(column.Name, named) || matches(column.Label, named) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found, nil
		}
	}
	var names []string
	for _, column := range columns[:min(len(columns), 30)] {
		names = append(names, column.Name)
	}
	return nil, fmt.Errorf("the report has no column %q, but %q; a check that names one is written as '%s: p99 < 300'", named, names, names[0])
}

// bindEach returns, by column, what bind makes of the checks that are for it.
func bindEach[B any](checks []Check, columns []series.Column, bind func(Check, *series.Column) (B, error)) ([][]B, error) {
	all := make([][]B, len(columns))
	for _, c := range checks {
		indexes, err := c.columnsOf(columns)
		for i := 0; i < len(indexes) && err == nil; i++ {
			var bound B
			bound, err = bind(c, &columns[indexes[i]])
			all[indexes[i]] = append(all[indexes[i]], bound)
		}
		if err != nil {
			return nil, fmt.Errorf("{Checks} '%v': %w", c, err)
		}
	}
	return all, nil
}

// A boundCheck is a check of one column, with its limit in the unit of the statistic.
type boundCheck struct {
	Check
	bound number.Number
	unit  string
}

func bindCheck(c Check, column *series.Column) (b boundCheck, err error) {
	b.Check = c
	if c.Kind() == Quantity {
		b.unit = column.Shown.Name
		b.bound, err = parseQuantity(c.limit, column)
		return b, err
	}
	var ok bool
	b.bound, ok = parseIn(value.Style{Mark: value.Point}, c.limit)
	if c.Kind() == Count {
		if !ok {
			return b, fmt.Errorf("%q is not a plain number, as the limit on a count must be", c.limit)
		}
		return b, nil
	}
	if percent, isPercent := strings.CutSuffix(c.limit, "%"); isPercent {
		share, err := strconv.ParseFloat(strings.TrimSpace(percent)+"e-2", 64)
		b.bound, ok = number.Float(share), err == nil
	}
	if ok && b.bound.Float64() == 1 && c.isCeiling() && !strings.HasSuffix(c.limit, "%") {
		return b, fmt.Errorf("%q stands for all, so it would hardly ever fail; a hundredth is 0.01", c.limit)
	}
	if !ok || math.Abs(b.bound.Float64()) > 1 { // which would always pass, or never
		return b, fmt.Errorf("%q is neither from 0 to 1, as in 0.99, nor a percentage, as in 99%%", c.limit)
	}
	return b, nil
}

// failure says how a row fails the check, if it does. An approximate statistic
// passes only if its certain bound does.
func (c boundCheck) failure(r *Row) string {
	e := c.Of(r)
	worst := e.Low
	if c.isCeiling() {
		worst = e.High
	}
	switch {
	case !worst.Exists():
		return c.lacking(r)
	case c.holds(number.Compare(worst, c.bound)):
		return ""
	}
	verb := "may be"
	switch {
	case number.Compare(worst, e.Value) == 0:
		verb = "is"
	case c.Kind() == Count: // of which only that of invalid cells has bounds
		return fmt.Sprintf("%s may be %v, with the skipped rows and cells that no group counts", c.Name, worst)
	}
	return strings.TrimSpace(fmt.Sprintf("%s %s %s %s", c.Name, verb, c.spell(worst), c.unit))
}

// spell writes a share in percent if the limit is.
func (c boundCheck) spell(n number.Number) string {
	if c.Kind() == Share && strings.HasSuffix(c.limit, "%") {
		return n.Times(100).String() + "%"
	}
	return n.String()
}

func (c Check) lacking(r *Row) string {
	if r.Count == 1 {
		return "there is no " + c.Name + " of 1 value"
	}
	return fmt.Sprintf("there is no %s of %d values", c.Name, r.Count)
}

// appliesTo reports whether a row is a group to check. One that has too few values is
// none, nor one with neither key nor value. But a statistic of rows goes by the rows, so
// that requests which all failed before they had a duration are not passed over.
func (c Check) appliesTo(r *Row, v *Verdicts) bool {
	switch {
	case r.Total:
		return true
	case !c.IsPercentile() && c.definition.OfRows:
		return r.Missing+r.Invalid >= v.MinCount-r.Count
	}
	return r.Count >= v.MinCount && !v.Keys.isBlank(r)
}

func (c Check) isOfCount() bool { return c.Is(CountStatistic()) }

// CountStatistic returns the count of values, which every request has.
func CountStatistic() Statistic {
	s, _, _ := parseStatistic("count")
	return s
}

// Checks are the conditions on the rows of one run.
type Checks struct {
	columns  []series.Column
	byColumn [][]boundCheck
}

// BindChecks reads the limits of checks for each column. It returns nil for no checks.
func BindChecks(checks []Check, columns []series.Column) (*Checks, error) {
	if len(checks) == 0 {
		return nil, nil
	}
	byColumn, err := bindEach(checks, columns, bindCheck)
	return &Checks{columns, byColumn}, err
}

// Apply checks a row.
func (c *Checks) Apply(r *Row, v *Verdicts) {
	v.start(r)
	for i, check := range c.byColumn[r.ColumnIndex] {
		if check.appliesTo(r, v) {
			v.add(check.Check, check.failure(r))
			v.addEvidence(i)
		}
	}
}

// Err is Verdicts.Err, but one check must not pass on the evidence for another.
func (c *Checks) Err(v *Verdicts) error {
	if err := v.Err(); err != nil {
		return err
	}
	if check, column, found := withoutEvidence(c.byColumn, v); found {
		return fmt.Errorf("%w, since column %q has no group to check for '%v'", ErrCheckFailed, c.columns[column].Name, check.Check)
	}
	return nil
}

// ApplyToEmpty checks the counts of so many buckets of time that have no row.
func (c *Checks) ApplyToEmpty(column *series.Column, index int, buckets int64, v *Verdicts) {
	checks := slices.DeleteFunc(slices.Clone(c.byColumn[index]), func(check boundCheck) bool { return !check.isOfCount() })
	empty := &Row{Column: column, ColumnIndex: index}
	v.start(empty)
	for _, check := range checks {
		if check.failure(empty) != "" {
			v.add(check.Check, fmt.Sprintf("there is no row in %d of its buckets of time", buckets))
		}
	}
}
