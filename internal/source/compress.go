package source

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/pierrec/lz4/v4"
)

// maxLayers bounds compression within compression, which can go on for ever.
const maxLayers = 4

// decompress puts a decompressor before s.Reader for each layer that it has.
func (s *Stream) decompress() error {
	for layers := 0; ; layers++ {
		start, err := s.Peek(10)
		if err != nil && !errors.Is(err, io.EOF) {
			return err
		}
		format := compression(start)
		switch {
		case format == "":
			return nil
		case layers == maxLayers:
			return fmt.Errorf("is compressed more than %d times over", maxLayers)
		case format == "zip":
			if err := s.openZip(); err != nil || s.workbook != nil {
				return err
			}
			continue
		}
		packed := s.buffered(s.Reader, packedReaders)
		if format == skippable {
			if format, err = skipFrames(packed); err != nil {
				return explain(err, "zstd or LZ4")
			}
		}
		s.Unpack(s.decompressor(format, packed), format)
	}
}

func (s *Stream) decompressor(format string, packed *bufio.Reader) io.Reader {
	switch format {
	case "gzip":
		return &gzipReader{packed: packed}
	case "bzip2":
		return &bzip2Reader{packed, bzip2.NewReader(packed)}
	case "xz":
		return &xzReader{packed: packed, memory: s.opts.Memory}
	case "LZ4":
		return lz4.NewReader(packed)
	}
	return &zstdReader{packed: packed, memory: s.opts.Memory}
}

// skippable names a frame of metadata, which zstd and LZ4 write alike.
const skippable = "skippable"

// skipFrames reads the skippable frames that start r, and returns the format of the rest.
func skipFrames(r *bufio.Reader) (format string, err error) {
	for {
		start, _ := r.Peek(4) // an error comes again with the next read
		switch compression(start) {
		case skippable:
		case "LZ4":
			return "LZ4", nil
		default:
			return "zstd", nil
		}
		var header [8]byte
		if _, err := io.ReadFull(r, header[:]); err != nil {
			return "", err
		}
		if _, err := io.CopyN(io.Discard, r, int64(binary.LittleEndian.Uint32(header[4:]))); err != nil {
			return "", err
		}
	}
}

func compression(start []byte) string {
	has := func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }
	switch {
	case has(gzipMagic):
		return "gzip"
	case has(zstdMagic):
		return "zstd"
	case len(start) >= 4 && start[0]&0xf0 == 0x50 && string(start[1:4]) == "\x2a\x4d\x18":
		return skippable
	case has("BZh") && len(start) >= 10 && (string(start[4:10]) == "1AY&SY" || string(start[4:10]) == "\x17rE8P\x90"): // a block, or the end
		return "bzip2"
	case has(xzMagic):
		return "xz"
	case has("\x04\x22\x4d\x18"), has("\x02\x21\x4c\x18"): // the second is lz4 -l's
		return "LZ4"
	case has(zipMagic), has("PK\x05\x06"): // the second is empty
		return "zip"
	}
	return ""
}

// Unpack makes r the stream's content. It is worked out of what was there, ahead
// of the stream's reader unless it is short.
func (s *Stream) Unpack(r io.Reader, format string) {
	// These three may expand without limit, as programs rely on.
	s.limited = s.limited || format != "gzip" && format != "bzip2" && format != "zstd"
	ahead := readAhead(s.raw.ctx, &unpacker{r: r, format: format, raw: s.raw, limited: s.limited})
	s.Reader = s.buffered(ahead, peekReaders)
	s.closers = append(s.closers, ahead.wait)
	s.packed = true
	s.notGzip = s.notGzip || format != "gzip"
}

// Content may be so many times as long as its file, which is twice what deflate
// can reach, or else so long. More is taken for a bomb.
const (
	maxExpansion  = 2000
	alwaysAllowed = 1 << 30
)

var errBomb = fmt.Errorf("expands to more than %d times its size, and %d GiB; if that is right, pipe it through its decompressor", maxExpansion, alwaysAllowed>>30)

// unpacker limits what a decompressor makes, and words its errors for users.
type unpacker struct {
	r       io.Reader
	format  string
	raw     *rawReader
	limited bool
	made    int64
}

func (u *unpacker) Read(p []byte) (int, error) {
	n, err := u.r.Read(p)
	switch u.made += int64(n); {
	case u.limited && u.made > max(alwaysAllowed, maxExpansion*u.raw.taken.Load()):
		return n, Worded(errBomb)
	case err == nil || err == io.EOF: // only a bare io.EOF is a clean end
		return n, err
	}
	return n, explain(err, u.format)
}

// worded is an error that is fit for users as it is.
type worded struct{ error }

func (w worded) Unwrap() error { return w.error }

// Worded marks an error that Unpack is not to take for damage.
func Worded(err error) error { return worded{err} }

func explain(err error, format string) error {
	if w, ok := errors.AsType[worded](err); ok {
		return w
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		return worded{fmt.Errorf("the %s data is cut off", format)}
	}
	return worded{fmt.Errorf("the %s data is damaged: %w", format, err)}
}
