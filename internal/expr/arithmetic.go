package expr

import (
	"math"
	"math/bits"

	"github.com/softheap/softheap/internal/value"
)

func (w *worker) signed(sign string, o operand) operand {
	o = w.require(o, numberKind, sign)
	switch {
	case sign == "+":
		return o
	case o.constant:
		o.number, o.text = negate(o.number), "-"+o.text
		return o
	}
	return w.mapNumbers(o, negate)
}

func negate(x value.Value) value.Value {
	switch {
	case x.Kind == value.Missing:
		return x
	case x.Kind == value.Int && x.Int != math.MinInt64:
		return value.OfInt(-x.Int)
	}
	return numberOf(-x.Float)
}

// arithmetic works out the kind of a sum, product or the like.
func (w *worker) arithmetic(operator string, a, b operand) operand {
	additive := operator == "+" || operator == "-"
	switch {
	case operator == "+" && (a.isText() || b.isText()) && a.unit == 0 && b.unit == 0 && a.kind == b.kind:
		return w.join("", a, b)
	case operator == "+" && b.kind == timeKind:
		return w.shift(operator, b, a)
	case operator == "-" && (b.kind == timeKind || a.kind == timeKind && b.kind != numberKind):
		a, b = w.require(a, timeKind, "a difference of times"), w.require(b, timeKind, "a difference of times")
		return computed(numberKind, w.mapPairs(a, b, timeBetween)).withUnits(units{unit: nanosecond})
	case additive && (a.kind == timeKind || a.isText() && a.constant):
		return w.shift(operator, a, b)
	}
	a, b = w.require(a, numberKind, operator), w.require(b, numberKind, operator)
	// A product or a quotient of plain numbers has no unit: bytes/1000 is no size in bytes.
	var result units
	switch durations := oneIf(a.unit != 0) + oneIf(b.unit != 0); {
	case additive || operator == "%":
		a, b = w.sameUnit(a, b, "add or divide")
		result = a.units
	case durations == 0:
		result = productUnits(operator, a, b)
	case operator == "/" && (durations == 2 || b.unit != 0 && b.constant && !a.constant):
		result = w.quotientUnits(b)
		a, b = w.sameUnit(a, b, "divide")
	case operator == "*" && durations == 1, operator == "/" && a.unit != 0:
		result = units{unit: max(a.unit, b.unit), shownUnit: max(a.shownUnit, b.shownUnit)}
	case operator == "/": // a rate
		w.refusef("cannot divide by a duration: %s; (%s)/1s is its seconds", b.describe(), b.name)
	default:
		w.refusef("%s has no meaning here: %s, and %s", operator, a.describe(), b.describe())
	}
	return computed(numberKind, w.combine(operator, a, b)).withUnits(result)
}

// isText reports whether o is text that cannot as well be numbers.
func (o operand) isText() bool { return o.kind == textKind && !o.mayHold(numberKind) }

// whole returns a function that rounds a number.
func whole(round func(float64) float64) func(value.Value) value.Value {
	return func(x value.Value) value.Value {
		if x.Kind == value.Int {
			return x
		}
		return numberOf(round(x.Float))
	}
}

// mapNumbers applies a function to each number that is not missing.
func (w *worker) mapNumbers(o operand, f func(value.Value) value.Value) operand {
	of := w.source(o)
	var out values
	result := computed(numberKind, func(rows []uint32) *values {
		in := of(rows)
		out.makeInts(len(rows))
		out.inherit(in)
		for i := range rows {
			if !in.isMissing(i) {
				out.setNumber(i, f(in.number(i)))
			}
		}
		return &out
	})
	result.name = o.name
	return result.withUnits(o.units)
}

// mapPairs applies a function to each pair of numbers of which neither is missing.
func (w *worker) mapPairs(a, b operand, f func(x, y value.Value) value.Value) source {
	left, right := w.source(a), w.source(b)
	var out values
	return func(rows []uint32) *values {
		out.setPairs(len(rows), left(rows), right(rows), f)
		return &out
	}
}

func (v *values) setPairs(n int, xs, ys *values, f func(x, y value.Value) value.Value) {
	v.makeInts(n)
	v.inherit(xs)
	v.inherit(ys)
	for i := range n {
		if !v.isMissing(i) {
			v.setNumber(i, f(xs.number(i), ys.number(i)))
		}
	}
}

