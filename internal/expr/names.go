package expr

import (
	"slices"
	"strings"
	"unicode"

	"github.com/softheap/softheap/internal/table"
)

// A dictionary holds the names that a plan can use in one table, and the plan's
// expressions as those names divide them into words.
type dictionary struct {
	listed []table.Column // that the table lists unasked
	places map[string]int // of those, by name; made on first use
	names  nameSet        // of those columns, and of the lets
	// letsNamed and letsFolded list the lets by name, and by name in lower case.
	letsNamed, letsFolded map[string][]int

	trees map[formula]*tree
}

func newDictionary(p *Plan, t *table.Table) (*dictionary, error) {
	d := &dictionary{letsNamed: map[string][]int{}, letsFolded: map[string][]int{}, trees: map[formula]*tree{}}
	if p.IsEmpty() {
		return d, nil
	}
	d.listed = t.Columns()
	for i := range d.listed {
		d.names.add(d.listed[i].Name)
	}
	for i, l := range p.lets {
		if err := d.addTree(l.formula); err != nil {
			return nil, t.Wrap(err)
		}
		folded := strings.ToLower(l.name)
		d.names.add(l.name)
		d.letsNamed[l.name] = append(d.letsNamed[l.name], i)
		d.letsFolded[folded] = append(d.letsFolded[folded], i)
	}
	for _, f := range slices.Concat(p.where, p.shares) {
		if err := d.addTree(f); err != nil {
			return nil, t.Wrap(err)
		}
	}
	return d, nil
}

func (d *dictionary) addTree(f formula) error {
	t, err := parse(f.text, &d.names)
	if err != nil {
		return f.wrap(err)
	}
	d.trees[f] = t
	return nil
}

// findLet returns the last of the first so many lets that has the name, or -1.
// Another case will do, unless the table has a column of that very name.
func (d *dictionary) findLet(name string, lets int) int {
	last := func(candidates []int) int {
		if n, _ := slices.BinarySearch(candidates, lets); n > 0 {
			return candidates[n-1]
		}
		return -1
	}
	exact, folded := last(d.letsNamed[name]), last(d.letsFolded[strings.ToLower(name)])
	if exact >= 0 || folded < 0 || d.isListed(name) {
		return exact
	}
	return folded
}

// placeOf returns the first listed column that has a name.
func (d *dictionary) placeOf(name string) (at int, ok bool) {
	if d.places == nil {
		d.places = map[string]int{}
		for i := range slices.Backward(d.listed) {
			d.places[d.listed[i].Name] = i
		}
	}
	at, ok = d.places[name]
	return at, ok
}

func (d *dictionary) isListed(name string) bool {
	_, ok := d.placeOf(name)
	return ok
}

// withoutLets returns the names that are not those of the first so many lets.
func (d *dictionary) withoutLets(names []string, lets int) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return d.findLet(name, lets) >= 0 })
}

// A nameSet holds, without regard to case, the names that could be taken for several.
type nameSet struct {
	lowered map[string]bool
	longest int
}

func (s *nameSet) add(name string) {
	if !strings.ContainsFunc(name, isNoPartOfWord) {
		return
	}
	if s.lowered == nil {
		s.lowered = map[string]bool{}
	}
	s.lowered[strings.ToLower(name)] = true
	s.longest = max(s.longest, len(name))
}

func isNoPartOfWord(c rune) bool { return c != '_' && !unicode.IsLetter(c) && !unicode.IsDigit(c) }

func (s *nameSet) has(name string) bool { return s.lowered[strings.ToLower(name)] }
