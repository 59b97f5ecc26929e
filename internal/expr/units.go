package expr

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// units say what the numbers of an operand count.
type units struct {
	unit value.TimeUnit // if it is a duration
	// shownUnit is that of the columns that the duration is computed from, if any.
	shownUnit value.TimeUnit
	// bareUnit is that of plain numbers, which become durations when they meet one.
	bareUnit value.TimeUnit
	sign     string // of bytes, a percentage or a currency
	// isRatio is set for a quotient of durations, which the unit of all bare numbers
	// does not apply to: took/1s is not in ms.
	isRatio bool
	// divisor is the nanoseconds that a ratio counts, if they are constant.
	divisor float64
}

func unitsOf(c *table.Column) units {
	if unit, err := value.ParseTimeUnit(c.Unit); err == nil {
		return units{unit: unit, shownUnit: unit}
	}
	if c.Unit != "" {
		return units{sign: c.Unit}
	}
	return units{bareUnit: cmp.Or(c.FieldUnit.Time, c.BareUnit)}
}

// name returns what table.Column.Unit holds for the units.
func (u units) name() string { return cmp.Or(u.unit.String(), u.sign) }

func (o operand) withUnits(u units) operand {
	o.units = u
	return o
}

// withStatedUnit gives a let the unit that the options state for its name, if any. As
// for a column, a duration is converted to it, and a plain number is taken to be in it.
func (w *worker) withStatedUnit(o operand, name string) operand {
	if !slices.ContainsFunc(w.options.Units, func(u table.NamedUnit) bool { return strings.EqualFold(u.Column, name) }) {
		return o
	}
	stated := w.options.UnitOf(name)
	o = w.fixed(w.require(o, numberKind, "a unit"))
	switch {
	case stated.Bytes && o.unit == 0 && cmp.Or(o.sign, value.SizeUnit) == value.SizeUnit:
		return o.withUnits(units{sign: value.SizeUnit})
	case stated.Bytes || o.sign != "":
		w.refusef("it is in %s, which cannot be converted to what {Units} states for it", o.units.name())
	case o.unit != 0:
	case o.bareUnit != 0 && o.bareUnit != w.options.Unit: // the format's
		o.unit = o.bareUnit
	default:
		o.unit = stated.Time
	}
	o = w.inUnit(o, stated.Time)
	o.shownUnit = stated.Time
	return o
}

// asShown converts a duration to the unit that it is reported and rounded in.
func (w *worker) asShown(o operand) operand {
	if o.unit == 0 {
		return o
	}
	return w.inUnit(o, cmp.Or(o.shownUnit, w.options.Unit, value.Millisecond))
}

// sameUnit makes two operands count the same. It converts a constant to the unit
// of the other, exactly as a cell would be, or else the coarser to the finer.
func (w *worker) sameUnit(a, b operand, verb string) (operand, operand) {
	if a.sign != "" && b.sign != "" && a.sign != b.sign {
		w.refusef("cannot %s unlike units: %s is in %s, and %s in %s; multiply one by 1 to drop its unit", verb, a.name, a.sign, b.name, b.sign)
	}
	bareUnitsDiffer := a.bareUnit != 0 && b.bareUnit != 0 && a.bareUnit != b.bareUnit
	if a.unit == 0 && b.unit == 0 && !bareUnitsDiffer {
		both := units{sign: cmp.Or(a.sign, b.sign), isRatio: a.isRatio || b.isRatio}
		if a.isRatio != b.isRatio || a.divisor == b.divisor {
			both.divisor = cmp.Or(a.divisor, b.divisor)
		}
		if both.sign == "" {
			both.bareUnit = cmp.Or(a.bareUnit, b.bareUnit)
		}
		return a.withUnits(both), b.withUnits(both)
	}
	a, b = w.asDuration(a, b, verb), w.asDuration(b, a, verb)
	unit := min(a.unit, b.unit)
	switch {
	case b.constant && !a.constant:
		unit = a.unit
	case a.constant && !b.constant:
		unit = b.unit
	}
	a.shownUnit = min(cmp.Or(a.shownUnit, b.shownUnit), cmp.Or(b.shownUnit, a.shownUnit))
	b.shownUnit = a.shownUnit
	return w.inUnit(a, unit), w.inUnit(b, unit)
}

