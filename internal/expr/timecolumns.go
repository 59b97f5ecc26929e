package expr

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

var errNoTimes = errors.New("no column holds times, so give {Time}; a date and a time of day in two columns are {Time: DATE,TIME}")

// findTimeColumns sets timeNames if the plan has a use for them.
func (v *View) findTimeColumns() (err error) {
	if !v.plan.usesTime() && !v.plan.rowTimes {
		if v.plan.timeColumn != "" {
			v.table.Notef("{Time} has no effect without {Every}, {Since} or {Until}")
		}
		return nil
	}
	v.timeNames, err = v.timeColumns()
	if errors.Is(err, errNoTimes) && !v.plan.usesTime() {
		return nil
	}
	return err
}

// givenTimeNames returns the names of the columns that make up a row's time, if the
// user or the format tells them.
func (v *View) givenTimeNames() []string {
	given := v.plan.timeColumn
	switch {
	case given == "" && v.table.TimeColumn() == "":
		return nil
	case given == "":
		return []string{v.table.TimeColumn()}
	case v.names.has(given):
		return []string{given}
	}
	names := strings.Split(given, ",")
	for i := range names {
		names[i] = strings.TrimSpace(names[i])
	}
	return names
}

// timeColumns returns the given names, or else that of the only column that can hold
// a row's time. It tries the surest signs first.
func (v *View) timeColumns() ([]string, error) {
	if names := v.givenTimeNames(); names != nil {
		return names, nil
	}
	for _, test := range []func(c *table.Column) bool{
		func(c *table.Column) bool {
			return holdsTimes(c) && !holdsDates(c) || holdsClocks(c) && v.dateColumn() != ""
		},
		holdsTimes,
		func(c *table.Column) bool {
			return c.Numeric && timeName.MatchString(c.Name) && (holdsUnix(c) || c.Sample.Numbers == 0)
		},
		holdsUnix,
		func(c *table.Column) bool { return 2*c.Sample.Times.Months > c.Sample.Numbers+c.Sample.Others },
		func(c *table.Column) bool { return v.plan.usesTime() && v.isBlank() && c == &v.columns[0] },
	} {
		switch names := v.namesOf(test); {
		case len(names) == 1:
			return names, nil
		case len(names) > 1:
			if plain := slices.DeleteFunc(slices.Clone(names), isQualified); len(plain) == 1 {
				v.table.Notef("of its columns of times, %q is taken; {Time} names another", plain[0])
				return plain, nil
			}
			return nil, v.table.Wrap(fmt.Errorf("has several columns of times, so give {Time}: %q", names))
		}
	}
	return nil, v.table.Wrap(errNoTimes)
}

// isQualified reports whether a name says more than that its column holds times.
func isQualified(name string) bool {
	return !slices.Contains([]string{"time", "timestamp", "@timestamp", "ts"}, strings.ToLower(name))
}

var timeName = regexp.MustCompile(`(?i)^(@?t|ts|time|date|epoch|unix)$|time_?stamp|_at$`)

func holdsDates(c *table.Column) bool {
	return holdsTimes(c) && c.Sample.Times.Dates > c.Sample.Times.Stamps
}
func holdsClocks(c *table.Column) bool { return 2*c.Sample.Times.Clocks > c.Sample.Others }
func holdsUnix(c *table.Column) bool   { return c.Numeric && 2*c.Sample.Times.Unix > c.Sample.Numbers }

func (v *View) namesOf(test func(*table.Column) bool) (names []string) {
	for i := range v.columns {
		if c := &v.columns[i]; test(c) && (v.IsLet(i) || v.isListed(c.Name)) {
			names = append(names, c.Name)
		}
	}
	return names
}

// dateColumn returns the name of the only column of dates, if there is one.
func (v *View) dateColumn() string {
	if names := v.namesOf(holdsDates); len(names) == 1 {
		return names[0]
	}
	return ""
}

// timeOfRow binds the time of a row.
func (w *worker) timeOfRow(names []string) operand {
	var parts []operand
	for _, name := range names {
		parts = append(parts, w.named(name, len(w.plan.lets)))
	}
	if c := parts[0].column; len(parts) == 1 && c != nil && holdsClocks(c) && w.dateColumn() != "" {
		parts = slices.Insert(parts, 0, w.named(w.dateColumn(), len(w.plan.lets)))
	}
	if len(parts) == 1 {
		return w.toTime(parts[0])
	}
	order, isUTC := value.UnknownOrder, false
	names = nil
	for _, part := range parts {
		names = append(names, part.name)
		if part.column != nil && order == value.UnknownOrder {
			order = w.dateOrder(part)
		}
		isUTC = isUTC || part.column != nil && part.column.UTC
	}
	reader := w.newTimeReader(strings.Join(names, ","), order, isUTC)
	return computed(timeKind, w.parseTimes(w.source(w.join(" ", parts...)), reader))
}
