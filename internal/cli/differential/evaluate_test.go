package differential

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"
)

// The reasons for which the manual says that a run fails. Each is part of the message.
var (
	errNoBucket   = errors.New("bucket")
	errNoValues   = errors.New("no values")
	errNoMidpoint = errors.New("Infinity")
)

// A groupName identifies a group. It holds up to two keys.
type groupName struct {
	isTotal bool
	isAfter bool   // the time of --at
	bucket  string // its start in RFC 3339
	keys    [2]string
}

// A series is one column of one group.
type series struct {
	column  string
	group   groupName
	rows    []*row
	values  []weightedValue // sorted
	figures map[string]figure
}

type weightedValue struct {
	value
	weight int64
}

// keptRows returns the rows that pass --where, --since and --until.
func (q *query) keptRows(files [][]row) []*row {
	var kept []*row
	for _, rows := range files {
		first := q.time.in(&rows[0]).time
		for i := range rows {
			r := &rows[i]
			at := q.time.in(r)
			switch {
			case slices.ContainsFunc(q.where, func(test term) bool { return test.in(r) != yes }):
			case q.since != nil && (at.isMissing() || at.time.Before(q.since(first))):
			case q.until != nil && (at.isMissing() || !at.time.Before(q.until(first))):
			case q.at != nil && at.isMissing():
			default:
				kept = append(kept, r)
			}
		}
	}
	return kept
}

func (q *query) weightOf(r *row) int64 {
	if !q.weighted {
		return 1
	}
	return parseNumber(r[colW]).integer
}

func (q *query) weightOfAll(rows []*row) (total int64) {
	for _, r := range rows {
		total += q.weightOf(r)
	}
	return total
}

// evaluate returns the series of each column, by group and with the total last. None is
// left out for --min-count or --limit.
func (q *query) evaluate(files [][]row) ([][]*series, error) {
	groups, err := q.groupRows(q.keptRows(files), q.time.in(&files[0][0]).time)
	if err != nil {
		return nil, err
	}
	names := slices.SortedFunc(maps.Keys(groups), compareGroups)
	var columns [][]*series
	hasValue := false
	for _, column := range q.columns {
		var all []*series
		isIntegral := true
		for _, name := range names {
			s := &series{column: column.text, group: name, rows: groups[name]}
			for _, r := range s.rows {
				if v := column.in(r); v.kind == kindInteger || v.kind == kindFloat {
					s.values = append(s.values, weightedValue{v, q.weightOf(r)})
					isIntegral = isIntegral && v.kind == kindInteger
					hasValue = true
				}
			}
			slices.SortFunc(s.values, func(a, b weightedValue) int { return compareValues(a.value, b.value) })
			all = append(all, s)
		}
		// A column of floats may happen to hold whole numbers, and is a column of floats still.
		isIntegral = isIntegral && q.scale == 0 && !slices.Contains([]string{"dec", "f32", "f64"}, column.text)
		for _, s := range all {
			s.figures = q.figuresOf(s, column, isIntegral)
		}
		columns = append(columns, all)
	}
	if !hasValue {
		return columns, errNoValues
	}
	return columns, nil
}

// groupRows takes the time of the first row, which --at may count from.
func (q *query) groupRows(rows []*row, first time.Time) (map[groupName][]*row, error) {
	groups := map[groupName][]*row{}
	for _, r := range rows {
		name := groupName{isAfter: q.at != nil && !q.time.in(r).time.Before(q.at(first))}
		total := groupName{isTotal: true, isAfter: name.isAfter}
		switch at := q.time.in(r); {
		case q.every == "", at.isMissing(), isFar(at) && q.skipInvalid:
		case isFar(at):
			return nil, errNoBucket
		default:
			name.bucket = bucketStart(at.time.In(q.zone), q.every).Format(time.RFC3339)
		}
		if q.weightOf(r) == 0 {
			continue
		}
		for i, key := range q.keys {
			name.keys[i] = key.in(r).String()
		}
		groups[name] = append(groups[name], r)
		if q.total {
			groups[total] = append(groups[total], r)
		}
	}
	return groups, nil
}

func isFar(at value) bool {
	return at.kind == kindTime && (at.time.Year() < 1700 || at.time.Year() > 2250)
}

func bucketStart(t time.Time, every string) time.Time {
	year, month, day := t.Date()
	pastMinute := time.Duration(t.Second())*time.Second + time.Duration(t.Nanosecond())
	switch every {
	case "10m":
		return t.Add(-time.Duration(t.Minute()%10)*time.Minute - pastMinute)
	case "1h":
		return t.Add(-time.Duration(t.Minute())*time.Minute - pastMinute)
	case "1w":
		day -= (int(t.Weekday()) + 6) % 7
	case "1mo":
		day = 1
	case "1y":
		month, day = time.January, 1
	}
	return time.Date(year, month, day, 0, 0, 0, 0, t.Location())
}

func compareGroups(a, b groupName) int {
	if a.isTotal != b.isTotal {
		return trueLast(a.isTotal)
	}
	if (a.bucket == "") != (b.bucket == "") {
		return trueLast(a.bucket != "")
	}
	if a.bucket != b.bucket {
		return compareValues(parseTime(a.bucket, nil), parseTime(b.bucket, nil))
	}
	return cmp.Or(compareKeys(a.keys[0], b.keys[0]), compareKeys(a.keys[1], b.keys[1]))
}

// compareKeys puts numbers first, by value, and then text, by its bytes.
func compareKeys(a, b string) int {
	isText := func(key string) bool { return key == "" || strings.Trim(key, "-0123456789") != "" }
	switch {
	case isText(a) != isText(b):
		return trueLast(isText(a))
	case isText(a):
		return strings.Compare(a, b)
	}
	return cmp.Or(cmp.Compare(parseNumber(a).float, parseNumber(b).float), strings.Compare(a, b))
}

// trueLast orders two things of which just one has a property, given whether the first has.
func trueLast(firstHas bool) int {
	if firstHas {
		return 1
	}
	return -1
}
