package table

import (
	"encoding/binary"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/softheap/softheap/internal/source"
	"github.com/softheap/softheap/internal/value"
)

// Clean appends a cell as UTF-8 in composed form, without surrounding
// space, so that cells which look the same are the same.
func Clean(dst, cell []byte) []byte {
	if isASCII(cell) {
		return append(dst, value.Trim(cell)...)
	}
	if !utf8.Valid(cell) {
		cell = source.Repair(nil, cell)
	}
	if cell = value.Trim(cell); norm.NFC.QuickSpan(cell) < len(cell) {
		cell = norm.NFC.Bytes(cell)
	}
	return append(dst, cell...)
}

// IsClean reports whether Clean would leave a cell as it is.
func IsClean(cell []byte) bool {
	if len(value.Trim(cell)) < len(cell) {
		return false
	}
	return isASCII(cell) || utf8.Valid(cell) && norm.NFC.QuickSpan(cell) == len(cell)
}

func isASCII(text []byte) bool {
	var all uint64
	for ; len(text) >= 8; text = text[8:] {
		all |= binary.LittleEndian.Uint64(text)
	}
	for _, c := range text {
		all |= uint64(c)
	}
	return all&0x8080808080808080 == 0
}
