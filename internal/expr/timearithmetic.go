package expr

import (
	"cmp"
	"math"
	"time"

	"github.com/softheap/softheap/internal/value"
)

// shift moves a time by a duration.
func (w *worker) shift(operator string, t, by operand) operand {
	t, by = w.require(t, timeKind, operator), w.require(by, numberKind, "moving a time")
	by.unit = cmp.Or(by.unit, w.bareUnitOf(by))
	if by.unit == 0 {
		w.refusef("moving a time needs a duration, but %s; give it a unit, as in %s*1ms", by.describe(), by.name)
	}
	back, round := operator == "-", whole(math.Round)
	return computed(timeKind, w.mapPairs(t, w.inUnit(by, nanosecond), func(t, by value.Value) value.Value {
		if back {
			by = negate(by)
		}
		return moveTime(t.Int, round(by))
	}))
}

// moveTime adds a whole number of nanoseconds. A move by more than about 30,000
// years has no result.
func moveTime(t int64, by value.Value) value.Value {
	const farthest = 1e21
	switch {
	case by.Kind == value.Int:
		return value.OfInt(addToTime(t, by.Int))
	case math.Abs(by.Float) > farthest:
		return value.Value{}
	}
	from := value.TimeOf(t)
	nanoseconds := math.Mod(by.Float, 1e9)
	seconds := math.Round((by.Float - nanoseconds) / 1e9)
	return value.OfInt(value.Instant(time.Unix(from.Unix()+int64(seconds), int64(from.Nanosecond())+int64(nanoseconds))))
}

func addToTime(t, nanoseconds int64) int64 {
	if sum, fits := calculateInts("+", t, nanoseconds); fits && !value.IsFar(t) && !value.IsFar(sum) {
		return sum
	}
	return value.Instant(value.TimeOf(t).Add(time.Duration(nanoseconds)))
}

// timeBetween returns a - b in nanoseconds, which is a float beyond 292 years.
func timeBetween(a, b value.Value) value.Value {
	if between, fits := calculateInts("-", a.Int, b.Int); fits && !value.IsFar(a.Int) && !value.IsFar(b.Int) {
		return value.OfInt(between)
	}
	x, y := value.TimeOf(a.Int), value.TimeOf(b.Int)
	if between := x.Sub(y); between != math.MinInt64 && between != math.MaxInt64 {
		return value.OfInt(int64(between))
	}
	seconds := float64(x.Unix() - y.Unix())
	return numberOf(float64(seconds*1e9) + float64(x.Nanosecond()-y.Nanosecond()))
}
