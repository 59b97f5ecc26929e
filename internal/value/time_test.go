package value

import (
	"cmp"
	"errors"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"
)

func parisReader(t *testing.T) *TimeReader {
	t.Helper()
	paris, err := time.LoadLocation("Europe/Paris")
	if err != nil {
		t.Fatal(err)
	}
	return &TimeReader{Zone: NewZone(paris), Latest: time.Date(2025, 6, 1, 0, 0, 0, 0, time.UTC)}
}

func TestFormsOfTimes(t *testing.T) {
	for want, forms := range map[string][]string{
		"2025-03-01T09:15:30Z": {
			"2025-03-01T09:15:30Z", "2025-03-01t09:15:30z", "2025-03-01 10:15:30", "2025/03/01 10:15:30", "2025-03-01T14:45:30+05:30",
			"2025-03-01 01:15:30-08", "2025-03-01 09:15:30 UTC", "2025-03-01 10:15:30 CET", "01-Mar-2025 10:15:30 Europe/Berlin", "2025-03-01 17:15:30 SGT", "2025-03-01 04:15:30 -0500 EST m=+0.1",
			"2025-03-01T10:15:30+01:00[Europe/Paris]", "20250301T091530Z", "20250301101530", "[01/Mar/2025:09:15:30 +0000]",
			"01/Mar/2025:10:15:30", "01/Mar/25:10:15:30", "Mar  1 10:15:30", "Sat Mar  1 10:15:30 2025", "Sat Mar 1 09:15:30 +0000 2025",
			"Sat, 01 Mar 2025 09:15:30 GMT", "March 1, 2025 10:15:30 AM", "1-MAR-25 10:15:30", "01.03.2025 10:15:30",
			"1740820530", "1740820530000", "1740820530000000", "1740820530000000000", "1.74082053e9",
			"Mar 1, 2025 @ 10:15:30", "Mar 1, 2025, 10:15:30\u202fAM", "March 1st 2025 at 10:15:30\u00a0a.m.", "2025年3月1日 10:15:30",
			"2025-03-01-10.15.30", "2025-03-01_10-15-30", "01-MAR-25 10.15.30 AM", "2025-03-01 18:15:30 JST", "2025-03-01 02:15:30 PDT",
		},
		"2025-03-01T09:15:30.12Z":        {"2025-03-01 10:15:30:120", "20250301101530120", "Mar  1 2025 10:15:30:120AM"},
		"2025-03-01T09:00:00Z":           {"2025030110", "202503011000", "2025-03-01T10", "2025-03-01 10", "20250301T0900Z"},
		"2034-03-04T22:51:39Z":           {"2025125499"}, // which spells no date
		"9999-12-30T23:00:00Z":           {"9999-12-31", "9999-12-31 00:00 CET", "9999-12-31T00:00:00+01:00"},
		"9999-12-31T23:59:59.999999Z":    {"9999-12-31T23:59:59.9999999Z"},
		"0001-01-01T00:00:00Z":           {"0001-01-01T00:00:00Z"},
		"2251-01-01T01:00:00Z":           {"2250-12-31T23:00:00-02:00"},
		"2025-03-01T09:15:30.123456789Z": {"2025-03-01T09:15:30.1234567891Z", "1740820530.123456789", "1740820530123.456789", "2025-03-01 10:15:30,123456789"},
		"2025-02-28T23:00:00Z":           {"2025-03-01", "20250301", "2025-03", "2025/3", "March 2025", "2025-03-01 12:00 am", "2025-02-28T24:00:00"},
		"2024-12-31T22:59:59Z":           {"Dec 31 23:59:59", "2024-12-31T23:59:60"},
		"2024-02-29T11:00:00Z":           {"Feb 29 12:00:00"},
		"2025-10-26T00:30:00Z":           {"2025-10-26 02:30", "2025-10-26 02:30 CEST"}, // which comes twice
		"2025-10-26T01:30:00Z":           {"2025-10-26 02:30 CET"},
		"2025-03-30T01:30:00Z":           {"2025-03-30 02:30"}, // which never comes
	} {
		for _, form := range forms {
			ns, err := parisReader(t).Parse([]byte(form))
			if got := TimeOf(ns).Format(time.RFC3339Nano); got != want || err != nil {
				t.Errorf("%s: got %s, %v; want %s", form, got, err, want)
			}
		}
	}
	for form, skippable := range map[string]bool{
		"soon": true, "2025-02-30": true, "2025-03-01T25:00": true, "2025-03-01T10:61": true, "2025-13": true, "10.0.0.1": true,
		"0000-00-00": true, "10.10.10.10": true, "99999999999": true, "inf": true, "2025-03-01T10:00:00+99:00": true, "2025-03-01 oops": true,
		"03/04/2025": false, "25/03/01 10:00:00": false, "10:00:00": false, "2025-03-01 10:00 PST": false,
	} {
		if _, err := parisReader(t).Parse([]byte(form)); err == nil || errors.Is(err, ErrNotTime) != skippable {
			t.Errorf("%s: got %v", form, err)
		}
	}
}

