// Package stat turns the distribution of a series into a row of statistics, checks
// such rows, and compares those of two runs.
package stat

import (
	"github.com/softheap/softheap/internal/number"
	"github.com/softheap/softheap/internal/series"
)

// A Definition says what a statistic needs, and how it follows from that.
type Definition struct {
	Name string
	// Example, if it is set, says that the statistic takes an argument such as this.
	Example string
	Help    string
	Kind    Kind

	// What it needs. With none of these it has only the row's counts and extremes.
	Moments bool      // the sums of the values
	Limits  []float64 // how many values are at most each multiple of the argument
	Test    bool      // how many rows pass the argument

	// InEveryRow is set if every report has it, so that it is never added to one.
	InEveryRow bool
	// OfRows is set if it describes the rows, and so exists even without values.
	OfRows bool

	Of func(Facts) Estimate
}

// A Kind says what a statistic is measured in, and so how limits on it are read.
type Kind uint8

// The kinds of statistic.
const (
	Quantity Kind = iota // in the unit of the column
	Count                // of rows or values
	Share                // from 0 to 1, and shown to people in percent
	Score                // from 0 to 1
)

// Facts are what a Definition may use. Those that it does not ask for are zero.
type Facts struct {
	*Row
	Moments        *series.Moments
	AtMost         []series.CountBounds // one for each of Definition.Limits
	Passed, Tested int64
}

// Definitions are all the statistics but the percentiles. They give help, completion
// and validation, and each serves the report, sorting, checks and comparing.
var Definitions = []Definition{
	{
		Name: "count", Help: "the number of values",
		Kind: Count, InEveryRow: true,
		Of: func(f Facts) Estimate { return certain(number.Int(f.Count)) },
	},
	{
		Name: "missing", Help: "the number of rows without a value",
		Kind: Count, InEveryRow: true, OfRows: true,
		Of: func(f Facts) Estimate { return certain(number.Int(f.Missing)) },
	},
	{
		Name: "invalid", Help: "the number of bad cells that were skipped",
		Kind: Count, InEveryRow: true, OfRows: true,
		Of: func(f Facts) Estimate {
			counted := number.Int(f.Invalid)
			return Estimate{Value: counted, Low: counted, High: number.Int(f.Invalid + f.uncounted())}
		},
	},
	{
		Name: "min", Help: "the least value",
		InEveryRow: true,
		Of:         func(f Facts) Estimate { return certain(f.Min) },
	},
	{
		Name: "max", Help: "the greatest value",
		InEveryRow: true,
		Of:         func(f Facts) Estimate { return certain(f.Max) },
	},
	{
		Name: "mean", Help: "the arithmetic mean",
		Moments: true,
		Of:      func(f Facts) Estimate { return f.quantity(f.Moments.Mean()) },
	},
	{
		Name: "sum", Help: "the sum of the values",
		Moments: true,
		Of:      func(f Facts) Estimate { return f.quantity(f.Moments.Sum(f.Column.Float)) },
	},
	{
		Name: "stddev", Help: "the standard deviation of a sample",
		Moments: true,
		Of:      func(f Facts) Estimate { return f.quantity(f.Moments.StdDev()) },
	},
	{
		Name: "under", Example: "300ms", Help: "the share of values at or below a limit",
		Kind: Share, Limits: []float64{1},
		Of: func(f Facts) Estimate { return shareOf(f.AtMost[0], f.Count) },
	},
	{
		Name: "apdex", Example: "300ms", Help: "Apdex: values up to a limit count 1, and those up to four times it count a half",
		Kind: Score, Limits: []float64{1, 4},
		Of: func(f Facts) Estimate {
			satisfied, tolerated := f.AtMost[0], f.AtMost[1]
			halves := series.CountBounds{Low: satisfied.Low + tolerated.Low, High: satisfied.High + tolerated.High}
			return shareOf(halves, 2*f.Count)
		},
	},
	{
		Name: "share", Example: "status >= 500", Help: "the share of rows that pass a test",
		Kind: Share, Test: true, OfRows: true,
		Of: func(f Facts) Estimate { return shareOf(series.CountBounds{Low: f.Passed, High: f.Passed}, f.Tested) },
	},
}

// Usage returns the statistic as one might type it.
func (d *Definition) Usage() string {
	if d.Example == "" {
		return d.Name
	}
	return d.Name + "(" + d.Example + ")"
}

// quantity returns a number that is in the unit of the stored values.
func (f Facts) quantity(n number.Number) Estimate { return certain(f.Column.Convert(n)) }

// shareOf returns a part over the whole, or none if the whole is 0.
func shareOf(part series.CountBounds, whole int64) Estimate {
	over := func(n int64) number.Number { return number.Float(float64(n) / float64(whole)) }
	return Estimate{Value: over(part.Middle()), Low: over(part.Low), High: over(part.High)}
}
