package table

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"

	"github.com/softheap/softheap/internal/value"
)

// SetColumns makes the table's columns from their names, which may be nil or
// empty, and a survey of each. A column that shows no decimal mark takes that
// of the other numeric ones, or else mark.
func (t *Table) SetColumns(names []string, surveys []value.Survey, mark value.Mark) {
	all := t.SettleMark(surveys, mark)
	t.Named = names != nil
	const roomForAdded = 4 // columns, so that adding one does not copy them all
	t.Listed = make([]Column, len(surveys), len(surveys)+roomForAdded)
	for i := range surveys {
		var name []byte
		if names != nil {
			name = Clean(nil, []byte(names[i]))
		}
		t.Listed[i] = t.NewColumn(cmp.Or(string(name), strconv.Itoa(i+1)), &surveys[i])
		if c := &t.Listed[i]; c.Numeric && c.Style.Mark == value.Comma && t.opts.Decimal == value.LikelyPoint && surveys[i].Outvotes(&all) {
			t.Notef("in column %s a dot groups thousands, as a few numbers have decimal commas; if it does not, give {Decimal: point}", Quote(c.Name))
		}
	}
}

// SettleMark sets the table's mark, and returns the evidence of all the columns.
func (t *Table) SettleMark(surveys []value.Survey, fallback value.Mark) (all value.Survey) {
	for i := range surveys {
		if IsNumeric(&surveys[i]) {
			all.Merge(&surveys[i])
		}
	}
	t.Mark = all.Mark(fallback)
	return all
}

// AddToSurvey adds a cell of the sample to the survey of its column.
func (t *Table) AddToSurvey(s *value.Survey, cell []byte) {
	if !isASCII(cell) {
		cell = Clean(nil, cell)
	}
	if style := (value.Style{NA: t.opts.NA}); !style.IsMissing(value.Trim(cell)) {
		if t.Lists {
			cell = value.OfList(cell)
		}
		s.Add(cell)
	}
}

// IsNumeric reports whether a survey shows mostly numbers.
func IsNumeric(s *value.Survey) bool { return s.Numbers > 0 && s.Numbers >= s.Others }

// sizeName matches a column's number, or a name under which 4.0K is no count.
var sizeName = regexp.MustCompile(`(?i)^-?\d+$|size|byte|used|avail|free|mem|rss|vsz|disk|cache|heap|alloc|^(total|shared|res|virt)$|kb`)

// NewColumn describes a column by a survey of its first cells.
func (t *Table) NewColumn(name string, s *value.Survey) Column {
	opts := &t.opts
	c := Column{Name: name, Numeric: IsNumeric(s), Unit: s.Symbol(), BareUnit: opts.Unit}
	c.Sample = Sample{Numbers: s.Numbers, Others: s.Others, Lists: s.Lists(), Times: s.Times, InMilliseconds: s.InMilliseconds(), standIn: s.StandIn()}
	_, mixed, namesUnits := s.Units()
	c.Sample.mixedUnits = namesUnits && mixed
	c.Style = value.Style{Mark: cmp.Or(opts.Decimal, s.Mark(t.Mark)), Symbol: s.Symbol(), Time: opts.Unit, NA: opts.NA}
	c.Style.Brackets = s.Brackets()
	if s.Timed() || s.DayClocks() {
		c.Style.Time, c.Style.Timed = cmp.Or(opts.Unit, value.Millisecond), opts.Unit == 0
		c.Unit = c.Style.Time.String()
	}
	if standIn := s.StandIn(); standIn != "" {
		c.Caution = fmt.Sprintf("has %s as its only negative number; if that stands for none, give {NA: %[1]s}", standIn)
	}
	switch {
	case s.Sizes(opts.Bytes, true) && s.Sizes(opts.Bytes, sizeName.MatchString(name)): // the name is slow to judge
		c.Style.BareBytes = opts.Bytes
		c.Style.Sizes, c.Unit, c.OnRequest, c.NotNumericReason = true, value.SizeUnit, true, "holds sizes"
		if s.VagueSizes() {
			c.Caution = "was read as sizes in bytes: K, M and G are powers of 1024, as du and ls print them, and KB, MB and GB powers of 1000"
		}
	case c.Numeric:
	case s.SharedUnit() != "":
		c.OnRequest, c.NotNumericReason = true, "holds numbers in "+s.SharedUnit()
	case s.DayClocks():
		c.OnRequest, c.NotNumericReason = true, "holds durations as clocks"
	case c.Style.Brackets && s.Numbers+s.Bracketed() > s.Others-s.Bracketed() && s.Bracketed() > 0:
		c.OnRequest, c.NotNumericReason = true, "holds mostly numbers in brackets"
	case s.Numbers > s.Others/4:
		c.NotNumericReason = "holds more text than numbers"
	case s.Others == 0 && !t.Origin.Whole:
		c.NotNumericReason = "is empty at the start of the file"
	}
	return c
}

// noteCautions tells what is in doubt about the columns that are read as numbers.
func (t *Table) noteCautions(wants []Want) {
	noted := map[int]bool{}
	for _, want := range wants {
		c := &t.Listed[want.Column]
		if standIn := c.Sample.standIn; want.As == AsNumber && c.Caution != "" && !noted[want.Column] && (standIn == "" || !c.IsMissing(standIn)) {
			t.Notef("column %s %s", Quote(c.Name), c.Caution)
			noted[want.Column] = true
		}
	}
}
