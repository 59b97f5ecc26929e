package format

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/softheap/softheap/internal/format/textscan"
)

// ErrNotPlain is the cause of the error for an input that cannot be read as it grows.
var ErrNotPlain = errors.New("is not plain lines of text, so it cannot be read while it grows")

// growth is the text of a file that is still being written.
type growth struct {
	more   func() ([]byte, error)
	sample []byte
}

// OpenGrowing opens a text that is still being written, and detects its table from a
// sample, which is its first whole lines.
//
// The scan of that table runs on the caller's goroutine. It takes the text, from its
// very start, from more, which returns some whole lines at each call and then io.EOF.
// The rows that those lines complete are all received before the next call. Bad rows
// are skipped and counted, whatever the options say. Rows that are not complete are
// read as they are at io.EOF, and left out after any other error.
func OpenGrowing(ctx context.Context, name string, sample []byte, opts Options, more func() ([]byte, error)) (*File, error) {
	opts.Threads = 1
	f, err := Open(ctx, Input{Name: name, Reader: bytes.NewReader(sample)}, opts)
	if err != nil {
		return nil, err
	}
	f.growth = &growth{more: more, sample: sample}
	if err := f.detectGrowing(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *File) detectGrowing() error {
	if f.stream.Compressed() || f.sheet != "" || f.isParquet() {
		return f.wrap(ErrNotPlain)
	}
	t, err := f.Table()
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(f.growth.sample[f.headOffset():], f.head) { // it was decoded or redrawn
		return f.wrap(ErrNotPlain)
	}
	f.opts.SkipInvalid = true // only now, since it sways detection
	t.Options().SkipInvalid = true
	return nil
}

// headOffset returns the place of the head in the sample of a growing text.
func (f *File) headOffset() int {
	sample := f.growth.sample
	rest := sample
	for range f.skipped {
		_, rest, _ = bytes.Cut(rest, []byte{'\n'})
	}
	if mark := []byte("\ufeff"); !bytes.HasPrefix(f.head, mark) {
		rest = bytes.TrimPrefix(rest, mark)
	}
	return len(sample) - len(rest)
}

// Top returns the lines above the first row of a growing text, such as its header.
func (f *File) Top() []byte {
	end := f.headOffset()
	switch {
	case f.layout.Delimited != nil:
		end += f.layout.Delimited.Start
	case f.layout.Log != nil:
		end += f.layout.Log.First
	}
	return f.growth.sample[:end]
}

// growingChunker makes a chunk of the whole rows that have arrived, however few.
type growingChunker struct {
	table   *textTable
	skip    int    // bytes that are yet to come before the first row
	pending []byte // lines of a row that is not complete
	ended   bool
}

func (s *textTable) newGrowingChunker() *growingChunker {
	return &growingChunker{table: s, skip: s.file.headOffset() + s.start}
}

func (*growingChunker) NewBuffer() []byte { return textscan.NewBuffer(textscan.ChunkSize) }

func (c *growingChunker) Next(buf []byte) (chunk []byte, shared bool, err error) {
	for !c.ended {
		lines, err := c.table.file.growth.more()
		if c.ended = errors.Is(err, io.EOF); err != nil && !c.ended {
			return nil, false, err
		}
		skipped := min(c.skip, len(lines))
		c.skip -= skipped
		lines = lines[skipped:]

		text := buf[:0]
		if length := len(c.pending) + len(lines); length > textscan.ChunkSize {
			text = textscan.NewBuffer(length)
		}
		text = append(append(text, c.pending...), lines...)
		n, err := c.cut(text)
		if err != nil {
			return nil, false, &textscan.TextError{Err: err}
		}
		c.pending = append(c.pending[:0], text[n:]...)
		if n > 0 {
			c.noteTotals(text[:n])
			return text[:n], false, nil
		}
	}
	return nil, false, io.EOF
}

// noteTotals tells of a last row that seems to sum up the others.
func (c *growingChunker) noteTotals(rows []byte) {
	if c.table.dialect == nil {
		return
	}
	if totals := c.table.dialect.FindFooter(rows).Totals; totals != "" {
		c.table.file.notef(0, "the row %q was read as data; if it sums up the others, leave it out with {Where}", totals)
	}
}

// cut returns the length of the whole rows in text. A row that never ends, such as
// one with a stray quote, must not hold back all those below it. Its first line then
// becomes a blank one.
func (c *growingChunker) cut(text []byte) (whole int, err error) {
	const mostLines = 1000
	s := c.table
	for whole < len(text) {
		n, err := s.syntax.Cut(text[whole:], c.ended)
		whole += n
		rest := text[whole:]
		if err != nil || len(rest) <= s.file.opts.maxRow() && textscan.CountLines(rest) <= mostLines {
			return whole, err
		}
		end := bytes.IndexByte(rest, '\n')
		copy(rest, bytes.Repeat([]byte{' '}, end))
		whole += end + 1
		s.blanked.Add(1)
		s.file.notef(0, "skipped a line that starts a row without an end, as one with a stray quote does")
	}
	return whole, nil
}
