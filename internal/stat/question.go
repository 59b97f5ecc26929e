package stat

import (
	"fmt"
	"slices"

	"github.com/softheap/softheap/internal/atrank"
	"github.com/softheap/softheap/internal/number"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/value"
)

// A Question is a request whose limits are in the units of some columns. Any number
// of goroutines may use it.
type Question struct {
	Request
	Columns     []series.Column
	Approximate bool // the series are summarised

	limits []columnLimits // by column
}

// columnLimits says up to which words the values of a column are counted.
type columnLimits struct {
	edges []int64 // distinct and ascending
	// places holds, for each limit of each statistic in turn, the index of its edge,
	// or -1 if no value can be so low.
	places []int
}

// Bind reads the request's limits for each column.
func (r Request) Bind(columns []series.Column, approximate bool) (*Question, error) {
	q := &Question{Request: r, Columns: columns, Approximate: approximate, limits: make([]columnLimits, len(columns))}
	for i := range columns {
		var err error
		if q.limits[i], err = r.limitsOf(&columns[i]); err != nil {
			return nil, err
		}
	}
	return q, nil
}

// Edges returns what Evaluator.Measure will ask of Distribution.AtMost, for a column.
func (q *Question) Edges(column int) []int64 { return q.limits[column].edges }

func (r Request) limitsOf(c *series.Column) (l columnLimits, err error) {
	type edge struct {
		word int64
		ok   bool
	}
	var all []edge
	for _, s := range r.Stats {
		for _, factor := range s.definition.Limits {
			limit, err := parseQuantity(s.argument, c)
			if err != nil {
				return l, fmt.Errorf("%s: %w", s.Name, err)
			}
			if factor > 1 && limit.Float64() <= 0 {
				return l, fmt.Errorf("%s: the limit must be above 0, as in '%s'", s.Name, s.definition.Usage())
			}
			w, ok := c.Edge(limit.Times(factor))
			all = append(all, edge{w, ok})
			l.edges = append(l.edges, w)
		}
	}
	l.edges = atrank.Distinct(l.edges)
	for _, e := range all {
		place, _ := slices.BinarySearch(l.edges, e.word)
		if !e.ok {
			place = -1
		}
		l.places = append(l.places, place)
	}
	return l, nil
}

// parseQuantity reads a limit on the values of a column. A bare number is in the
// unit of the answers.
func parseQuantity(text string, c *series.Column) (number.Number, error) {
	style := value.Style{Mark: value.Point, Time: c.Shown.Time(), Sizes: c.Shown.Name == value.SizeUnit}
	if style.Time == 0 && !style.Sizes {
		style.Symbol = c.Shown.Name
	}
	if n, isBare := parseIn(value.Style{Mark: value.Point}, text); isBare && c.Stated != 0 && n.Float64() != 0 {
		return n, fmt.Errorf("column %q was saved in %s, but {Units} says %v; give the limit its unit, as in %s%[3]v", c.Name, c.Shown.Name, c.Stated, text)
	}
	if n, ok := parseIn(style, text); ok {
		return n, nil
	}
	if _, isDuration := parseIn(value.Style{Mark: value.Point, Time: value.Millisecond}, text); isDuration {
		return number.Number{}, fmt.Errorf("column %q holds no durations; give {Units} to say what its numbers are, as in {Units: NAME=ms}, or leave it out with {Columns}", c.Name)
	}
	return number.Number{}, fmt.Errorf("%q is not a number like those of column %q", text, c.Name)
}

func parseIn(style value.Style, text string) (n number.Number, ok bool) {
	v, _, err := style.Parse([]byte(text))
	switch {
	case err != nil:
	case v.Kind == value.Int:
		n = number.Int(v.Int)
	case v.Kind == value.Float, v.Kind == value.Huge:
		n = number.Float(v.Float)
	}
	return n, n.Exists()
}
