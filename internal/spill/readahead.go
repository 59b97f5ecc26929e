package spill

import "os"

// Thousands of lists have short segments, which lie side by side in a block and are
// read one list after another. A readAhead keeps what follows the last such segment
// of each block, so that one system call serves many lists.
type readAhead struct{ windows []window }

// A window is a copy of some words of a file.
type window struct {
	file   *os.File
	offset int64
	words  []int64
}

const (
	shortSegmentWords = 32
	windowWords       = 128 // which take hardly longer to read than one
	mostWindows       = 509 // a prime, since the blocks of one list may be evenly spaced
)

// read fills dst from the start of the segment at l.
func (a *readAhead) read(s *Store, dst []int64, l link) error {
	onlyLink := len(dst) == linkWords
	if onlyLink || l.place >= 0 || l.packing().words(l.len()) > shortSegmentWords {
		return s.read(dst, l, 0)
	}
	if a.windows == nil {
		a.windows = make([]window, mostWindows)
	}
	file := s.files[^l.place]
	block := l.offset/blockWords*int64(len(s.files)) + int64(^l.place)
	w := &a.windows[block%mostWindows]
	if w.file != file || l.offset < w.offset || l.offset+int64(len(dst)) > w.offset+int64(len(w.words)) {
		if w.words == nil {
			w.words = make([]int64, windowWords)
		}
		n, err := file.ReadAt(bytesOf(w.words[:windowWords]), l.offset*wordBytes)
		*w = window{file, l.offset, w.words[:n/wordBytes]}
		if len(w.words) < len(dst) { // the file may end within the window, but not within the segment
			return s.explain("read", err)
		}
	}
	copy(dst, w.words[l.offset-w.offset:])
	return nil
}
