package collect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/summaryfile"
	"github.com/softheap/softheap/internal/table"
)

// savedHeader presents a saved file as a table of its By columns and then the others.
type savedHeader struct {
	file    string
	columns []table.Column
	values  []int
	places  map[string]int // of the first column of each name
}

// savedHeading takes whether the first column holds the buckets of the question.
func savedHeading(file string, h summaryfile.Header, timed bool) heading {
	saved := savedHeader{file: file, places: map[string]int{}}
	var groups []int
	for i, name := range h.By {
		groups = append(groups, i)
		saved.columns = append(saved.columns, table.Column{Name: name})
	}
	for _, c := range h.Columns {
		saved.values = append(saved.values, len(saved.columns))
		saved.columns = append(saved.columns, table.Column{Name: c.Name, Numeric: true})
	}
	for i := range slices.Backward(saved.columns) {
		saved.places[saved.columns[i].Name] = i
	}
	result := heading{header: saved, file: file, groups: groups}
	if timed {
		result.leading = []int{0}
	}
	return result
}

func (h savedHeader) Columns() []table.Column        { return h.columns }
func (h savedHeader) NumericColumns() ([]int, error) { return h.values, nil }

func (h savedHeader) IsHidden(int) bool { return false }

// HasHeader is false only for what was saved from one number a line. Other
// columns without a header have kept their numbers, as names, but not their places.
func (h savedHeader) HasHeader() bool { return len(h.columns) > 1 || h.columns[0].Name != "1" }

func (h savedHeader) Find(word string) (int, error) {
	if at, ok := h.places[word]; ok {
		return at, nil
	}
	var names []string
	for _, c := range h.columns {
		names = append(names, c.Name)
	}
	at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, word) })
	if at < 0 {
		return 0, fmt.Errorf("%s: there is no column named %q; the saved columns are %q", h.file, word, names)
	}
	return at, nil
}