// Known must never take what Parse refuses, or read it otherwise.
func TestKnownAgreesWithParse(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, layout := range []string{time.RFC3339Nano, "2006-01-02 15:04:05,000", "[02/Jan/2006:15:04:05 -0700]", time.Stamp, time.ANSIC, time.DateTime + " MST"} {
		reader, quick, last := parisReader(t), 0, ""
		at := time.Date(2025, 3, 25, 0, 0, 0, 0, time.UTC)
		const rounds = 10_000
		for range rounds {
			at = at.Add(time.Duration(random.Int64N(int64(10*time.Minute))) >> (10 * random.IntN(2)))
			cell := []byte(at.Truncate(fractionUnits[random.IntN(10)]).In(reader.Zone.location).Format(layout))
			if random.IntN(8) == 0 {
				cell[random.IntN(len(cell))] = "0123456789:.,-Z \xff"[random.IntN(17)]
			}
			// Each follows the one before, so that runs are met too.
			var got [2]int64
			text := []byte(last + string(cell) + strings.Repeat("7", 50))
			known := reader.Known(got[:], text, []Span{{0, uint32(len(last))}, {uint32(len(last)), uint32(len(last) + len(cell))}}) / 2
			want, err := reader.Parse(cell)
			if quick += known; known == 1 && (err != nil || got[1] != want) {
				t.Fatalf("%q after %q: Known gives %d, and Parse %d, %v", cell, last, got[1], want, err)
			}
			last = string(cell)
		}
		if quick < rounds/2 {
			t.Errorf("%s: only %d stamps of %d were known", layout, quick, rounds)
		}
	}
}

func TestInstantsKeepTheOrderOfAllTimes(t *testing.T) {
	for seconds, year := range map[int64]int{fineStart: -1, nearStart: minYear, nearEnd: maxYear + 1, fineEnd: 10001} {
		if want := time.Date(year, 1, 1, 0, 0, 0, 0, time.UTC).Unix(); seconds != want {
			t.Errorf("the year %d starts at %d, not %d", year, want, seconds)
		}
	}
	random := rand.New(rand.NewPCG(5, 6))
	pick := func() time.Time {
		seconds := []int64{fineStart, nearStart, 0, nearEnd, fineEnd}[random.IntN(5)] + int64(random.Uint64())>>(10+random.IntN(54))
		if seconds < fineStart || seconds >= fineEnd {
			return time.Unix(seconds, 0)
		}
		return time.Unix(seconds, 1000*random.Int64N(1e6))
	}
	for range 20_000 {
		a, b := pick(), pick()
		if back := TimeOf(Instant(a)); !back.Equal(a) || cmp.Compare(Instant(a), Instant(b)) != a.Compare(b) {
			t.Fatalf("%v is %d and comes back as %v; %v is %d", a, Instant(a), back, b, Instant(b))
		}
		if year := a.UTC().Year(); IsFar(Instant(a)) != (year < minYear || year > maxYear) {
			t.Fatalf("IsFar is wrong for %v", a)
		}
	}
}

func TestColumnTellsDatesInDigitsFromUnixTimes(t *testing.T) {
	const cell = 2025031410
	for sample, want := range map[string]string{
		"2025031409 2025031410":            "2025-03-14T09:00:00Z",
		"2025031398 2025031399 2025031410": "2034-03-03T20:43:30Z",
		"":                                 "",
	} {
		var survey TimeSurvey
		for text := range strings.FieldsSeq(sample) {
			survey.Add([]byte(text))
		}
		reader := parisReader(t)
		reader.Order, _ = survey.Order()
		ns, err := reader.FromUnix(cell)
		if want == "" {
			if !errors.Is(err, errDateOrCount) {
				t.Errorf("without a sample: got %v", err)
			}
			continue
		}
		parsed, _ := reader.Parse([]byte(strconv.Itoa(cell)))
		if got := TimeOf(ns).Format(time.RFC3339); got != want || err != nil || parsed != ns {
			t.Errorf("among %s: got %s, %v, and from text %v", sample, got, err, TimeOf(parsed))
		}
	}
}

func TestCountsForTheYear9999(t *testing.T) {
	r := TimeReader{Zone: NewZone(time.UTC)}
	for text, year := range map[string]int{"253402300799": 9999, "253402214400.5": 9999, "253402300799999": 9999, "253400000000": 1978} {
		if instant, err := r.Parse([]byte(text)); err != nil || TimeOf(instant).UTC().Year() != year {
			t.Errorf("%s is %v, %v", text, TimeOf(instant), err)
		}
	}
}
