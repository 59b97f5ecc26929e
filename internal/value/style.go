package value

import (
	"bytes"
	"errors"
	"fmt"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Mark is what is known of a column's decimal mark.
type Mark uint8

// The states of knowledge of a decimal mark.
const (
	LikelyPoint Mark = iota // no evidence: 1.234 has a decimal point, and 1,234 is refused
	Point
	Comma
	Either // no evidence where both are usual: 1.234 and 1,234 are refused
)

// The reasons why a number is refused in a Style.
var (
	ErrAmbiguous   = errors.New("can be read two ways: give {Decimal: point} or {Decimal: comma}")
	ErrOtherMark   = errors.New("unlike the rest of its column")
	errComma       = fmt.Errorf("has a decimal comma, %w: give {Decimal: comma} if all are written so", ErrOtherMark)
	errPoint       = fmt.Errorf("has a decimal point, %w: give {Decimal: point} if all are written so", ErrOtherMark)
	errNoUnit      = errors.New("has no unit, unlike the durations in its column: give {Units} to say what bare numbers are")
	errDuration    = errors.New("is a duration among bare numbers: give {Units} to say what they are")
	errClock       = fmt.Errorf("%w, and may be a time of day: give {Units} if it is a duration", ErrSyntax)
	errBrackets    = fmt.Errorf("%w: brackets make a negative only among numbers that have neither brackets nor a minus", ErrSyntax)
	errSize        = fmt.Errorf("%w, and may be a count or a size: give {Units: B} if it is a size", ErrSyntax)
	errUnitsDiffer = fmt.Errorf("%w: the cells of its column differ in unit, and this one cannot be converted", ErrSyntax)
	errMinutes     = errors.New("may be minutes, metres or thousandths: give {Units} if it is a duration")
)

// Skippable reports whether err says that a cell is bad. Any other error asks
// how to read a good one, and to skip such cells would bias the result.
func Skippable(err error) bool { return errors.Is(err, ErrSyntax) || errors.Is(err, ErrRange) }

// Style is how one column writes its numbers. The zero Style reads plain ones.
type Style struct {
	Mark Mark
	// Symbol is the percent or currency sign, or the SharedUnit, that cells may carry.
	Symbol string
	// Time is the unit that durations are converted to. Without one they are
	// refused.
	Time TimeUnit
	// Timed says that every number but zero must be a duration.
	Timed bool
	// Bare is the unit of numbers that have none, if that is not Time.
	Bare TimeUnit
	// Sizes says that the cells are sizes, which are converted to bytes.
	Sizes bool
	// BareBytes says that a bare number among sizes is bytes, however large.
	BareBytes bool
	// Brackets says that a number in brackets is negative.
	Brackets bool
	// Lists says that a cell may be a list, which stands for what OfList makes of it.
	Lists bool
	// NA lists further texts that are missing. One that is a number also
	// matches other spellings of that number.
	NA []string
}

// Bulk reports whether Ints and Floats agree with s, and the point for Floats.
func (s *Style) Bulk() (point byte, ok bool) {
	for _, na := range s.NA {
		if bytes.ContainsAny([]byte(na), "0123456789") {
			return 0, false
		}
	}
	switch s.Mark {
	case Comma:
		point = ','
	case Either:
		point = noPoint
	default:
		point = '.'
	}
	return point, !s.Timed && !s.Sizes && !s.convertsBare()
}

// IsMissing reports whether a trimmed text is one of those that mean missing.
func (s *Style) IsMissing(text []byte) bool {
	for _, na := range s.NA {
		if bytes.EqualFold(text, []byte(na)) {
			return true
		}
	}
	return isMissing(text)
}

// Parse reads one cell, and returns the unit that the cell's own text gives
// the value: its symbol, the name of s.Time for a duration, or "".
func (s *Style) Parse(text []byte) (v Value, unit string, err error) {
	text = Trim(text)
	if s.IsMissing(text) {
		return Value{}, "", nil
	}
	if s.Sizes {
		return s.parseSize(text)
	}
	if s.hasNamedUnit() {
		if number, unit, ok := cutUnit(text); ok {
			return s.parseWithUnit(number, unit)
		}
	}
	r, err := s.read(text)
	switch {
	case err != nil:
		return s.parseOtherForm(text, err)
	case r.timed && s.Time == 0 && r.vague:
		return Value{}, "", errMinutes
	case r.timed && s.Time == 0:
		return Value{}, "", errDuration
	case r.timed:
		return r.Value, s.Time.String(), nil
	case s.isSentinel(r.Value):
		return Value{}, "", nil
	case s.convertsBare() && r.symbol == nil:
		v, err = readDuration(r.Append(nil), []byte(s.Bare.String()), '.', s.Time)
		return v, s.Time.String(), err
	case s.Timed && r.Float != 0:
		return Value{}, "", errNoUnit
	case len(r.symbol) == 0:
		return r.Value, "", nil
	case string(r.symbol) != s.Symbol:
		return Value{}, "", errOtherUnit(r.symbol)
	}
	return r.Value, s.Symbol, nil
}

func (s *Style) convertsBare() bool { return s.Bare != 0 && s.Bare != s.Time }

// parseOtherForm reads a cell that is no number as it stands, or returns err.
func (s *Style) parseOtherForm(text []byte, err error) (Value, string, error) {
	if v, isClock := readClock(text, s.Time); isClock && s.Time == 0 {
		return Value{}, "", errClock
	} else if isClock {
		return v, s.Time.String(), nil
	}
	if number := OfList(text); s.Lists && !bytes.Equal(number, text) {
		return s.Parse(number)
	}
	inside, bracketed := cutBrackets(text)
	switch {
	case bracketed && Is(inside) && !s.Brackets:
		err = errBrackets
	case bracketed && Is(inside):
		return s.Parse(append([]byte{'-'}, Trim(inside)...))
	case IsSize(text):
		err = errSize
	default:
		if _, unit, ok := cutUnit(text); ok && ResemblesUnit(unit) {
			err = errUnitsDiffer
		}
	}
	return Value{}, "", err
}

func (s *Style) isSentinel(v Value) bool {
	for _, na := range s.NA {
		if na == "" || !isDigit(na[len(na)-1]) {
			continue
		}
		if x, err := parsePlain([]byte(na)); err == nil && x.Float == v.Float && (x.Int == v.Int || x.Kind != v.Kind) {
			return true
		}
	}
	return false
}

// read settles the decimal mark of text.
func (s *Style) read(text []byte) (reading, error) {
	first, second, errSecond := byte('.'), byte(','), errComma
	if s.Mark == Comma {
		first, second, errSecond = ',', '.', errPoint
	}
	r, err := readWith(text, first, s.Time)
	doubtful := s.Mark == LikelyPoint && r.grouped || s.Mark == Either
	if err == nil && !doubtful {
		return r, nil
	}
	other, otherErr := readWith(text, second, s.Time)
	switch {
	case otherErr != nil:
		return r, err
	case err == nil && r.Value != other.Value:
		return r, ErrAmbiguous
	case err == nil || s.Mark == Either:
		return other, nil
	}
	return r, errSecond
}

// reading is a cell understood with one decimal mark.
type reading struct {
	Value
	symbol  []byte
	grouped bool // it has thousands separators
	timed   bool // it is a duration
	vague   bool // its only unit is "m"
}

func readWith(text []byte, mark byte, unit TimeUnit) (r reading, err error) {
	const leadOfFullWidth = 0xef // as East Asian keyboards type digits
	if bytes.IndexByte(text, leadOfFullWidth) >= 0 {
		text = width.Fold.Bytes(text)
	}
	var room [40]byte
	plain, text := appendSign(room[:0], text)
	if n := symbolLength(utf8.DecodeRune(text)); n > 0 && text[0] != '%' {
		r.symbol, text = text[:n], Trim(text[n:])
		if len(plain) == 0 {
			plain, text = appendSign(plain, text)
		}
	} else if n := symbolLength(utf8.DecodeLastRune(text)); n > 0 {
		r.symbol, text = text[len(text)-n:], Trim(text[:len(text)-n])
	}
	if isInfinity(text) || string(text) == "∞" {
		r.Value, err = parsePlain(append(plain, "inf"...))
		return r, err
	}
	sign := len(plain)
	plain, rest, grouped := appendDecimal(plain, text, mark)
	r.grouped = grouped
	switch {
	case len(plain) == sign:
		err = ErrSyntax
	case len(rest) == 0:
		r.Value, err = parsePlain(plain)
	case r.symbol != nil:
		err = ErrSyntax
	default:
		r.timed, r.vague = true, string(Trim(rest)) == "m"
		r.Value, err = readDuration(plain, rest, mark, unit)
	}
	return r, err
}

func symbolLength(c rune, size int) int {
	if c == '%' || c == '$' || c >= utf8.RuneSelf && unicode.Is(unicode.Sc, c) {
		return size
	}
	return 0
}

func appendSign(plain, text []byte) (_, rest []byte) {
	switch c, n := utf8.DecodeRune(text); c {
	case '-', '−':
		return append(plain, '-'), text[n:]
	case '+':
		return append(plain, '+'), text[n:]
	}
	return plain, text
}

// appendDecimal appends the unsigned number that starts text, in the form that
// strconv reads. It appends nothing if there is none.
func appendDecimal(plain, text []byte, mark byte) (_, rest []byte, grouped bool) {
	start := len(plain)
	n := countDigits(text)
	plain, rest = append(plain, text[:n]...), text[n:]
	if n >= 1 && n <= 3 && text[0] != '0' {
		plain, rest = appendGroups(plain, rest, mark, n)
		grouped = len(plain) > start+n
	}
	if len(rest) > 0 && rest[0] == mark {
		decimals := countDigits(rest[1:])
		if decimals == 0 && (n == 0 || mark == ',') { // "5." is a number, but "5," is one in a list
			return plain, rest, false
		}
		plain, rest = append(append(plain, '.'), rest[1:1+decimals]...), rest[1+decimals:]
	}
	if len(plain) > start && len(rest) > 1 && rest[0]|0x20 == 'e' && !grouped {
		n = 1
		if rest[1] == '+' || rest[1] == '-' {
			n++
		}
		if digits := countDigits(rest[n:]); digits > 0 {
			plain, rest = append(plain, rest[:n+digits]...), rest[n+digits:]
		}
	}
	return plain, rest, grouped
}

// appendGroups appends the digits of the thousands groups that start text and
// follow lead digits: threes, or in the Indian manner twos and a last three.
func appendGroups(plain, text []byte, mark byte, lead int) (_, rest []byte) {
	separator, size := utf8.DecodeRune(text)
	switch separator {
	case ',', '.', ' ', '\'', '_', '’', '\u00a0', '\u2009', '\u202f':
	default:
		return plain, text
	}
	if separator == rune(mark) {
		return plain, text
	}
	start, twos, threes := len(plain), 0, 0
	for rest = text; bytes.HasPrefix(rest, text[:size]); {
		n := countDigits(rest[size:])
		if n != 3 && (n != 2 || threes > 0 || separator != ',' || lead == 3) {
			break
		}
		if n == 3 {
			threes++
		} else {
			twos++
		}
		plain, rest = append(plain, rest[size:size+n]...), rest[size+n:]
	}
	if twos > 0 && threes != 1 {
		return plain[:start], text
	}
	return plain, rest
}

func countDigits(text []byte) int {
	for i, c := range text {
		if !isDigit(c) {
			return i
		}
	}
	return len(text)
}
