// Package summaryfile reads and writes a file of saved summaries, one for each
// column and group. The format is specified in docs/summary-file.md.
package summaryfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"

	"github.com/softheap/softheap/internal/tempfile"
)

// Magic starts every file. As in PNG, it holds bytes that a transfer as text
// would change.
const Magic = "\x89SHG\r\n\x1a\n"

// Each of these versions says more of a column, and the one after it is the same with tail
// summaries. A file has the lowest that suits it, so that older programs can read it.
const (
	plainVersion     = 1
	impliedVersion   = 3
	uncountedVersion = 5
	lastVersion      = uncountedVersion + 1
)

func isTail(version uint16) bool { return version%2 == 0 }

func versionOf(h Header) uint16 {
	version := uint16(plainVersion)
	for _, c := range h.Columns {
		switch {
		case c.Uncounted > 0:
			version = uncountedVersion
		case c.Implied:
			version = max(version, impliedVersion)
		}
	}
	if h.Tail {
		version++
	}
	return version
}

// Peek reports whether r starts as a file does, and whether with tail summaries.
func Peek(r io.Reader) (saved, tail bool) {
	var start [len(Magic) + 2]byte
	n, _ := io.ReadFull(r, start[:])
	saved = n >= len(Magic) && string(start[:len(Magic)]) == Magic
	return saved, saved && isTail(binary.LittleEndian.Uint16(start[len(Magic):]))
}

// A Header says what the groups that follow it hold.
type Header struct {
	Eps     float64  // no summary has a larger ε
	Tail    bool     // all are from quantile.NewTail, and otherwise none
	By      []string // the names of the columns that make a group
	Columns []Column
	Groups  int64
}

// A Column is one column that was summarised.
type Column struct {
	Name, Unit string
	Float      bool // its summaries are of float64, and otherwise of int64
	Implied    bool // the cells were bare numbers, and the unit was told apart from them
	// Uncounted is how many bad rows and cells were skipped that no Series counts.
	Uncounted int64
}

// A Group is what was seen of the rows that share a key.
type Group struct {
	Key    []string // one for each of Header.By
	Series []Series // one for each of Header.Columns
}

