package group

import (
	"encoding/binary"

	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/value"
	"github.com/softheap/softheap/internal/word"
)

// A record is a header, the key of its series and its content. Most headers are two
// bytes: the length of the key, and that of the content in words, times four, plus
// the kind. Otherwise the first is longRecord, and both lengths follow, in bytes.
type recordKind = byte

const (
	intsRecord    recordKind = iota // words
	floatsRecord                    // words
	tallyRecord                     // a series.Tally, as words
	summaryRecord                   // as series.Summary.AppendBinary writes it

	kindMask   = 3
	longRecord = 255
)

func kindOfWords(float bool) recordKind {
	if float {
		return floatsRecord
	}
	return intsRecord
}

// startRecord appends a record but for its content, which has the given size.
func startRecord(dst, series []byte, kind recordKind, size int) []byte {
	if len(series) < longRecord && size%word.Bytes == 0 && size/2 < 256 {
		return append(append(dst, byte(len(series)), byte(size/2)|kind), series...)
	}
	dst = binary.LittleEndian.AppendUint64(append(dst, longRecord, kind), uint64(len(series))|uint64(size)<<32)
	return append(dst, series...)
}

// columnsInAByte is how many columns start a series' key with a single byte.
const columnsInAByte = 0x80

// valueRecordRoom is what putValueRecord may write, beyond the length of the group.
const valueRecordRoom = 3 + 16 + word.Bytes

// putValueRecord writes a short record of one word, and returns its size.
func putValueRecord(dst []byte, column int, group []byte, kind recordKind, w int64) int {
	binary.LittleEndian.PutUint32(dst, uint32(1+len(group))|uint32(word.Bytes/2|kind)<<8|uint32(column)<<16)
	if len(group) <= 16 && cap(group) >= 16 {
		copy16(dst[3:], group)
	} else {
		copy(dst[3:], group)
	}
	binary.LittleEndian.PutUint64(dst[3+len(group):], uint64(w))
	return 3 + len(group) + word.Bytes
}

// appendValueRecord is appendRecord for one word.
func appendValueRecord(dst []byte, column int, group []byte, kind recordKind, w int64) []byte {
	free := dst[len(dst):cap(dst)]
	if column >= columnsInAByte || len(group)+1 >= longRecord || len(group)+valueRecordRoom > len(free) {
		var key [64]byte
		return appendRecord(dst, AppendSeriesKey(key[:0], column, group), kind, w)
	}
	return dst[:len(dst)+putValueRecord(free, column, group, kind, w)]
}

// copy16 copies sixteen bytes, which may lie past the lengths, without a call.
func copy16(dst, src []byte) {
	block := *(*[16]byte)(src[:16])
	*(*[16]byte)(dst[:16]) = block
}

func appendRecord(dst, series []byte, kind recordKind, words ...int64) []byte {
	return word.Append(startRecord(dst, series, kind, len(words)*word.Bytes), words...)
}

// recordAt returns where the key and the content of a record start, and where it ends.
func recordAt(records []byte, at int) (key, content, end int) {
	key, content, end = at+2, int(records[at]), int(records[at+1]&^kindMask)*2
	if content == longRecord {
		lengths := binary.LittleEndian.Uint64(records[key:])
		key, content, end = key+8, int(uint32(lengths)), int(lengths>>32)
	}
	return key, key + content, key + content + end
}

// shortestValueRecord is the size of a record of one value, of a group with no key.
const shortestValueRecord = 2 + 1 + word.Bytes

// valueHeaders holds, by the first byte of a series' key, the second byte of a record
// that has one word of its column's final type.
type valueHeaders [256]uint16

func valueHeadersOf(columns []series.Column) (headers valueHeaders) {
	const none = 256
	for column := range headers {
		headers[column] = none
		if column < min(len(columns), columnsInAByte) {
			headers[column] = uint16(word.Bytes/2 | kindOfWords(columns[column].Float))
		}
	}
	return headers
}

// takeValues finds the key and the word of each record from at on, while they have one
// of the headers. It returns how many those are, and where they end.
//
//go:noinline
func takeValues(keys []value.Span, words []int64, records []byte, at int, headers *valueHeaders) (count, end int) {
	for i := range keys[:len(words)] {
		if at+shortestValueRecord > len(records) {
			return i, at
		}
		start := (*[3]byte)(records[at : at+3])
		if start[0] == longRecord || uint16(start[1]) != headers[start[2]] {
			return i, at
		}
		content := at + 2 + int(start[0])
		keys[i] = value.Span{Start: uint32(at + 2), End: uint32(content)}
		words[i] = int64(binary.LittleEndian.Uint64(records[content : content+word.Bytes]))
		at = content + word.Bytes
	}
	return len(words), at
}

// valueRecordOf returns the record in which takeValues has found a key.
func valueRecordOf(records []byte, key value.Span) []byte {
	return records[key.Start-2 : key.End+word.Bytes]
}
