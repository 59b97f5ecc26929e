package format

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/format/parquet"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// parquetTable is a table in a Parquet file.
type parquetTable struct {
	adapter
	*parquet.File
	size     int64
	from, to int64 // the row groups that start in these bytes are read
	scans    int   // that have begun
}

func (*File) detectParquet() (Layout, error) { return Layout{Parquet: true}, nil }

func (t adapter) openParquet() error {
	f := t.file
	content, err := f.stream.RandomAccess(f.opts.TempDir)
	if err != nil {
		return f.wrap(err)
	}
	file, err := parquet.Open(content, parquet.Options{
		Memory:   f.opts.limit(),
		TempFile: f.tempFile,
	})
	if err != nil {
		return f.wrap(err)
	}
	if len(file.Columns) == 0 {
		return f.wrap(table.ErrEmpty)
	}
	s := &parquetTable{adapter: t, File: file, size: content.Size(), to: content.Size()}
	t.Format = s
	// A cursor takes some 20 KiB. But each scan walks the footer, so they must also be few.
	const fewColumns, mostScans = 256, 100
	t.ColumnsAtOnce = max(fewColumns, len(file.Columns)/mostScans)
	t.description.Format, t.description.Header = "Parquet", true
	return s.surveyColumns()
}

func (s *parquetTable) surveyColumns() error {
	var first parquet.Group
	for groups := s.Groups(); first.Rows == 0; {
		if err := groups.Next(&first); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return s.file.wrap(err)
		}
	}
	stored, cursor := s.Columns, &s.NewCursors(1)[0]
	names, surveys, unseen := make([]string, len(stored)), make([]value.Survey, len(stored)), make([]bool, len(stored))
	for i, c := range stored {
		names[i] = c.Name
		if first.Rows > 0 && !c.Repeated && (c.Kind == parquet.String || c.Kind == parquet.Interval) {
			// An error of the survey comes again if the column is read.
			unseen[i] = slices.Contains(s.file.opts.Unread, c.Name) || s.survey(&surveys[i], cursor, &first, i) != nil
		}
	}
	s.SetColumns(names, surveys, value.LikelyPoint)
	for i := range stored {
		c, column := &stored[i], &s.Listed[i]
		switch {
		case unseen[i]:
			column.NotNumericReason = "holds strings that were not looked at"
		case c.Kind == parquet.Interval && !c.Repeated:
			column.Numeric, column.NotNumericReason = true, ""
		case c.Repeated:
			// A list has more values than the other columns, so it is read only if asked for.
			column.NotNumericReason, column.Style.Mark = "", value.Point
			if c.HasNumbers() {
				column.NotNumericReason = "holds lists of numbers"
			}
		case c.Kind != parquet.String && c.Kind != parquet.Null:
			column.Numeric, column.NotNumericReason, column.Style.Mark = c.HasNumbers(), "", value.Point
			column.Timestamp, column.WallClock = c.HasTimes(), c.WallClock
		}
		if c.Kind == parquet.Duration {
			column.Style.Time = cmp.Or(s.file.opts.Unit, value.Millisecond)
			column.Unit = column.Style.Time.String()
		}
	}
	s.leaveOutIndex()
	return nil
}

// survey looks at the first strings of a column.
func (s *parquetTable) survey(survey *value.Survey, cursor *parquet.Cursor, group *parquet.Group, column int) error {
	const sample = 1024
	err := cursor.Start(column, &group.Chunks[column], group.Rows, true, s.file.opts.limit().Or(parquet.MaxMemory)/2)
	for left := int(min(group.Rows, sample)); left > 0 && err == nil; {
		var rows int
		if rows, err = cursor.Ready(); err != nil {
			break
		}
		rows = min(rows, left)
		if err = cursor.Read(rows); err != nil {
			break
		}
		var v table.Vector
		setTexts(&v, cursor.Texts(), 0)
		for row := range rows {
			s.AddToSurvey(survey, v.Cell(row))
		}
		left -= rows
	}
	return err
}

// leaveOutIndex takes pandas's labels of rows for no data, if there is other data.
func (s *parquetTable) leaveOutIndex() {
	if !slices.ContainsFunc(s.Columns, func(c parquet.Column) bool { return !c.Index && !c.Repeated && c.HasNumbers() }) {
		return
	}
	for i, c := range s.Columns {
		if column := &s.Listed[i]; c.Index && column.Numeric {
			column.Numeric = false
			if !strings.HasPrefix(c.Name, "__index_level_") {
				column.NotNumericReason = "is the index that pandas wrote"
			}
		}
	}
}

// CanDivide reports whether the file is read in place.
func (s *parquetTable) CanDivide() bool { return s.file.Rereadable() && !s.file.stream.Compressed() }

// Restrict limits the scan to the row groups that start in a range of the file's bytes.
// Messages still count rows from the start of the file.
func (s *parquetTable) Restrict(from, to int64) error {
	s.from, s.to = from, to
	return nil
}

// reads reports whether a row group has rows for the scan.
func (s *parquetTable) reads(group *parquet.Group) bool {
	offset := max(0, min(group.Offset(), s.size-1)) // a wrong one must fall in some part, to be refused
	return group.Rows > 0 && offset >= s.from && offset < s.to
}

func (s *parquetTable) columnError(column int, err error) error {
	return &table.Error{File: s.file.name, Column: s.Columns[column].Name, Err: err}
}

func (*parquetTable) AddColumn(string) (table.Column, bool) { return table.Column{}, false }

func setTexts(v *table.Vector, t parquet.Texts, dictionary int64) {
	v.Text, v.Cells, v.Codes = t.Text, t.Cells, t.Codes
	if t.Codes != nil {
		v.Dictionary = dictionary
	}
}