// bareUnitOf returns the unit of time that a plain number is taken to be in, or 0.
func (v *View) bareUnitOf(o operand) value.TimeUnit {
	if o.isRatio && !v.isBareUnit(o.divisor) {
		return 0
	}
	return cmp.Or(o.bareUnit, v.options.Unit)
}

// isBareUnit reports whether so many nanoseconds are the unit of bare numbers, but for rounding.
func (v *View) isBareUnit(nanoseconds float64) bool {
	unit := float64(v.options.Unit)
	return math.Abs(nanoseconds-unit) < unit*1e-12
}

// quotientUnits returns the units of a duration that is divided by another.
func (v *View) quotientUnits(by operand) units {
	if !by.constant {
		return units{isRatio: true}
	}
	divisor := by.number.Float * float64(by.unit)
	if v.isBareUnit(divisor) {
		return units{}
	}
	return units{isRatio: true, divisor: divisor}
}

// productUnits returns the units of a product or a quotient of plain numbers. A ratio may
// scale a bare duration, but a constant leaves it a ratio: took/1s*1000 counts milliseconds.
func productUnits(operator string, a, b operand) units {
	switch {
	case a.isRatio && b.constant && operator == "/":
		return units{isRatio: true, divisor: a.divisor * b.number.Float}
	case a.isRatio && b.constant && operator == "*":
		return units{isRatio: true, divisor: a.divisor / b.number.Float}
	case a.constant && b.isRatio && operator == "*":
		return units{isRatio: true, divisor: b.divisor / a.number.Float}
	}
	return units{isRatio: a.isRatio && (b.isRatio || b.constant) || a.constant && b.isRatio}
}

// asDuration gives a unit to a number that has met a duration.
func (w *worker) asDuration(o, duration operand, verb string) operand {
	unit := cmp.Or(o.unit, w.bareUnitOf(o))
	switch {
	case o.sign != "":
		w.refusef("cannot %s unlike units: %s is in %s, and %s", verb, o.name, o.sign, duration.describe())
	case o.unit == 0 && o.constant && o.number.Float == 0:
		unit = duration.unit
	case unit != 0:
	case o.isRatio:
		w.refusef("cannot %s unlike kinds: %s is a quotient of durations, and %s", verb, o.name, duration.describe())
	case w.isBlank():
		unit = value.Millisecond
	case o.constant:
		w.refusef("cannot %s unlike kinds: %s, and %s; give it a unit, as in %sms", verb, duration.describe(), o.describe(), o.name)
	default:
		w.refusef("cannot %s unlike kinds: %s, and %s; {Units} says what bare numbers are, as in {Units: ms} or {Units: NAME=ms}", verb, o.describe(), duration.describe())
	}
	return o.withUnits(units{unit: unit, shownUnit: o.shownUnit})
}

// inUnit converts a duration.
func (w *worker) inUnit(o operand, unit value.TimeUnit) operand {
	from := o.unit
	convert := func(x value.Value) value.Value {
		switch {
		case x.Kind == value.Int:
			return canonical(unit.Convert(x.Int, from))
		case from > unit:
			return numberOf(x.Float * float64(from/unit))
		}
		return numberOf(x.Float / float64(unit/from))
	}
	switch {
	case from == unit || o.constant && o.number.Kind == value.Missing:
	case o.constant:
		o.number = convert(o.number)
	default:
		o = w.mapNumbers(o, convert)
	}
	return o.withUnits(units{unit: unit, shownUnit: o.shownUnit})
}
