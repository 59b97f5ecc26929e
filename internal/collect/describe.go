package collect

import (
	"context"
	"fmt"
	"slices"

	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/number"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/summaryfile"
)

// Describe says how an input is read. Of a folder or an archive it takes the first file.
func Describe(ctx context.Context, p *plan.Plan, m plan.Machine, in format.Input) (d format.Description, err error) {
	listing, err := format.List([]format.Input{in}, 1)
	if err != nil {
		return d, err
	}
	defer listing.Close()
	f, err := format.Open(ctx, listing.Inputs[0], m.Limit(p.Input))
	if err != nil {
		return d, err
	}
	defer f.Close()

	if f.HasPrefix(summaryfile.Magic) {
		if d, err = describeSaved(summaryfile.NewReader(f, m.Budget.SavedGroup())); err != nil {
			return d, fmt.Errorf("%s: %w", f.Name(), err)
		}
		return d, nil
	}
	d, trouble, err := f.Describe()
	if trouble != nil {
		m.Notef("%v", trouble)
	}
	return d, err
}

// describeSaved lists the columns of groups, with their first few cells, and then those of values.
func describeSaved(r *summaryfile.Reader) (d format.Description, err error) {
	const mostGroups, mostValues = 2000, 3
	h, err := r.Header()
	if err != nil {
		return d, err
	}
	kind := "eps"
	if h.Tail {
		kind = "tail eps"
	}
	d.Format = fmt.Sprintf("saved summaries (%s %v, groups %d)", kind, number.Float(h.Eps), h.Groups)
	for _, name := range h.By {
		d.Columns = append(d.Columns, format.ColumnDescription{Names: []string{name}, Kind: "group"})
	}
	for range min(h.Groups, mostGroups) {
		g, err := r.Group()
		if err != nil {
			return d, err
		}
		for i, cell := range g.Key {
			if c := &d.Columns[i]; len(c.Values) < mostValues && !slices.Contains(c.Values, cell) {
				c.Values = append(c.Values, cell)
			}
		}
	}
	for _, c := range h.Columns {
		described := format.ColumnDescription{Names: []string{c.Name}, Kind: "number", Unit: c.Unit}
		if (series.Unit{Name: c.Unit}).Time() != 0 {
			described.Kind = "duration"
		}
		d.Columns = append(d.Columns, described)
	}
	return d, nil
}