// calculate defines arithmetic. Integers stay exact while the result fits, and all
// else is done in float64. What has no value, such as a quotient by zero, is missing.
func calculate(operator string, x, y value.Value) (z value.Value, overflows bool) {
	if x.Kind == value.Int && y.Kind == value.Int && keepsIntegers(operator) {
		if operator == "%" && y.Int == 0 {
			return value.Value{}, false
		}
		exact, fits := calculateInts(operator, x.Int, y.Int)
		if fits {
			return value.OfInt(exact), false
		}
		overflows = true
	}
	return numberOf(calculateFloats(operator, x.Float, y.Float)), overflows
}

func keepsIntegers(operator string) bool { return operator != "/" && operator != "**" }

func calculateInts(operator string, x, y int64) (z int64, fits bool) {
	switch operator {
	case "+":
		z = x + y
		return z, (z^x)&(z^y) >= 0
	case "-":
		z = x - y
		return z, (x^y)&(z^x) >= 0
	case "*":
		high, low := bits.Mul64(uint64(x), uint64(y))
		signedHigh := int64(high) - (x>>63)&y - (y>>63)&x
		return int64(low), signedHigh == int64(low)>>63
	}
	return x % y, true
}

func calculateFloats(operator string, x, y float64) float64 {
	switch {
	case operator == "+":
		return x + y
	case operator == "-":
		return x - y
	case operator == "*":
		return x * y
	case operator == "%":
		return math.Mod(x, y)
	case operator == "**":
		return math.Pow(x, y)
	case y == 0:
		return math.NaN()
	}
	return x / y
}

// combine calculates for a block. It tries a plain loop over integers or floats, and
// goes row by row if that cannot promise the same results.
func (w *worker) combine(operator string, a, b operand) source {
	left, right := w.source(a), w.source(b)
	var out values
	var storage [2][]float64
	byRow := func(x, y value.Value) value.Value {
		z, overflows := calculate(operator, x, y)
		out.rounded = out.rounded || overflows
		return z
	}
	return func(rows []uint32) *values {
		xs, ys := left(rows), right(rows)
		var done bool
		if !xs.isFloat() && !ys.isFloat() && keepsIntegers(operator) {
			done = out.combineInts(operator[0], xs.ints, ys.ints)
		} else {
			done = out.combineFloats(operator, xs.asFloats(&storage[0]), ys.asFloats(&storage[1]))
		}
		if done {
			out.inherit(xs)
			out.inherit(ys)
		} else {
			out.setPairs(len(rows), xs, ys, byRow)
		}
		return &out
	}
}

// combineInts reports whether all results fit.
func (v *values) combineInts(operator byte, xs, ys []int64) bool {
	zs := v.makeInts(len(xs))
	var overflow int64 // in its sign
	ys = ys[:len(xs)]
	switch operator {
	case '+':
		for i, x := range xs {
			zs[i] = x + ys[i]
			overflow |= (zs[i] ^ x) & (zs[i] ^ ys[i])
		}
	case '-':
		for i, x := range xs {
			zs[i] = x - ys[i]
			overflow |= (x ^ ys[i]) & (zs[i] ^ x)
		}
	case '*':
		for i, x := range xs {
			zs[i] = x * ys[i]
			// A product that wraps is off by a multiple of 2^64.
			overflow |= -int64(oneIf(math.Abs(float64(x)*float64(ys[i])-float64(zs[i])) > 1<<62))
		}
	default:
		for i, x := range xs {
			if ys[i] == 0 {
				v.setMissing(i)
			} else {
				zs[i] = x % ys[i]
			}
		}
	}
	return overflow >= 0
}

// combineFloats reports whether it has calculated all results, and no integer among
// them or the operands is too large for a float64.
func (v *values) combineFloats(operator string, xs, ys []float64) bool {
	zs := v.makeFloats(len(xs))
	ys = ys[:len(xs)]
	switch operator {
	case "+":
		for i, x := range xs {
			zs[i] = x + ys[i]
		}
	case "-":
		for i, x := range xs {
			zs[i] = x - ys[i]
		}
	case "*":
		for i, x := range xs {
			zs[i] = x * ys[i]
		}
	case "/":
		for i, x := range xs {
			zs[i] = x / ys[i]
			if ys[i] == 0 {
				zs[i] = 0
				v.setMissing(i)
			}
		}
	default:
		return false
	}
	small := 1
	for i, z := range zs {
		zs[i] = z + 0 // makes 0 of -0
		small &= oneIf(math.Abs(xs[i])+math.Abs(ys[i])+math.Abs(z) < maxExact)
	}
	return small == 1
}
