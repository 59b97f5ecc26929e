// Package source turns a file or a pipe into bytes, decompressed as its content
// calls for, and those into UTF-8 text.
package source

import (
	"archive/zip"
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"

	"github.com/softheap/softheap/internal/guard"
)

// Options are the settings of Open.
type Options struct {
	// Stdin is what the name "-" reads.
	Stdin io.Reader
	// Content, if set, is read in place of the name, as a regular file would be.
	Content *io.SectionReader
	// Progress, if set, hears how many bytes each read took from the file.
	Progress func(n int64)
	// Memory bounds what decompressing takes. A window may have half of it.
	Memory Limit
	// TempDir is where an archive is copied if it cannot be read in place.
	TempDir string
	// Listing, if set, is where the name is from. It knows the files in archives.
	Listing *Listing
}

// Stream is the decompressed content of a file or a pipe.
type Stream struct {
	*bufio.Reader
	opts     Options
	raw      *rawReader
	packed   bool
	notGzip  bool // some layer is another format
	limited  bool // in how far it may expand
	workbook *zip.Reader
	cancel   context.CancelFunc
	closers  []func()
	adding   sync.Mutex // to closers
}

// peekSize is how far ahead a Stream can be peeked. Larger reads go around it.
const peekSize = 4096

// packedSize is how much is read at a time for a decompressor.
const packedSize = 64 << 10

// These keep the buffers of one small file for the next.
var peekReaders, packedReaders = readerPool(peekSize), readerPool(packedSize)

func readerPool(size int) *sync.Pool {
	return &sync.Pool{New: func() any { return bufio.NewReaderSize(nil, size) }}
}

// buffered returns r with a buffer from a pool, which lasts until the stream is closed.
func (s *Stream) buffered(r io.Reader, pool *sync.Pool) *bufio.Reader {
	buffered := pool.Get().(*bufio.Reader)
	buffered.Reset(r)
	s.closers = append(s.closers, func() {
		buffered.Reset(nil)
		pool.Put(buffered)
	})
	return buffered
}

// Open opens the named file, or Options.Stdin for "-". Once ctx is done, reads
// fail with its error, even those that wait on a pipe.
func Open(ctx context.Context, name string, opts Options) (*Stream, error) {
	s := &Stream{opts: opts, raw: &rawReader{r: opts.Stdin, size: -1, progress: opts.Progress}}
	s.raw.ctx, s.cancel = context.WithCancel(ctx)
	s.Reader = s.buffered(s.raw, peekReaders)
	err := s.open(name)
	if err == nil {
		err = s.decompress()
	}
	if err != nil {
		s.Close()
		return nil, err
	}
	return s, nil
}

func (s *Stream) open(name string) error {
	switch member := s.opts.Listing.member(name); {
	case s.opts.Content != nil:
		s.raw.size = s.opts.Content.Size()
		s.raw.r = io.NewSectionReader(s.opts.Content, 0, s.raw.size)
		return nil
	case member != nil:
		s.raw.size = int64(member.CompressedSize64)
		s.raw.report(s.raw.size)
		return s.openMember(member)
	case name != "-" || s.raw.r == nil:
		file, err := os.Open(name)
		if err != nil {
			return withoutPath(err)
		}
		s.raw.r = file
		s.closers = append(s.closers, func() { file.Close() })
	}
	return s.raw.inspect()
}

// Size returns the length of the file as stored, or -1 for a pipe.
func (s *Stream) Size() int64 { return s.raw.size }

// Offset returns how many bytes of a file that is not compressed have been read.
func (s *Stream) Offset() int64 { return s.raw.read - int64(s.Buffered()) }

// Compressed reports whether the file is.
func (s *Stream) Compressed() bool { return s.packed }

// OnlyGzip reports whether all its compression, if it has any, is gzip, which needs
// little memory.
func (s *Stream) OnlyGzip() bool { return !s.notGzip }

// HasPrefix reports whether the unread bytes start with prefix.
func (s *Stream) HasPrefix(prefix string) bool {
	start, _ := s.Peek(len(prefix)) // an error comes again with the next read
	return string(start) == prefix
}

// Close releases the file, the decompressors and any temporary copy.
func (s *Stream) Close() {
	s.cancel()
	for i := len(s.closers) - 1; i >= 0; i-- {
		s.closers[i]()
	}
	s.closers = nil
	s.Reader = bufio.NewReaderSize(s.raw, 0) // which fails, as the context has ended
}

// withoutPath drops the file name, which callers add to every error.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}

// readError marks a failure to read stored bytes, so that no decompressor's caller
// takes it for damage.
func readError(err error) error {
	if err == nil || errors.Is(err, io.EOF) {
		return err
	}
	return Worded(withoutPath(err))
}

// rawReader reads the stored bytes. Its first error is final.
type rawReader struct {
	ctx      context.Context
	r        io.Reader
	start    int64 // the offset at which a regular file was found
	size     int64
	read     int64
	taken    atomic.Int64 // in order or not
	progress func(int64)
	err      error
	relay    []byte // see readPipe
}

func (r *rawReader) inspect() error {
	file, ok := r.r.(*os.File)
	if !ok {
		return nil
	}
	info, err := file.Stat()
	switch {
	case err != nil:
		return withoutPath(err)
	case info.IsDir():
		return errors.New("is a directory")
	case info.Mode().IsRegular():
		if r.start, err = file.Seek(0, io.SeekCurrent); err == nil {
			r.size = info.Size() - r.start
		}
	default:
		WidenPipe(file)
	}
	return nil
}

func (r *rawReader) Read(p []byte) (n int, err error) {
	if r.err == nil {
		r.err = readError(r.ctx.Err())
	}
	if r.err != nil {
		return 0, r.err
	}
	if r.size >= 0 {
		n, err = r.r.Read(p)
		if r.read += int64(n); errors.Is(err, io.EOF) {
			err = cmp.Or(r.checkSize(), err)
		}
	} else {
		n, err = r.readPipe(p)
	}
	r.report(int64(n))
	r.err = readError(err)
	return n, r.err
}

// checkSize refuses a regular file that has lost bytes since it was opened, as a
// log does when it is rotated by copying. What was read is then no whole.
func (r *rawReader) checkSize() error {
	file, ok := r.r.(*os.File)
	if !ok {
		return nil
	}
	info, err := file.Stat()
	if err != nil {
		return err
	}
	// The size of a file of the kernel's is made up, but never changes.
	if now, before := info.Size()-r.start, max(r.size, r.read); now != r.size && now < before {
		return fmt.Errorf("shrank from %d to %d bytes while it was read, as a log does when it is rotated; read it again, or a copy of it", before, max(0, now))
	}
	return nil
}

func (r *rawReader) report(n int64) {
	if r.taken.Add(n); r.progress != nil && n > 0 {
		r.progress(n)
	}
}

// readPipe reads in another goroutine, since nothing interrupts a blocking
// read. That one may outlive the call, so it has a buffer of its own.
func (r *rawReader) readPipe(p []byte) (int, error) {
	if len(r.relay) < len(p) {
		r.relay = make([]byte, len(p))
	}
	var n int
	done := make(chan error, 1)
	go func(buf []byte) {
		done <- guard.Call(func() (err error) {
			n, err = r.r.Read(buf)
			return err
		})
	}(r.relay[:len(p)])
	select {
	case err := <-done:
		return copy(p, r.relay[:n]), err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}
