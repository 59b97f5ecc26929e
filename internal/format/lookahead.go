package format

import (
	"bytes"
	"errors"
	"io"

	"github.com/softheap/softheap/internal/format/textscan"
)

// maxLookAhead is how much text is searched for a name that the sample lacks.
const maxLookAhead = 256 << 20

// laterLines returns the first lines beyond the sample that have a clue, in runs that
// pass a test. It consumes nothing. Any error is left for the scan to meet.
func (f *File) laterLines(clue string, test func(lines []byte) bool) (found []byte) {
	const enough = 64 << 10
	if f.whole || f.growth != nil || clue == "" {
		return nil
	}
	rest, done := f.peekFrom(len(f.layout.sample))
	defer done()
	chunker := textscan.NewChunker(nil, io.LimitReader(rest, maxLookAhead), textscan.ChunkSize, textscan.CutLines)
	chunker.MaxRow = f.opts.maxRow()
	for buf := chunker.NewBuffer(); len(found) < enough; {
		chunk, _, err := chunker.Next(buf)
		if err != nil {
			break
		}
		if lines := textscan.LinesWith(chunk, clue); lines != nil && test(lines) {
			found = append(found, lines...)
		}
	}
	return found
}

// peekFrom returns the text from an offset in the head on, or nothing if that cannot be had. What is
// read of a pipe is kept in a temporary file, and done puts it back.
func (f *File) peekFrom(offset int) (rest io.Reader, done func()) {
	nothing := bytes.NewReader(nil)
	if f.Rereadable() {
		again, err := f.reopen(f.ctx)
		if err != nil {
			return nothing, func() {}
		}
		if _, err := again.Head(); err != nil {
			return nothing, again.Close
		}
		rest = io.MultiReader(bytes.NewReader(again.head), again.rest)
		_, _ = io.CopyN(io.Discard, rest, int64(offset))
		return rest, again.Close
	}
	file, err := f.stream.TempFile(f.opts.TempDir)
	if err != nil {
		return nothing, func() {}
	}
	tee := &recorder{from: io.TeeReader(f.rest, file)}
	return io.MultiReader(bytes.NewReader(f.head[offset:]), tee), func() {
		if tee.err != nil && !errors.Is(tee.err, io.EOF) {
			f.rest = failingReader{tee.err}
		}
		f.rest = io.MultiReader(io.NewSectionReader(file, 0, tee.length), f.rest)
	}
}

// recorder keeps how much was read, and the error that ended that.
type recorder struct {
	from   io.Reader
	length int64
	err    error
}

func (r *recorder) Read(p []byte) (n int, err error) {
	n, r.err = r.from.Read(p)
	r.length += int64(n)
	return n, r.err
}

type failingReader struct{ err error }

func (r failingReader) Read([]byte) (int, error) { return 0, r.err }
