package spill

import (
	"iter"
	"math/rand/v2"
	"slices"
	"sync"
)

// A Reader is one goroutine's buffer for reading. The zero Reader is ready.
type Reader struct {
	buffer, unpacked []int64
	ahead            readAhead
}

// A Cursor is one pass over a list, from its end. Readers that share it each get a part.
type Cursor struct {
	store  *Store
	shared bool

	mu   sync.Mutex
	next link
}

// Start returns a cursor for so many readers of a list.
func (s *Store) Start(list, readers int) *Cursor {
	return &Cursor{store: s, shared: readers > 1, next: s.list(list).head}
}

// Next returns the words of a segment, or none at the end. The caller may change
// them, until r's next use.
func (r *Reader) Next(c *Cursor) (words []int64, mark bool, err error) {
	at, words, err := r.advance(c, func(n int) int { return n })
	return words, at.marked(), err
}

// Sample shows visit a random sample of a list from Sampled writers: at most
// limit words, and no more than one in SampleEvery.
func (r *Reader) Sample(s *Store, list int, limit int64, visit func(words []int64, mark bool)) error {
	rate := min(float64(limit)/float64(s.Len(list)), 1.0/SampleEvery)
	owed := rand.Float64() // fractions of a word carry over to the next segment
	share := func(n int) int {
		owed += rate * float64(n)
		take := int(min(int64(owed), int64(n), limit))
		owed, limit = owed-float64(take), limit-int64(take)
		return take
	}
	for c := s.Start(list, 1); ; {
		at, words, err := r.advance(c, share)
		if at == (link{}) || err != nil {
			return err
		}
		visit(words, at.marked())
	}
}

// Bytes yields what PutBytes was given for a list, each valid until the next, and
// in order if there was one writer.
func (r *Reader) Bytes(s *Store, list int) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		var links []link
		for c := s.Start(list, 1); c.next != (link{}); {
			at, _, err := r.advance(c, func(int) int { return 0 })
			if err != nil {
				yield(nil, err)
				return
			}
			links = append(links, at)
		}
		for _, at := range slices.Backward(links) {
			words := sized(&r.buffer, at.len())
			if err := s.read(words, at, linkWords); err != nil {
				yield(nil, err)
				return
			}
			if !yield(contentOf(words), nil) {
				return
			}
		}
	}
}

// BytesBackward is Bytes from the last to the first, which takes half as many reads.
func (r *Reader) BytesBackward(s *Store, list int) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		for c := s.Start(list, 1); c.next != (link{}); {
			words, _, err := r.Next(c)
			if err != nil {
				yield(nil, err)
				return
			}
			if !yield(contentOf(words), nil) {
				return
			}
		}
	}
}

// contentOf returns the bytes of a segment from PutBytes.
func contentOf(words []int64) []byte { return bytesOf(words[1:])[:words[0]] }

func sized(buffer *[]int64, words int) []int64 {
	if words > len(*buffer) {
		*buffer = make([]int64, max(words, min(words+words/4, blockWords)))
	}
	return (*buffer)[:words]
}

// advance reads the first share(n) words of c's next segment of n. If others may
// be waiting for c, it lets go once it has the link.
func (r *Reader) advance(c *Cursor, share func(n int) int) (at link, words []int64, err error) {
	const firstRead = 512
	c.mu.Lock()
	if at = c.next; at == (link{}) {
		c.mu.Unlock()
		return at, nil, nil
	}
	n := share(at.len())
	words = sized(&r.buffer, linkWords+at.packing().words(n))
	front := words
	if c.shared {
		front = words[:min(len(words), firstRead)]
	}
	if err = r.ahead.read(c.store, front, at); err == nil {
		c.next = *linkAt(front)
	}
	c.mu.Unlock()

	if rest := words[len(front):]; err == nil && len(rest) > 0 {
		err = c.store.read(rest, at, len(front))
	}
	if words = words[linkWords:]; at.packing() == unpacked {
		return at, words, err
	}
	at.packing().unpack(sized(&r.unpacked, n), codesOf(words)[:n])
	return at, r.unpacked[:n], err
}
