package table

import (
	"strings"

	"github.com/softheap/softheap/internal/value"
)

// Column describes a column, as far as the start of the file shows it.
type Column struct {
	// Name is from the header, or else the column's number from 1.
	Name string
	// Label, if set, is a plainer name to show to people: "duration" for the
	// column "7" of a log. Output for programs keeps Name.
	Label string
	// AliasOf, if set, names another column that always holds the same.
	AliasOf string

	// Numeric is set if the column holds mostly numbers.
	Numeric bool
	// NotNumericReason says why it is not Numeric, if it may be meant to be.
	NotNumericReason string
	// OnRequest is set if it holds numbers in a form that may be text after all. It
	// is read if it is asked for, or if no column is Numeric.
	OnRequest bool
	// Caution is a note for whoever reads its numbers.
	Caution string

	// Unit is the unit that its numbers are given in: one of time, B, or a percent
	// or currency sign.
	Unit string
	// BareUnit is the unit of time of plain numbers that are shown without one,
	// since the options or the format tell it and the cells do not.
	BareUnit value.TimeUnit
	// FieldUnit is the unit that the next field gives its numbers, if that is the
	// same throughout the start of the file. It is not part of Unit.
	FieldUnit value.Unit

	// Timestamp is set if the format stores the column as points in time, which
	// it hands over in binary when they are wanted AsTime.
	Timestamp bool
	// WallClock is set if those are what a clock read, in a zone that is not told.
	WallClock bool
	// UTC is set if the format says that its times without a zone are in UTC.
	UTC bool
	// FromPath is set if the column is the file's name, or a folder's value.
	FromPath bool

	// Sample is what the first cells of a column of text were.
	Sample Sample
	// Style is how its cells write numbers.
	Style value.Style

	// Source and UnitSource are where the format finds it and its units.
	Source, UnitSource int
	HasUnitSource      bool

	constant string // the text of every cell, if it is FromPath
	within   fieldColumn
}

// Sample is the part of a survey that is of use once a column is described. A table may
// have thousands.
type Sample struct {
	Numbers, Others, Lists int
	Times                  value.TimeSurvey
	InMilliseconds         bool // as the method of value.Survey says
	mixedUnits             bool // the cells name units, and several
	standIn                string
}

// TimeUnit returns the unit of the column's numbers if they are durations, or 0.
func (c *Column) TimeUnit() value.TimeUnit {
	if c.Unit == "" {
		return c.BareUnit
	}
	unit, _ := value.ParseTimeUnit(c.Unit) // 0 for what is no duration
	return unit
}

// Number reads a clean cell as the column writes numbers.
func (c *Column) Number(cell []byte) (value.Value, error) {
	v, _, err := c.Style.Parse(cell)
	return v, err
}

// MeansMissing reports whether a cell is empty, or a word for a missing value.
func (c *Column) MeansMissing(cell []byte) bool {
	const longestWord = len("null")
	cell = value.Trim(cell)
	return (len(cell) <= longestWord || len(c.Style.NA) > 0) && c.Style.IsMissing(cell)
}

// IsMissing reports whether a field of the column stands for a missing value.
func (c *Column) IsMissing(field string) bool {
	v, _, err := c.Style.Parse([]byte(field))
	return err == nil && v.Kind == value.Missing
}

// Plain returns a field of a Numeric column as a plain number if it is one with
// a decimal comma, thousands separators or a typeset sign. Any other field is
// returned as it is.
func (c *Column) Plain(field string) string {
	if _, err := value.Parse([]byte(field)); !c.Numeric || err == nil && c.Style.Mark != value.Comma && !strings.HasPrefix(field, "+") {
		return field
	}
	v, unit, err := c.Style.Parse([]byte(field))
	if err != nil || unit != "" || v.Kind == value.Missing || strings.Trim(field, "0123456789") == "" {
		return field
	}
	return string(v.Append(nil))
}
