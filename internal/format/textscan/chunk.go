package textscan

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
)

const (
	// ChunkSize is how much text is parsed at a time: with its values it stays
	// in a core's own cache.
	ChunkSize = 256 << 10
	// MaxRow is the length of the longest row, in bytes.
	MaxRow = 4 << 20
	// slack is room after a chunk for its last line feed and rewritten cells.
	slack = 32 << 10
)

// LongRowError returns the error for a row beyond a limit, which is MaxRow unless
// memory is short.
func LongRowError(limit int) error {
	if limit < MaxRow {
		return fmt.Errorf("the row is longer than %d KiB, or a quote in it is never closed; from {Memory: 128MiB} on, a row may have %d MiB", limit>>10, MaxRow>>20)
	}
	return fmt.Errorf("the row is longer than %d MiB, or a quote in it is never closed", limit>>20)
}

// CutLines is the Cut of a format whose rows are lines.
func CutLines(text []byte, last bool) (int, error) {
	if last {
		return len(text), nil
	}
	return bytes.LastIndexByte(text, '\n') + 1, nil
}

// CountLines returns the number of line feeds in text.
func CountLines(text []byte) int64 { return int64(bytes.Count(text, []byte{'\n'})) }

// LinesWith returns a copy of those whole lines of a text that have a word.
func LinesWith(text []byte, word string) (lines []byte) {
	for i := bytes.Index(text, []byte(word)); i >= 0 && len(text) > 0; i = bytes.Index(text, []byte(word)) {
		start := bytes.LastIndexByte(text[:i], '\n') + 1
		line, rest, _ := bytes.Cut(text[i:], []byte{'\n'})
		lines, text = append(append(lines, text[start:i+len(line)]...), '\n'), rest
	}
	return lines
}

// Chunker cuts a text into chunks of whole rows. Where it cuts depends on the
// text alone, not on how much each read returns.
type Chunker struct {
	// MaxRow may be lowered before the first chunk.
	MaxRow int

	r       io.Reader
	cut     func(text []byte, last bool) (int, error)
	size    int
	pending []byte // read, but in no chunk yet
	carry   []byte // storage for pending
	wide    []byte // storage for a chunk that starts with a long row
	err     error
}

// NewChunker returns a Chunker of the text made of head and the rest of r,
// whose chunks are of the given size or less, unless one row is longer.
func NewChunker(head []byte, r io.Reader, size int, cut func(text []byte, last bool) (int, error)) *Chunker {
	return &Chunker{MaxRow: MaxRow, r: r, cut: cut, size: size, pending: head}
}

// NewBuffer returns storage for Next.
func (c *Chunker) NewBuffer() []byte { return NewBuffer(c.size) }

// NewBuffer returns storage for chunks of a size.
func NewBuffer(size int) []byte { return make([]byte, 0, size+slack) }

// Next returns the next chunk, or io.EOF. The last one gains a final line feed
// if it lacks one. The chunk lies in buf unless shared is set: then it is the
// Chunker's, and lasts until the next call.
func (c *Chunker) Next(buf []byte) (chunk []byte, shared bool, err error) {
	if c.err != nil {
		return nil, false, c.err
	}
	text := buf[:0]
	for size := c.size; ; size = min(2*size, c.MaxRow+1) {
		if shared = size > c.size; shared {
			if cap(c.wide) < size+slack {
				c.wide = make([]byte, 0, size+slack)
			}
			text = append(c.wide[:0], text...)
		}
		if text, c.err = c.fill(text, size); c.err != nil && !errors.Is(c.err, io.EOF) {
			return nil, false, c.err
		}
		last := c.err != nil
		if last && !bytes.HasSuffix(text, []byte{'\n'}) && len(text) > 0 {
			text = append(text, '\n')
		}
		n, err := c.cut(text, last)
		if err != nil {
			c.err = &TextError{err}
		}
		if n > 0 || c.err != nil {
			c.putBack(text[n:])
			return text[:n], shared, nil
		}
		if size > c.MaxRow {
			c.err = &TextError{LongRowError(c.MaxRow)}
			return nil, false, c.err
		}
	}
}

// TextError is a problem with the text right after the last chunk, as opposed
// to one with reading it.
type TextError struct{ Err error }

func (e *TextError) Error() string { return e.Err.Error() }

// fill extends text to size, or as far as the input goes.
func (c *Chunker) fill(text []byte, size int) ([]byte, error) {
	n := min(size-len(text), len(c.pending))
	text, c.pending = append(text, c.pending[:n]...), c.pending[n:]
	return Fill(text, c.r, size)
}

func (c *Chunker) putBack(text []byte) {
	if len(c.pending) > 0 {
		c.pending = slices.Concat(text, c.pending)
		return
	}
	c.carry = append(c.carry[:0], text...)
	c.pending = c.carry
}

// Fill reads from r until text has the given length. It returns io.EOF if and
// only if r ends before that.
func Fill(text []byte, r io.Reader, length int) ([]byte, error) {
	text = slices.Grow(text, length-len(text))
	for len(text) < length {
		n, err := r.Read(text[len(text):length])
		text = text[:len(text)+n]
		if err != nil && len(text) < length {
			return text, err
		}
	}
	return text, nil
}
