package collect

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// A header lists the columns of a table, or of saved summaries.
type header interface {
	Columns() []table.Column
	HasHeader() bool // otherwise the names are 1, 2, …
	Find(nameOrNumber string) (int, error)
	NumericColumns() ([]int, error)
	IsHidden(column int) bool
}

// A heading is the header of one file.
type heading struct {
	header
	file   string
	groups []int // the columns that the file is grouped by already
	weight []int // the column of weights, if any
	// leading are the columns of time that start each group, and that have no name to ask for.
	leading []int
}

func (h heading) name(position int) string { return h.Columns()[position].Name }

// picks are the columns that were picked from the first file.
type picks struct {
	file         string
	width        int
	named        bool
	values, keys []pick
	automatic    bool // the values are all the numeric columns
}

// A pick is one column of the first file.
type pick struct {
	fieldUnit value.Unit
	name      string
	position  int
	numbered  bool   // the user gave its number
	word      string // what the user gave, if anything
	label     string
	leading   bool // it is the one of heading.leading that has its place among the keys
}

func newPicks(h heading, columns, by []string) (*picks, error) {
	ps := &picks{file: h.file, width: len(h.Columns()), named: h.HasHeader(), automatic: len(columns) == 0}
	var err error
	if ps.keys, err = h.pickAll(by); err != nil {
		return nil, err
	}
	if by == nil {
		ps.keys = h.pickAt(h.groups)
	}
	for i, at := range h.leading {
		ps.keys = slices.DeleteFunc(ps.keys, func(p pick) bool { return p.position == at })
		ps.keys = slices.Insert(ps.keys, i, pick{name: h.name(at), position: at, leading: true})
	}
	if !ps.automatic {
		ps.values, err = h.pickAll(columns)
		return ps, err
	}
	numeric, err := h.NumericColumns()
	if err != nil {
		return nil, err
	}
	ps.values = h.pickAt(without(numeric, append(positionsOf(ps.keys), h.weight...)))
	if len(ps.values) == 0 {
		return nil, fmt.Errorf("%s: all its numeric columns are used by %s; name one with {Columns}", h.file, []string{"{By}", "{By} or {Weight}"}[len(h.weight)])
	}
	return ps, nil
}

// namesIn returns the names in a word. One with commas is a list, unless a column has
// that very name.
func namesIn(word string, columns []table.Column) []string {
	isWord := func(c table.Column) bool { return strings.EqualFold(c.Name, word) }
	if !strings.Contains(word, ",") || slices.ContainsFunc(columns, isWord) {
		return []string{strings.TrimSpace(word)}
	}
	names := strings.Split(word, ",")
	for i := range names {
		names[i] = strings.TrimSpace(names[i])
	}
	return names
}

// pickAll picks each column once.
func (h heading) pickAll(words []string) ([]pick, error) {
	var picks []pick
	picked := map[int]bool{}
	for _, word := range words {
		for _, item := range namesIn(word, h.Columns()) {
			if item == "" {
				return nil, fmt.Errorf("%q lacks the name of a column", word)
			}
			at, err := h.Find(item)
			if err != nil {
				return nil, err
			}
			if !picked[at] {
				picked[at] = true
				p := h.pick(at)
				p.word = item
				p.numbered = item == strconv.Itoa(at+1)
				picks = append(picks, p)
			}
		}
	}
	return picks, nil
}

func (h heading) pick(position int) pick {
	c := &h.Columns()[position]
	return pick{name: c.Name, label: c.Label, position: position, fieldUnit: c.FieldUnit}
}

func (h heading) pickAt(positions []int) []pick {
	picks := make([]pick, len(positions))
	for i, at := range positions {
		picks[i] = h.pick(at)
	}
	return picks
}

