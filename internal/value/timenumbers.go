package value

import (
	"errors"
	"math"
	"strconv"
	"time"
)

// A time that is written as a number is a count since 1970, or else a date and
// a time of day without their separators, as 202503141000 is.

var errDateOrCount = errors.New("may be a date in digits or a Unix time: give {DateOrder: ymd} for the one, or multiply it by 1s or 1ms in {Let} for the other")

// isDigitDate reports whether digits are a date of the years 1900 to 2099 and
// any of an hour, minutes, seconds and milliseconds.
func isDigitDate(digits []byte) bool {
	if !hasDateShape(digits) {
		return false
	}
	var s stamp
	if !s.read(digits) || s.clock >= day {
		return false
	}
	_, err := midnightOf(s.numbers[0], s.numbers[1], s.numbers[2])
	return err == nil
}

func hasDateShape(digits []byte) bool {
	return isDigitDateLength(len(digits)) && (string(digits[:2]) == "19" || string(digits[:2]) == "20")
}

func isDigitDateLength(n int) bool { return n == 8 || n == 10 || n == 12 || n == 14 || n == 17 }

// spellsDate reports whether digits are to be read as a date. Those of 10 or 12
// digits are also Unix times, of the 2030s or of 1976, so their column decides.
func (r *TimeReader) spellsDate(digits []byte) bool {
	switch {
	case !hasDateShape(digits):
		return false
	case len(digits) != 10 && len(digits) != 12 || r.Order == YearFirst:
		return true
	}
	return r.Order != UnixCounts && isDigitDate(digits)
}

// parseUnix reads a count since 1970 exactly, with any decimals. A number that
// spells a date is left to be read as one.
func (r *TimeReader) parseUnix(text []byte) (ns int64, isNumber bool, err error) {
	whole := countDigits(text)
	if r.spellsDate(text[:whole]) {
		return 0, false, nil
	}
	x, fits := parseInt(text[:whole], false)
	decimals := text[min(whole+1, len(text)):]
	if fits && (whole == len(text) || text[whole] == '.' && countDigits(decimals) == len(decimals)) {
		n := min(len(decimals), 9)
		if far, ok := endOfTime(x); ok {
			return far, true, nil
		}
		ns, err = r.fromCount(x)
		return ns + int64(atoi(decimals[:n]))*int64(fractionUnits[n])*unixUnit(x)/1e9, true, err
	}
	if whole > 0 && whole < len(text) && text[whole] != '.' && text[whole]|0x20 != 'e' {
		return 0, false, nil
	}
	v, err := parsePlain(text)
	if err != nil {
		return 0, false, nil
	}
	ns, err = r.FromUnixFloat(v.Float)
	return ns, true, err
}

// unixUnit tells seconds, milliseconds, microseconds and nanoseconds apart by
// size, which is right for all times from March 1973 on.
func unixUnit(x int64) int64 {
	switch x = max(x, -x); {
	case x < 1e11:
		return 1e9
	case x < 1e14:
		return 1e6
	case x < 1e17:
		return 1e3
	}
	return 1
}

// FromUnix reads a count of seconds, or of a thousandth, millionth or billionth
// of one, since 1970. Where the year comes first, it also reads a date in digits.
func (r *TimeReader) FromUnix(x int64) (int64, error) {
	if r.Order == UnixCounts || !mayBeDigitDate(x) {
		return r.fromCount(x)
	}
	digits := strconv.AppendInt(nil, x, 10)
	switch {
	case r.Order == YearFirst || len(digits) > 12: // too large a count
		return r.Parse(digits)
	case len(digits) > 8 && isDigitDate(digits):
		return 0, errDateOrCount
	}
	return r.fromCount(x)
}

// mayBeDigitDate is hasDateShape for a number.
func mayBeDigitDate(x int64) bool {
	starts := func(scale int64) bool { return uint64(x-19*scale) < uint64(2*scale) }
	return starts(1e6) || starts(1e8) || starts(1e10) || starts(1e12) || starts(1e15)
}

// endOfTime reads a count for about the last day of the year 9999, which databases
// write for "never". By its size it would be a finer count, of 1978.
func endOfTime(x int64) (instant int64, ok bool) {
	const year10000, aDay = 253402300800, 24 * 60 * 60
	if x < year10000-2*aDay || x >= 1e18 {
		return 0, false
	}
	for x >= 1e12 {
		x /= 1000
	}
	if x < year10000-2*aDay || x > year10000+aDay {
		return 0, false
	}
	return Instant(time.Unix(x, 0)), true
}

func (r *TimeReader) fromCount(x int64) (int64, error) {
	if far, ok := endOfTime(x); ok {
		return far, nil
	}
	unit := unixUnit(x)
	if ns := float64(x) * float64(unit); ns < float64(MinTime) || ns >= float64(MaxTime) {
		return 0, ErrTimeRange
	}
	r.SmallNumbers = r.SmallNumbers || x < 1e8
	return x * unit, nil
}

// FromUnixFloat is like FromUnix. It rounds to the microsecond, which is all that
// a float64 holds of today's times.
func (r *TimeReader) FromUnixFloat(x float64) (int64, error) {
	whole, fraction := math.Modf(x)
	if !(math.Abs(whole) < 1<<63) {
		return 0, ErrTimeRange
	}
	if _, isFar := endOfTime(int64(whole)); fraction == 0 || isFar {
		return r.FromUnix(int64(whole))
	}
	ns, err := r.fromCount(int64(whole))
	return ns + 1e3*int64(math.Round(fraction*float64(unixUnit(int64(whole)))/1e3)), err
}
