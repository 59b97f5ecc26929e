package table

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// NumericColumns returns the indexes of the columns that hold numbers. The only
// column of a table always counts, so that its bad cells get reported.
func (t *Table) NumericColumns() ([]int, error) {
	if slices.Equal(t.columnsWhere(func(c *Column) bool { return !c.FromPath }), []int{0}) {
		return []int{0}, nil
	}
	numeric := t.columnsWhere(func(c *Column) bool { return c.Numeric && !c.FromPath })
	if numeric == nil {
		numeric = t.columnsWhere(func(c *Column) bool { return c.OnRequest })
	}
	if numeric == nil && t.NoRowsErr != nil {
		return nil, t.NoRowsErr
	}
	for i, c := range t.Listed {
		if c.NotNumericReason != "" && !slices.Contains(numeric, i) {
			t.Notef("left out column %s, which %s; {Columns} asks for it", Quote(c.Name), c.NotNumericReason)
		}
	}
	if numeric == nil {
		return nil, t.Misdetected(fmt.Errorf("no column holds numbers; %s", t.describeColumns()+t.describeFields()))
	}
	if t.OneRow && !t.Named && len(numeric) == len(t.Listed) {
		t.Notef("is one row of %d columns; for one column, put each number on a line of its own", len(numeric))
	}
	if names := quoteNames(t.Spare, func(c *Column) bool { return c.Numeric && c.AliasOf == "" && !t.isShownAs(c.Name) }); names != "" {
		t.Notef("also has numbers under %s; {Columns} asks for them", names)
	}
	return numeric, nil
}

func (t *Table) columnsWhere(test func(*Column) bool) (indexes []int) {
	for i := range t.Listed {
		if test(&t.Listed[i]) {
			indexes = append(indexes, i)
		}
	}
	return indexes
}

// isShownAs reports whether a spare column is among the others by another name.
func (t *Table) isShownAs(name string) bool {
	_, err := strconv.Atoi(name)
	return err == nil || slices.ContainsFunc(t.Listed, func(c Column) bool { return c.AliasOf == name })
}

// Find returns the index of the column with the given name or number: from 1, or
// from -1 for the last. A name matches exactly, or else in another case, or else
// with other spaces and punctuation. A name comes before a number.
// It finds only the listed columns, and those of the names that were bound.
func (t *Table) Find(name string) (int, error) {
	if b, ok := t.bindings[name]; ok {
		return b.column, b.err
	}
	return t.resolve(name)
}

// binding is what a name stands for.
type binding struct {
	column int
	err    error
}

// Bind is called once. It takes every name that a question uses, and adds the columns that only a
// name or a number brings out. From then on the columns are fixed. The error for a
// name that stands for none is left to Find.
func (t *Table) Bind(names ...string) {
	t.names, t.bindings = names, make(map[string]binding, len(names))
	t.open = true
	places := t.placesOfNames(len(names))
	for _, name := range names {
		var err error
		column, placed := places[name]
		if !placed || column >= len(t.Listed) || t.Listed[column].Name != name {
			column, err = t.Find(name)
		}
		if reviser, ok := t.Format.(Reviser); ok && err == nil && column >= 0 {
			reviser.Revise(&t.Listed[column])
		}
		t.bindings[name] = binding{column, err}
	}
	t.open = false
	t.applyUnits()
}

// Reviser is a format that looks beyond its sample for what a name stands for, but only
// once a question has that name.
type Reviser interface{ Revise(c *Column) }

// placesOfNames returns the listed columns that only their own name can mean, if so
// many names are to be found that a search for each would be slow.
func (t *Table) placesOfNames(wanted int) map[string]int {
	const few = 16
	if wanted <= few {
		return nil
	}
	places := make(map[string]int, len(t.Listed))
	for i := range t.Listed {
		places[t.Listed[i].Name] = i
	}
	for i := range t.Listed {
		if name := t.Listed[i].Name; places[name] != i {
			delete(places, name)
		}
	}
	for i := range t.Spare {
		delete(places, t.Spare[i].Name)
	}
	delete(places, FileColumn)
	return places
}

// IsBound reports whether the question has named a column.
func (t *Table) IsBound(column int) bool {
	for _, b := range t.bindings {
		if b.column == column {
			return true
		}
	}
	return false
}

// resolve finds a column, and may add it while the table is open.
func (t *Table) resolve(name string) (int, error) {
	if name == FileColumn && t.opts.ByFile { // and not a column of the file's own
		return slices.IndexFunc(t.Listed, func(c Column) bool { return c.FromPath && c.constant == t.Origin.Name }), nil
	}
	wanted := string(Clean(nil, []byte(name)))
	if i, err := t.findByName(wanted); i >= 0 || err != nil {
		return i, err
	}
	if n, err := strconv.Atoi(wanted); err == nil {
		return t.findNumber(n)
	}
	steps := []func(string) (int, error){t.findLoosely}
	if t.open {
		steps = append(steps, t.findPartition, t.findByPath, t.findInFields, t.findInLine, t.findUnseen)
	}
	for _, find := range steps {
		if i, err := find(wanted); i >= 0 || err != nil {
			return i, err
		}
	}
	return -1, t.NoColumnError(name)
}

