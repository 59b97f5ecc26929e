package source

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// BOM is the byte-order mark in UTF-8.
const BOM = "\ufeff"

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	utf32LE = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	utf32BE = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
)

// marks lists the byte-order marks, each before any that is a prefix of it.
var marks = []struct {
	prefix   string
	encoding encoding.Encoding
}{
	{BOM, unicode.UTF8},
	{"\xff\xfe\x00\x00", utf32LE},
	{"\x00\x00\xfe\xff", utf32BE},
	{"\xff\xfe", utf16LE},
	{"\xfe\xff", utf16BE},
}

// foreign lists files that are often given in the hope that they are tables.
var foreign = []struct {
	offset        int
	magic, advice string
}{
	{0, "\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or one with a password: save it as .xlsx without one, or as CSV"},
	{0, "7z\xbc\xaf\x27\x1c", "a 7-Zip archive: pipe it through 7z x -so"},
	{0, "ARROW1\x00", "an Arrow file: save it as Parquet"},
	{0, "SQLite format 3\x00", "an SQLite database: pipe a query through sqlite3 -csv -header"},
	{0, "\x93NUMPY", "a NumPy array: save it with numpy.savetxt"},
	{257, "ustar\x00", "a tar archive: pipe it through tar -xOf"},
	{257, "ustar  \x00", "a tar archive: pipe it through tar -xOf"},
}

// Encoding returns the encoding with a name that the WHATWG Encoding Standard
// lists, or one of a few other usual names.
func Encoding(name string) (encoding.Encoding, error) {
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name)) {
	case "utf16", "utf16le":
		return utf16LE, nil
	case "utf16be":
		return utf16BE, nil
	case "utf32", "utf32le":
		return utf32LE, nil
	case "utf32be":
		return utf32BE, nil
	case "latin1":
		return charmap.Windows1252, nil
	case "cp437":
		return charmap.CodePage437, nil
	case "cp850":
		return charmap.CodePage850, nil
	case "cp932":
		name = "shift_jis"
	case "cp936":
		name = "gbk"
	case "cp949":
		name = "euc-kr"
	}
	e, err := htmlindex.Get(name)
	if err != nil || e == encoding.Replacement {
		return nil, fmt.Errorf("%q is not a known encoding, such as utf-8, utf-16le, windows-1252 or shift_jis", name)
	}
	return e, nil
}

// Text returns the content without its byte-order mark, decoded as that mark,
// else e, else the look of it calls for. If none calls for anything the bytes
// pass unchanged, and Repair is for those that turn out not to be UTF-8.
func (s *Stream) Text(e encoding.Encoding) (io.Reader, error) {
	start, err := s.Peek(peekSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	for _, f := range foreign {
		if len(start) > f.offset && bytes.HasPrefix(start[f.offset:], []byte(f.magic)) {
			return nil, errors.New("is " + f.advice)
		}
	}
	for _, mark := range marks {
		if bytes.HasPrefix(start, []byte(mark.prefix)) {
			e = mark.encoding
			_, _ = s.Discard(len(mark.prefix)) // they are buffered
			break
		}
	}
	if e == nil {
		if e = guessUTF16(start); e == nil && isBinary(start) {
			return nil, errors.New("is neither text nor Parquet; if it is text, give {Encoding}")
		}
	}
	if e == nil || e == unicode.UTF8 {
		return s, nil
	}
	return e.NewDecoder().Reader(bufio.NewReaderSize(s, 64<<10)), nil
}

// guessUTF16 goes by the zero bytes in digits, delimiters and line ends.
func guessUTF16(start []byte) encoding.Encoding {
	if bytes.IndexByte(start, 0) < 0 {
		return nil
	}
	var zeros [2]int
	for i, c := range start {
		if c == 0 {
			zeros[i%2]++
		}
	}
	switch even, odd := zeros[0], zeros[1]; {
	case odd > len(start)/8 && odd > 8*even:
		return utf16LE
	case even > len(start)/8 && even > 8*odd:
		return utf16BE
	}
	return nil
}

// isBinary goes by control characters that text does not hold. NULs pad the
// fields of some exports, so they count only if there is no line end.
func isBinary(start []byte) bool {
	controls := 0
	for _, c := range start {
		if c > 0 && c < '\a' || c > '\r' && c < 0x1a {
			controls++
		}
	}
	return controls > 2+len(start)/32 || bytes.IndexByte(start, 0) >= 0 && !bytes.ContainsAny(start, "\r\n")
}

// Repair appends text to dst, with each byte that is not part of a UTF-8
// character read as Windows-1252. No two texts of that code page become one.
func Repair(dst, text []byte) []byte {
	for len(text) > 0 {
		c, n := utf8.DecodeRune(text)
		if c == utf8.RuneError && n == 1 {
			if c = charmap.Windows1252.DecodeByte(text[0]); c == utf8.RuneError {
				c = rune(text[0])
			}
		}
		dst, text = utf8.AppendRune(dst, c), text[n:]
	}
	return dst
}

// HasLoneCR reports whether a line of text ends in a carriage return alone.
func HasLoneCR(text []byte) bool {
	for {
		i := bytes.IndexByte(text, '\r')
		if i < 0 || i == len(text)-1 {
			return false
		}
		if text = text[i+1:]; text[0] != '\n' && text[0] != '\r' {
			return true
		}
	}
}

// LineFeeds returns the text of r with a line feed for every line end.
func LineFeeds(r io.Reader) io.Reader { return &lineFeeds{r: r} }

type lineFeeds struct {
	r       io.Reader
	afterCR bool
}

func (l *lineFeeds) Read(p []byte) (int, error) {
	n, err := l.r.Read(p)
	kept := 0
	for _, c := range p[:n] {
		afterCR := l.afterCR
		if l.afterCR = c == '\r'; l.afterCR {
			c = '\n'
		} else if c == '\n' && afterCR {
			continue
		}
		p[kept] = c
		kept++
	}
	return kept, err
}
