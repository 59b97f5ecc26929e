package value

import (
	"bytes"
	"errors"
	"math"
	"strings"
)

// SizeUnit is the name of the unit that sizes are converted to.
const SizeUnit = "B"

// sizeUnits holds the bytes of each unit. MB is a power of 1000, as the standards
// say. M alone is one of 1024, as du, df and ls print it.
var sizeUnits = func() map[string]int64 {
	units := map[string]int64{"B": 1, "Bi": 1, "byte": 1, "bytes": 1, "k": 1 << 10, "kB": 1000}
	decimal, binary := int64(1), int64(1)
	for prefix := range strings.SplitSeq("KMGTP", "") {
		decimal, binary = decimal*1000, binary<<10
		units[prefix+"B"], units[prefix], units[prefix+"i"], units[prefix+"iB"] = decimal, binary, binary, binary
	}
	return units
}()

// cutSize parts a size into its number and its unit's name, which is empty if
// the text does not end in one.
func cutSize(text []byte) (number, name []byte) {
	end := len(text)
	for end > 0 && text[end-1]|0x20-'a' < 26 {
		end--
	}
	if end == 0 || !isDigit(text[0]) || sizeUnits[string(text[end:])] == 0 {
		return text, nil
	}
	return Trim(text[:end]), text[end:]
}

// IsSize reports whether text is a size such as 17G or 1.5 MiB.
func IsSize(text []byte) bool {
	number, name := cutSize(text)
	if name == nil || len(name) == 1 && name[0] == 'B' && bytes.ContainsAny(number, ".,") { // billions
		return false
	}
	var s Survey
	s.Add(number)
	return s.Numbers > 0 && !s.timed && s.symbol == ""
}

var errBareSize = errors.New("has no unit, unlike the sizes in its column: give {Units: B} if it is bytes")

// parseSize reads a size in bytes. Tools print those below 1024 without a unit.
func (s *Style) parseSize(text []byte) (Value, string, error) {
	number, name := cutSize(text)
	r, err := s.read(number)
	switch factor := max(1, sizeUnits[string(name)]); {
	case err != nil:
		return Value{}, "", err
	case r.timed || r.symbol != nil || name != nil && !IsSize(text):
		return Value{}, "", ErrSyntax
	case s.isSentinel(r.Value) && name == nil:
		return Value{}, "", nil
	case name == nil && !s.BareBytes && math.Abs(r.Float) >= 1024:
		return Value{}, "", errBareSize
	default:
		return multiply(r.Value, factor), SizeUnit, nil
	}
}

// multiply is exact if its decimal digits make a whole product.
func multiply(v Value, factor int64) Value {
	if product, ok := nanoseconds(v.Append(nil), TimeUnit(factor)); ok {
		return OfInt(int64(product))
	}
	return OfFloat(v.Float * float64(factor))
}