// findByName returns the column of that very name, or else of that name in another
// case, or -1.
func (t *Table) findByName(name string) (int, error) {
	i, err := t.match(func(n string) bool { return n == name }, name)
	if i >= 0 || err != nil {
		return i, err
	}
	return t.match(func(n string) bool { return strings.EqualFold(n, name) }, name)
}

// findLoosely returns the column whose name differs in spaces or punctuation, or -1.
func (t *Table) findLoosely(name string) (int, error) {
	loose := LooseName(name)
	if loose == "" {
		return -1, nil
	}
	return t.match(func(n string) bool { return LooseName(n) == loose }, name)
}

func (t *Table) findPartition(name string) (int, error) {
	if t.nested || !t.addPartition(name) {
		return -1, nil
	}
	return len(t.Listed) - 1, nil
}

// findUnseen adds a column that the sample lacks, if later rows may have it.
func (t *Table) findUnseen(name string) (int, error) {
	if t.Width == 0 && t.NoRowsErr != nil && !t.opts.SkipInvalid {
		return -1, t.NoRowsErr
	}
	c, ok := t.Format.AddColumn(name)
	if !ok {
		return -1, nil
	}
	t.Listed = append(t.Listed, c)
	return len(t.Listed) - 1, nil
}

// EndCounter is a format whose rows differ in width, so that a column which is
// counted from the end is none of the others.
type EndCounter interface {
	// FromEnd returns the index of the nth column from the end, which it may add.
	FromEnd(n int) (index int, ok bool)
}

func (t *Table) findNumber(n int) (int, error) {
	if rows, ok := t.Format.(EndCounter); ok && n < 0 && t.open {
		if i, ok := rows.FromEnd(-n); ok {
			return i, nil
		}
	}
	switch {
	case t.Numbered > 0:
	case n >= 1 && n <= len(t.Listed):
		return n - 1, nil
	case n < 0 && n >= -t.Width:
		return t.Width + n, nil
	}
	return -1, t.Misdetected(fmt.Errorf("there is no column %d, counting from 1; %s", n, t.describeColumns()))
}

// NoColumnError returns the error for a name that no column has, nor any of the others.
func (t *Table) NoColumnError(name string, others ...string) error {
	err := fmt.Errorf("there is no column %s; %s", Quote(name), t.describeColumns()+t.describeFields())
	if t.NoColumnAdvice != "" {
		err = fmt.Errorf("%w; %s", err, t.NoColumnAdvice)
	}
	return t.Misdetected(&MissingColumnError{Name: name, Others: others, Err: err})
}

// Misdetected places an error that may come of how the file was read. If a limit
// kept its rows from being seen, that is the error instead.
func (t *Table) Misdetected(err error) error {
	if _, pastLimit := errors.AsType[*LimitError](t.NoRowsErr); pastLimit {
		return t.NoRowsErr
	}
	return &Error{File: t.Origin.Name, Err: err, MaybeMisdetected: true}
}

// match returns the index of the one column whose name passes test, or -1.
func (t *Table) match(test func(string) bool, name string) (int, error) {
	found, all := -1, t.Listed
	if t.Spare != nil && t.open {
		all = slices.Concat(t.Listed, t.Spare)
	}
	for i, c := range all {
		switch {
		case !test(c.Name):
		case found < 0:
			found = i
		case c.Name != all[found].Name && t.Spare != nil:
			return -1, t.Wrap(fmt.Errorf("%s may be %s or %s: spell it as one of them", Quote(name), Quote(all[found].Name), Quote(c.Name)))
		default:
			return -1, t.Wrap(fmt.Errorf("%s names both column %d and column %d: give a number", Quote(name), found+1, i+1))
		}
	}
	if found >= len(t.Listed) {
		return t.BringOut(found - len(t.Listed)), nil
	}
	return found, nil
}

// BringOut moves a spare column to the end of the others, and returns its index.
func (t *Table) BringOut(spare int) int {
	t.Listed, t.Spare = append(t.Listed, t.Spare[spare]), slices.Concat(t.Spare[:spare], t.Spare[spare+1:])
	return len(t.Listed) - 1
}

// LooseName returns a name without its case, spaces and punctuation.
func LooseName(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsSpace(c) || strings.ContainsRune("_-.()[]", c) {
			return -1
		}
		return unicode.ToLower(c)
	}, norm.NFKC.String(name))
}

func (t *Table) describeColumns() string {
	if t.Numbered > 0 {
		named := quoteNames(slices.Concat(t.Listed, t.Spare), func(c *Column) bool { return c.AliasOf == "" && strings.Trim(c.Name, "-0123456789") != "" })
		return fmt.Sprintf("the columns are %s, and the numbers up to %d", named, t.Numbered)
	}
	if !t.Named {
		return fmt.Sprintf("no header was found ({Header: yes} takes the first row), and the last column is number %d", t.Width)
	}
	return "the columns are " + quoteNames(slices.Concat(t.Listed, t.Spare), func(*Column) bool { return true })
}

// quoteNames lists the first of the columns that pass a test.
func quoteNames(columns []Column, test func(*Column) bool) string {
	const most = 30
	var names []string
	more := 0
	for i := range columns {
		if !test(&columns[i]) {
			continue
		}
		if len(names) < most {
			names = append(names, Quote(columns[i].Name))
		} else {
			more++
		}
	}
	if more > 0 {
		names = append(names, fmt.Sprintf("and %d more", more))
	}
	return strings.Join(names, ", ")
}