// A Series is one column of one group.
type Series struct {
	Missing, Invalid int64
	Summary          []byte // from quantile.Summary.MarshalBinary
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// A Writer writes a header and then exactly as many groups as that declares.
type Writer struct {
	w      io.Writer
	sum    uint32 // of all the records so far, so that none can be dropped or moved
	record []byte

	// A record of many columns may be too long to hold. If MostHeld is not 0, only so
	// many bytes and one summary are held, and the record's start waits in TempDir.
	MostHeld int64
	TempDir  string
	start    *os.File
	started  int64 // bytes in it
}

// NewWriter writes the start of a file.
func NewWriter(w io.Writer, h Header) (*Writer, error) {
	version := versionOf(h)
	if _, err := w.Write(binary.LittleEndian.AppendUint16([]byte(Magic), version)); err != nil {
		return nil, err
	}
	b := binary.LittleEndian.AppendUint64(nil, math.Float64bits(h.Eps))
	b = appendCount(b, int64(len(h.By)))
	for _, name := range h.By {
		b = appendText(b, name)
	}
	b = appendCount(b, int64(len(h.Columns)))
	for _, c := range h.Columns {
		kind := byte('i')
		if c.Float {
			kind = 'f'
		}
		b = append(appendText(appendText(b, c.Name), c.Unit), kind)
		switch {
		case c.Implied:
			b = append(b, 1)
		case version >= impliedVersion:
			b = append(b, 0)
		}
		if version >= uncountedVersion {
			b = appendCount(b, c.Uncounted)
		}
	}
	out := &Writer{w: w, record: appendCount(b, h.Groups)}
	return out, out.seal()
}

// Close frees any temporary file.
func (w *Writer) Close() {
	if w.start != nil {
		w.start.Close()
	}
}

// StartGroup comes before the series of a group, and EndGroup after them.
func (w *Writer) StartGroup(key []string) {
	w.record = w.record[:0]
	for _, part := range key {
		w.record = appendText(w.record, part)
	}
}

// Add adds the series of the next column.
func (w *Writer) Add(s Series) error {
	if w.MostHeld > 0 && int64(len(w.record)) > w.MostHeld {
		if err := w.setAside(); err != nil {
			return err
		}
	}
	w.record = appendText(appendCount(appendCount(w.record, s.Missing), s.Invalid), s.Summary)
	return nil
}

// setAside moves the record so far to the temporary file.
func (w *Writer) setAside() (err error) {
	if w.start == nil {
		if w.start, err = tempfile.Create(w.TempDir); err != nil {
			return err
		}
	}
	_, err = w.start.WriteAt(w.record, w.started)
	w.sum = crc32.Update(w.sum, castagnoli, w.record)
	w.started += int64(len(w.record))
	w.record = w.record[:0]
	return err
}

// EndGroup writes the group.
func (w *Writer) EndGroup() error { return w.seal() }

// seal writes the record between its length and the checksum.
func (w *Writer) seal() error {
	w.sum = crc32.Update(w.sum, castagnoli, w.record)
	if _, err := w.w.Write(appendCount(nil, w.started+int64(len(w.record)))); err != nil {
		return err
	}
	if w.started > 0 {
		if _, err := io.Copy(w.w, io.NewSectionReader(w.start, 0, w.started)); err != nil {
			return err
		}
		w.started = 0
	}
	w.record = binary.LittleEndian.AppendUint32(w.record, w.sum)
	_, err := w.w.Write(w.record)
	return err
}

func appendCount(b []byte, n int64) []byte { return binary.AppendUvarint(b, uint64(n)) }

func appendText[S string | []byte](b []byte, s S) []byte {
	return append(appendCount(b, int64(len(s))), s...)
}

// The ways in which a file can be unreadable.
var (
	ErrDamaged  = errors.New("the saved summaries are damaged")
	ErrCutOff   = errors.New("the saved summaries are cut off")
	ErrTooLarge = errors.New("a record of the saved summaries is too large for the memory limit")
)

// A Reader reads a file, or several laid end to end.
type Reader struct {
	r       *bufio.Reader
	limit   int64
	claimed int64
	header  Header
	sum     uint32
	record  bytes.Buffer
}

// NewReader returns a reader that refuses records of more than limit bytes.
func NewReader(r io.Reader, limit int64) *Reader {
	return &Reader{r: bufio.NewReader(r), limit: limit}
}

// Claimed returns the length of the record that was too large.
func (r *Reader) Claimed() int64 { return min(r.claimed, math.MaxInt64/2) }

// Header reads the start of a file, whose groups the caller must read next. It
// returns io.EOF when no file is left.
func (r *Reader) Header() (Header, error) {
	var start [len(Magic) + 2]byte
	n, err := io.ReadFull(r.r, start[:])
	magic := min(n, len(Magic))
	switch {
	case n == 0 && errors.Is(err, io.EOF):
		return Header{}, io.EOF
	case string(start[:magic]) != Magic[:magic]:
		return Header{}, fmt.Errorf("%w: other data is mixed with them", ErrDamaged)
	case err != nil:
		return Header{}, cutOff(err)
	}
	version := binary.LittleEndian.Uint16(start[len(Magic):])
	if version < plainVersion || version > lastVersion {
		return Header{}, fmt.Errorf("the summaries were saved in format %d, but this softheap reads formats %d to %d; use a newer one", version, plainVersion, lastVersion)
	}

	r.sum = 0
	f, err := r.next()
	if err != nil {
		return Header{}, err
	}
	h := Header{Tail: isTail(version)}
	if eps := f.bytes(8); !f.bad {
		h.Eps = math.Float64frombits(binary.LittleEndian.Uint64(eps))
	}
	for range f.listLength() {
		h.By = append(h.By, string(f.text()))
	}
	for range f.listLength() {
		name, unit, kind := string(f.text()), string(f.text()), string(f.bytes(1))
		f.bad = f.bad || kind != "i" && kind != "f"
		var implied, uncounted int64
		if version >= impliedVersion {
			implied = f.count()
		}
		if version >= uncountedVersion {
			uncounted = f.count()
		}
		f.bad = f.bad || implied > 1
		h.Columns = append(h.Columns, Column{Name: name, Unit: unit, Float: kind == "f", Implied: implied == 1, Uncounted: uncounted})
	}
	h.Groups = f.count()
	f.bad = f.bad || !(h.Eps > 0 && h.Eps < 1) || len(h.Columns) == 0
	r.header = h
	return h, f.end()
}

// Group reads the next group. Its summaries are valid until the next call.
func (r *Reader) Group() (Group, error) {
	f, err := r.next()
	if err != nil {
		return Group{}, err
	}
	var g Group
	for range r.header.By {
		g.Key = append(g.Key, string(f.text()))
	}
	for range r.header.Columns {
		g.Series = append(g.Series, Series{f.count(), f.count(), f.text()})
	}
	return g, f.end()
}

// next reads a record and checks its sum. Memory follows the bytes that arrive,
// not the length that is claimed.
func (r *Reader) next() (*fields, error) {
	start, err := r.r.Peek(binary.MaxVarintLen64)
	length, n := binary.Uvarint(start)
	switch {
	case n == 0 && err != nil:
		return nil, cutOff(err)
	case n <= 0 || length > math.MaxInt64-crc32.Size:
		return nil, ErrDamaged
	case int64(length) > r.limit:
		r.claimed = int64(length)
		return nil, ErrTooLarge
	}
	r.record.Reset()
	if _, err := io.CopyN(&r.record, r.r, int64(n)+int64(length)+crc32.Size); err != nil {
		return nil, cutOff(err)
	}
	r.record.Next(n)
	record := r.record.Next(int(length))
	if r.sum = crc32.Update(r.sum, castagnoli, record); r.sum != binary.LittleEndian.Uint32(r.record.Bytes()) {
		return nil, fmt.Errorf("%w: a checksum differs", ErrDamaged)
	}
	return &fields{rest: record}, nil
}

func cutOff(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrCutOff
	}
	return err
}
