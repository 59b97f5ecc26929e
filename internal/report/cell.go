package report

import (
	"github.com/softheap/softheap/internal/escape"
	"github.com/softheap/softheap/internal/number"
)

// A Cell is one value of a report: text, a number, or nothing. The zero Cell is
// nothing: a dash in a table, an empty field in CSV, null in JSON.
type Cell struct {
	number       number.Number
	text         string
	isText, bold bool
}

// Text returns a cell of any text, however hostile.
func Text(s string) Cell { return Cell{text: s, isText: true} }

// Number returns a cell of a number.
func Number(n number.Number) Cell { return Cell{number: n} }

// appendNumber and appendText fill a new cell in place. To make one and copy it stalls
// the processor, which shows in a report of a million rows.
func appendNumber(cells []Cell, n number.Number) []Cell {
	cells = append(cells, Cell{})
	cells[len(cells)-1].number = n
	return cells
}

func appendText(cells []Cell, s string) []Cell {
	cells = append(cells, Cell{})
	cell := &cells[len(cells)-1]
	cell.text = s
	cell.isText = true
	return cells
}

// Int returns a cell of an integer.
func Int(n int64) Cell { return Number(number.Int(n)) }

// Decimal returns a cell of a number that the caller has spelled.
func Decimal(digits string) Cell { return Number(number.Decimal(digits)) }

// Float returns a cell of a float.
func Float(x float64) Cell { return Number(number.Float(x)) }

// Bold returns the cell as one that stands out, in formats that can show that.
func (c Cell) Bold() Cell {
	c.bold = true
	return c
}

// IsNumber reports whether the cell is neither text nor nothing.
func (c Cell) IsNumber() bool { return c.number.Exists() }

// Float64 returns the float64 nearest to a number, and NaN for any other cell.
func (c Cell) Float64() float64 { return c.number.Float64() }

// String returns the cell as a table shows it.
func (c Cell) String() string { return string(c.appendShown(nil)) }

func (c *Cell) appendShown(dst []byte) []byte {
	if c.isText {
		return append(dst, escape.Printable(c.text)...)
	}
	return c.number.Append(dst)
}

// AppendJSON appends the cell as JSON.
func (c Cell) AppendJSON(dst []byte) []byte {
	if c.isText {
		return escape.AppendJSON(dst, c.text)
	}
	return c.number.AppendJSON(dst)
}

// MarshalJSON lets a Cell be a field of a struct given to encoding/json.
func (c Cell) MarshalJSON() ([]byte, error) { return c.AppendJSON(nil), nil }