// find returns where the picked columns lie in a later file.
func (ps *picks) find(h heading, notef func(string, ...any)) (values, keys []int, err error) {
	if values, err = ps.findAll(h, ps.values); err != nil {
		return nil, nil, err
	}
	if keys, err = ps.findAll(h, ps.keys); err != nil {
		return nil, nil, err
	}
	for i, at := range values {
		if err := h.Columns()[at].CheckFieldUnit(ps.values[i].fieldUnit); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", h.file, err)
		}
	}
	picks := slices.Concat(ps.values, ps.keys)
	for i, at := range slices.Concat(values, keys) {
		if p := picks[i]; len(h.Columns()) > 1 && !strings.EqualFold(h.name(at), p.name) {
			notef("%s: column %q is read as column %q of %s", h.file, h.name(at), p.name, ps.file)
			break // one shows how the files were matched
		}
	}
	if ps.automatic {
		ps.noteLeftOut(h, slices.Concat(values, keys, h.weight), notef)
	}
	return values, keys, nil
}

// noteLeftOut names the numeric columns of a later file that are not read.
func (ps *picks) noteLeftOut(h heading, read []int, notef func(string, ...any)) {
	isRead := make([]bool, len(h.Columns()))
	for _, at := range read {
		isRead[at] = true
	}
	for at, c := range h.Columns() {
		if c.Numeric && !c.FromPath && !isRead[at] && !h.IsHidden(at) {
			notef("%s: column %q is left out, since it is not a numeric column of %s; choose columns with {Columns}", h.file, c.Name, ps.file)
		}
	}
}

func (ps *picks) findAll(h heading, list []pick) ([]int, error) {
	var positions []int
	for i, p := range list {
		if p.leading && i < len(h.leading) {
			positions = append(positions, h.leading[i])
			continue
		}
		at, err := ps.findOne(h, p)
		if err != nil {
			return nil, err
		}
		positions = append(positions, at)
	}
	return positions, nil
}

// findOne goes by name where both files have names, and otherwise by position
// if the user gave one or the files are equally wide.
func (ps *picks) findOne(h heading, p pick) (int, error) {
	if !ps.named && !p.numbered && p.word != "" { // such as a key in the lines of a log
		return h.Find(p.word)
	}
	if all := h.Columns(); !h.HasHeader() && len(all) > 0 && all[len(all)-1].FromPath { // which has a name, and no fixed place
		if at := slices.IndexFunc(all, func(c table.Column) bool { return c.Name == p.name }); at >= 0 {
			return at, nil
		}
	}
	if ps.named && h.HasHeader() {
		if p.position < len(h.Columns()) && h.name(p.position) == p.name {
			return p.position, nil // which also tells apart two columns of one name
		}
		if at, err := h.Find(p.name); err == nil || !p.numbered {
			return at, err
		}
	}
	if at, err := h.Find(p.name); err == nil && h.groups == nil && h.name(at) == p.name && (at != p.position || p.word != "") {
		return at, nil // a log has its columns by name and by number, in an order of its own
	}
	if !p.numbered && len(h.Columns()) != ps.width {
		return 0, fmt.Errorf("%s has %d columns and %s has %d, and no header to match them by; choose columns by number",
			ps.file, ps.width, h.file, len(h.Columns()))
	}
	if p.position < len(h.Columns()) && h.groups == nil {
		return p.position, nil
	}
	return h.Find(strconv.Itoa(p.position + 1))
}

// describe names the columns of values.
func (ps *picks) describe() string {
	if len(ps.values) == 1 {
		return fmt.Sprintf("column %q", ps.values[0].name)
	}
	return fmt.Sprintf("any of the %d columns", len(ps.values))
}

func without(positions, unwanted []int) []int {
	return slices.DeleteFunc(slices.Clone(positions), func(at int) bool { return slices.Contains(unwanted, at) })
}

func namesOf(picks []pick) []string {
	var names []string
	for _, p := range picks {
		names = append(names, p.name)
	}
	return names
}

func positionsOf(picks []pick) []int {
	var positions []int
	for _, p := range picks {
		positions = append(positions, p.position)
	}
	return positions
}
