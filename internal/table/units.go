package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/value"
)

// Unit is a unit that the user states: one of time, or bytes.
type Unit struct {
	Time  value.TimeUnit
	Bytes bool
}

// NamedUnit is the unit of one column, which goes by any name or number that Find takes.
type NamedUnit struct {
	Column string
	Unit
}

// ParseUnit reads the name of a unit of time, or B.
func ParseUnit(name string) (Unit, error) {
	if name == value.SizeUnit {
		return Unit{Bytes: true}, nil
	}
	unit, err := value.ParseTimeUnit(name)
	return Unit{Time: unit}, err
}

// UnitOf returns the unit that the user states for a computed column: its own if it
// has one, and else that of all columns.
func (o *Options) UnitOf(name string) (unit Unit) {
	unit = Unit{Time: o.Unit, Bytes: o.Bytes}
	for _, named := range o.Units {
		if strings.EqualFold(named.Column, name) {
			unit = named.Unit
		}
	}
	return unit
}

// CheckUnitNames refuses a unit that is stated for neither a column of the bound
// table nor one of the computed columns.
func (t *Table) CheckUnitNames(computed []string) error {
	for _, named := range t.opts.Units {
		isNamed := func(name string) bool { return strings.EqualFold(name, named.Column) }
		if t.columnForUnit(named.Column) == nil && !slices.ContainsFunc(computed, isNamed) {
			return t.Misdetected(fmt.Errorf("there is no column %s for {Units}; %s", Quote(named.Column), t.describeColumns()))
		}
	}
	return nil
}

// applyUnits gives each stated unit to its column, under all the names that it has.
func (t *Table) applyUnits() {
	for _, named := range t.opts.Units {
		target := t.columnForUnit(named.Column)
		if target == nil {
			continue
		}
		for i := range t.Listed {
			if c := &t.Listed[i]; c == target || c.isAliasOf(target) {
				c.setUnit(named.Unit, t.opts.Unit)
			}
		}
	}
}

// columnForUnit returns the column that a name stands for, be it read or not, or nil.
func (t *Table) columnForUnit(name string) *Column {
	if i, err := t.Find(name); err == nil {
		return &t.Listed[i]
	}
	if i := slices.IndexFunc(t.Spare, func(c Column) bool { return strings.EqualFold(c.Name, name) }); i >= 0 {
		return &t.Spare[i]
	}
	return nil
}

func (c *Column) isAliasOf(other *Column) bool {
	if c.AliasOf == "" && other.AliasOf == "" { // a header may repeat a name
		return false
	}
	return cmp.Or(c.AliasOf, c.Name) == cmp.Or(other.AliasOf, other.Name)
}

// setUnit gives the column a unit of its own, in place of the general one. Numbers
// whose unit the cells or the format tell are converted to it.
func (c *Column) setUnit(unit Unit, general value.TimeUnit) {
	if c.BareUnit != general && c.Style.Bare == 0 { // it is the format's
		c.Style.Bare = c.BareUnit
	}
	c.BareUnit, c.FieldUnit = 0, value.Unit{}
	c.Style.Time, c.Style.Timed = unit.Time, false
	storedAsNumbers := c.Numeric && c.Sample.Numbers == 0
	c.Style.Sizes = unit.Bytes && !storedAsNumbers
	c.Style.BareBytes = unit.Bytes
	if unit.Bytes {
		c.Unit, c.Style.Bare = value.SizeUnit, 0
	} else {
		c.Unit = unit.Time.String()
	}
}

// TakeUnitFrom makes the units in the next field, if it has those, part of a
// column's numbers. While they are all one unit, the numbers stay as they are.
func (t *Table) TakeUnitFrom(c *Column, source int, next *value.Survey) {
	unit, mixed, ok := next.Units()
	if !ok || !c.Numeric || c.Unit != "" {
		return
	}
	c.UnitSource, c.HasUnitSource = source, true
	switch asked := t.opts.Unit; {
	case unit.Time == 0 && (mixed || t.opts.Bytes):
		c.Style.Sizes, c.Unit = true, value.SizeUnit
	case unit.Time == 0:
		c.FieldUnit = unit
	case mixed || asked != 0:
		c.Style.Time, c.Style.Timed = cmp.Or(asked, value.Millisecond), asked == 0
		c.Unit = c.Style.Time.String()
	default:
		c.FieldUnit, c.Style.Time = unit, unit.Time
	}
}

// noteUnreadUnits tells of a column of several units, if bare numbers are read without it.
// They are not converted, since such rows are often of several measurements.
func (t *Table) noteUnreadUnits(wants []Want) {
	isBare := func(w Want) bool {
		c := &t.Listed[w.Column]
		return w.As == AsNumber && c.Unit == "" && !c.HasUnitSource
	}
	if !slices.ContainsFunc(wants, isBare) {
		return
	}
	for _, columns := range [][]Column{t.Listed, t.Spare} {
		for i := range columns {
			if c := &columns[i]; c.Sample.mixedUnits && strings.Contains(strings.ToLower(c.Name), "unit") && !t.accountsFor(c, wants) {
				t.Notef("column %s names several units, but the numbers are read without them; {By: %s} keeps them apart", Quote(c.Name), c.Name)
				return
			}
		}
	}
}

// accountsFor reports whether a column of units is read, or is known to belong to one column.
func (t *Table) accountsFor(units *Column, wants []Want) bool {
	isRead := func(w Want) bool { return &t.Listed[w.Column] == units }
	owns := func(c Column) bool { return c.HasUnitSource && c.UnitSource == units.Source }
	return slices.ContainsFunc(wants, isRead) || slices.ContainsFunc(t.Listed, owns)
}

// CheckFieldUnit refuses a column whose numbers were left in another unit than
// those of an earlier file.
func (c *Column) CheckFieldUnit(earlier value.Unit) error {
	if none := (value.Unit{}); c.FieldUnit == earlier || c.FieldUnit == none || earlier == none {
		return nil
	}
	unit := value.SizeUnit
	if earlier.Time != 0 {
		unit = earlier.Time.String()
	}
	return fmt.Errorf("column %s is followed by another unit than in an earlier file; give {Units: %s} to convert both", Quote(c.Name), unit)
}
