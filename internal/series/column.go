package series

import (
	"math"
	"math/big"
	"strconv"

	"github.com/softheap/softheap/internal/number"
	"github.com/softheap/softheap/internal/value"
	"github.com/softheap/softheap/internal/word"
)

// A Column says what the words of its series stand for, once all are read.
type Column struct {
	Name    string
	Label   string // a better name for people, or empty
	Invalid int64  // cells that were skipped
	Float   bool   // some value is no integer, so all are read as floats

	// Stored is the unit of the words, and Shown that of the answers.
	Stored, Shown Unit
	// Stated is the unit that the user gave for the input, if the answers are in another.
	Stated value.TimeUnit

	Uncounted Uncounted
}

// Uncounted is how many bad rows and cells were skipped without being counted as
// invalid, since they have no group or are of another column. Any group may have lost them.
type Uncounted struct{ ByGroups, ByTotal int64 }

// Add adds more, but stops where a count of invalid cells can still be added.
func (u *Uncounted) Add(more Uncounted) {
	u.ByGroups += min(more.ByGroups, MaxCount-u.ByGroups)
	u.ByTotal += min(more.ByTotal, MaxCount-u.ByTotal)
}

// A Unit is that of a column's numbers. The zero Unit is of plain numbers.
type Unit struct {
	Name string // such as ms, B or %
	// Implied is set if the cells are bare numbers, which an option or their format
	// gives a unit of time. Reports do not print such a unit.
	Implied bool
}

// Printed returns the unit as reports print it.
func (u Unit) Printed() string {
	if u.Implied {
		return ""
	}
	return u.Name
}

// Time returns the unit as one of time, or 0 if it is none.
func (u Unit) Time() value.TimeUnit {
	unit, _ := value.ParseTimeUnit(u.Name)
	return unit
}

// IsWhole reports whether all the column's values are integers in the unit shown.
func (c *Column) IsWhole() bool { return !c.Float && c.Stored.Time() >= c.Shown.Time() }

// Number returns one of the column's words as a number in the unit shown.
func (c *Column) Number(w int64) number.Number {
	if c.Float {
		return c.Convert(number.Float(word.Float(w)))
	}
	return c.Convert(number.Int(w))
}

// Edge returns the last word whose Number does not exceed a limit. Only a limit
// below all integers has none.
func (c *Column) Edge(limit number.Number) (edge int64, ok bool) {
	low, high := int64(math.MinInt64), int64(math.MaxInt64)
	if c.Float {
		low, high = word.OfFloat(math.Inf(-1)), word.OfFloat(math.Inf(1))
	}
	isWithin := func(w int64) bool { return number.Compare(c.Number(w), limit) <= 0 }
	for low < high {
		if middle := high - int64(uint64(high-low)/2); isWithin(middle) {
			low = middle
		} else {
			high = middle - 1
		}
	}
	return low, isWithin(low)
}

// Convert turns a number in the stored unit into one in the unit shown.
func (c *Column) Convert(n number.Number) number.Number {
	if c.Stored.Name == c.Shown.Name {
		return n
	}
	return c.convert(n)
}

// convert works on the decimal digits, so that 1.1 s is 1100 ms.
func (c *Column) convert(n number.Number) number.Number {
	const digitsOfFloat = 15
	if !n.IsFinite() {
		return n
	}
	from, to := c.Stored.Time(), c.Shown.Time()
	factor := float64(from) / float64(to)
	power := int(math.Round(math.Log10(factor)))
	digits := n.String()
	if math.Pow10(power) == factor && (c.Float || len(digits) <= digitsOfFloat) {
		if x, err := strconv.ParseFloat(digits+"e"+strconv.Itoa(power), 64); err == nil {
			return number.Float(x)
		}
	}
	exact := n.Rat()
	exact.Mul(exact, big.NewRat(int64(from), int64(to)))
	if !c.Float {
		return number.Ratio(exact)
	}
	if x, _ := exact.Float64(); !math.IsInf(x, 0) {
		return number.Float(x)
	}
	return number.Decimal(new(big.Float).SetRat(exact).Text('g', digitsOfFloat))
}
