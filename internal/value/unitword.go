package value

import (
	"bytes"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Unit is a unit of time or of size: one of its fields is set.
type Unit struct {
	Time  TimeUnit
	Bytes int64
}

// String returns a name of the unit that a Style reads after a number.
func (u Unit) String() string {
	if u.Time != 0 {
		return u.Time.String()
	}
	for name := range strings.FieldsSeq("bytes kB MB GB TB PB KiB MiB GiB TiB PiB") {
		if sizeUnits[name] == u.Bytes {
			return name
		}
	}
	return strconv.FormatInt(u.Bytes, 10) + " B"
}

// IsUnit reports whether a word that stands apart from a number is a unit, in a spelling
// that a Style reads. Of the single letters only s and B are; the others have too many meanings.
func IsUnit(word []byte) bool { return usualUnit(word) != Unit{} }

func usualUnit(word []byte) Unit {
	if len(word) == 1 && word[0] != 's' && word[0] != 'B' || len(word) > len("microseconds") {
		return Unit{}
	}
	if unit := findTimeUnit(word); unit != 0 {
		return Unit{Time: unit}
	}
	return Unit{Bytes: sizeUnits[string(word)]}
}

// UnitNamed returns the unit that a word names when it stands apart from a number. It
// takes more spellings than IsUnit, such as Seconds, second(s) and [s].
func UnitNamed(word []byte) (Unit, bool) {
	var lower [len("millisekunden(s)")]byte
	if len(word) == 0 || len(word) > len(lower) {
		return Unit{}, false
	}
	word = bareUnitWord(word)
	if len(word) == 0 || unitLengths[word[0]|0x20]>>len(word)&1 == 0 {
		return Unit{}, false
	}
	if unit := usualUnit(word); unit != (Unit{}) {
		return unit, true
	}
	for i, c := range word {
		lower[i] = c
		if isLetter(c) {
			lower[i] |= 0x20
		}
	}
	// In two letters the case matters: NS is a kind of DNS record, and Mb a megabit.
	if len(word) <= 2 && !bytes.Equal(word, lower[:len(word)]) && string(lower[:len(word)]) != "ms" {
		return Unit{}, false
	}
	unit, ok := unitSpellings[string(lower[:len(word)])]
	return unit, ok
}

// bareUnitWord drops the brackets around a word, or a plural in brackets.
func bareUnitWord(word []byte) []byte {
	if last := len(word) - 1; last > 1 && (word[0] == '[' && word[last] == ']' || word[0] == '(' && word[last] == ')') {
		return word[1:last]
	}
	if word[len(word)-1] == ')' {
		return bytes.TrimSuffix(word, []byte("(s)"))
	}
	return word
}

// unitSpellings holds names in small letters.
var unitSpellings = func() map[string]Unit {
	spellings := map[string]Unit{}
	for unit, names := range map[Unit]string{
		{Time: Nanosecond}:            "nanosec nanosecs 纳秒",
		{Time: Microsecond}:           "microsec microsecs µsec μsec usecond useconds мкс 微秒",
		{Time: Millisecond}:           "millisec millisecs msecond mseconds millisekunden millisecondes milisegundos milissegundos мс 毫秒 ミリ秒",
		{Time: Second}:                "sek sekunde sekunden seconde secondes secondi seg segundo segundos сек секунд 秒 초",
		{Time: TimeUnit(time.Minute)}: "minuten minuto minutos minuti мин минут 分钟",
		{Time: TimeUnit(time.Hour)}:   "stunde stunden heure heures hora horas 小时",
		{Bytes: 1}:                    "byte bytes",
		{Bytes: 1e3}:                  "kb kbyte kbytes kilobyte kilobytes",
		{Bytes: 1e6}:                  "mb mbyte mbytes megabyte megabytes",
		{Bytes: 1e9}:                  "gb gbyte gbytes gigabyte gigabytes",
		{Bytes: 1 << 10}:              "kib",
		{Bytes: 1 << 20}:              "mib",
		{Bytes: 1 << 30}:              "gib",
	} {
		for name := range strings.FieldsSeq(names) {
			spellings[name] = unit
		}
	}
	for _, known := range timeUnits {
		for _, name := range known.names {
			if len(name) > 1 {
				spellings[name] = Unit{Time: TimeUnit(known.unit)}
			}
		}
	}
	return spellings
}()

// unitLengths has, for the first byte of each name in small letters, a bit for its length.
// That tells most words from units at a glance.
var unitLengths = func() (lengths [256]uint32) {
	names := slices.Concat([]string{"s"}, slices.Collect(maps.Keys(unitSpellings)), slices.Collect(maps.Keys(sizeUnits)))
	for _, name := range names {
		lengths[name[0]|0x20] |= 1 << len(name)
	}
	return lengths
}()

// scaledUnit matches the units that come in several sizes, and that nothing here converts.
var scaledUnit = regexp.MustCompile(`^(?:[mhkKMG]|[kKMGT]i?(?:b|bits?)|[kKMGT]?(?:[bB]ps|Hz))$`)

// unitStems are in the names that other languages have for seconds and minutes.
var unitStems = []string{"ekund", "ekunt", "egund", "econd", "inut", "екунд", "инут"}

// ResemblesUnit reports whether a word after a number seems to scale it, so that numbers
// before different such words do not compare. MB/s, s/step and Mbit are among them.
func ResemblesUnit(word []byte) bool {
	if len(word) == 0 {
		return false
	}
	above, below, _ := bytes.Cut(bareUnitWord(word), []byte{'/'})
	_, isAbove := UnitNamed(above)
	_, isBelow := UnitNamed(below)
	hasStem := func(stem string) bool { return len(above) >= len(stem) && bytes.Contains(above, []byte(stem)) }
	return isAbove || isBelow || slices.ContainsFunc(unitStems, hasStem) || len(above) <= len("Kibits") && scaledUnit.Match(above)
}
