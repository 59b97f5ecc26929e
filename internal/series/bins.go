package series

import (
	"unsafe"

	"github.com/softheap/softheap/internal/word"
)

// Bins sorts words by series as they come, and keeps their order. Each series has
// a chain of chunks that double up to maxChunk, in one block of memory.
type Bins struct {
	width  int    // series in a group
	stride int    // words in a value
	float  []bool // by column
	packed bool   // the chunks hold codes, two to a word. It changes only while b is empty.

	// Chunks fill the block from its start, and their links from its end. A chain is
	// then followed without a miss of the cache for each chunk.
	words             []int64
	limit             int // on the words in use
	chunkWords, links int
	firstChunk        uint32 // the size of each chain's
	// mostSeries, if not 0, makes b full for a series of that number or beyond.
	mostSeries int

	tails []tail // by series
	heads []head
	used  []uint32 // the series that have words
}

// A tail is the free part of a series' last chunk, counted in its items.
type tail struct{ next, end uint32 }

// A head is the places of a series' first and last links, and the room in all its chunks.
type head struct{ first, last, room uint32 }

// A link is the start of a chunk, and in its high half the place of the next link.
const nextLinkShift = 32

// Chunks are even, so that no value is parted from its weight. The longest are no
// power of two, or series that fill in step would compete for the same sets of the cache.
const minChunk, maxChunk = 4, 248

// chunkAfter returns the size of the chunk that follows so much room.
func (b *Bins) chunkAfter(room uint32) uint32 { return min(room+b.firstChunk, maxChunk) }

// Expect has empty bins start each series with room for about so many words, until
// they are next emptied.
func (b *Bins) Expect(words int) { b.firstChunk = uint32(min(max(words, minChunk), maxChunk)) &^ 1 }

// An item is what chunks hold: a word, or the code that a spill.Packer gives it.
type item interface{ int64 | uint32 }

// itemsOf returns the block of b as items.
func itemsOf[W item](b *Bins) []W {
	return unsafe.Slice((*W)(unsafe.Pointer(unsafe.SliceData(b.words))), len(b.words)*int(b.itemsPerWord()))
}

func (b *Bins) itemsPerWord() uint32 {
	if b.packed {
		return 2
	}
	return 1
}

// Start empties b for another use.
func (b *Bins) Start(width, stride int, memory int64) {
	b.reset()
	b.width = width
	b.stride = stride
	b.float = make([]bool, width)
	b.packed = false
	b.setMemory(memory)
}

func (b *Bins) setMemory(bytes int64) { b.limit = max(int(bytes/word.Bytes), 2*maxChunk) }

func (b *Bins) reset() {
	for _, series := range b.used {
		b.tails[series], b.heads[series] = tail{}, head{}
	}
	b.used = b.used[:0]
	b.chunkWords, b.links = 0, 0
	b.firstChunk = minChunk
}

// add adds a run. Whenever b is full it calls flush, which must reset it.
func (b *Bins) add(r Run, flush func() error) error {
	b.matchType(r)
	return addItems(b, r.Column, r.Groups, r.Words, flush)
}

// matchType turns a run or its column to floats, if the other is of floats.
func (b *Bins) matchType(r Run) {
	if r.Float {
		b.ToFloats(r.Column)
	} else if b.float[r.Column] {
		word.IntsToFloats(r.Words, b.stride)
	}
}

func addItems[W item](b *Bins, column int, groups []uint32, items []W, flush func() error) error {
	for len(items) > 0 {
		var n int
		series := column
		if groups == nil {
			n = fill(b, series, items)
		} else {
			ofColumn := b.tails[min(column, len(b.tails)):]
			n = scatter(itemsOf[W](b), ofColumn, uint(b.width), groups, items)
			groups = groups[n:]
			if len(groups) > 0 {
				series += int(groups[0]) * b.width
			}
		}
		items = items[n:]
		if len(items) > 0 && !b.extend(series, groups != nil) {
			if err := flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

// fill and scatter add items until a series' chunk is full, and return how many.
func fill[W item](b *Bins, series int, items []W) int {
	if series >= len(b.tails) {
		return 0
	}
	t := &b.tails[series]
	n := copy(itemsOf[W](b)[t.next:t.end], items)
	t.next += uint32(n)
	return n
}

// Inlined, scatter would have its variables spilled to memory.
//
//go:noinline
func scatter[W item](block []W, tails []tail, width uint, groups []uint32, items []W) int {
	for i, group := range groups[:len(items)] {
		series := uint(group) * width
		if series >= uint(len(tails)) {
			return i
		}
		t := &tails[series]
		next := t.next
		if next == t.end {
			return i
		}
		t.next = next + 1
		block[next] = items[i]
	}
	return len(items)
}

// extend gives a series another chunk, if there is room.
func (b *Bins) extend(series int, scattered bool) bool {
	if missing := series + 1 - len(b.tails); missing > 0 {
		b.tails, b.heads = append(b.tails, make([]tail, missing)...), append(b.heads, make([]head, missing)...)
	}
	t, h := &b.tails[series], &b.heads[series]
	start, size := uint32(b.chunkWords), b.chunkAfter(h.room)
	if b.chunkWords+int(size)+b.links >= b.limit || b.mostSeries > 0 && series >= b.mostSeries {
		return false
	}
	if len(b.words) < b.limit { // which changes only while b is empty
		b.words = make([]int64, b.limit)
	}
	if scattered {
		clear(b.words[start : start+size]) // which fetches the chunk into the cache faster than single writes would
	}
	b.chunkWords += int(size)
	b.links++
	link := uint32(b.limit - b.links)
	b.words[link] = int64(start)
	if h.room == 0 {
		h.first = link
		b.used = append(b.used, uint32(series))
	} else {
		b.words[h.last] |= int64(link) << nextLinkShift
	}
	h.last = link
	*t = tail{start * b.itemsPerWord(), (start + size) * b.itemsPerWord()}
	h.room += size
	return true
}

// len returns how many items a series has.
func (b *Bins) len(series int) int {
	if series >= len(b.tails) {
		return 0
	}
	return int(b.heads[series].room*b.itemsPerWord() - (b.tails[series].end - b.tails[series].next))
}

func (b *Bins) isFloat(series int) bool { return b.float[series%b.width] }

// appendChunks appends the items of a series, where they lie.
func appendChunks[W item](chunks [][]W, b *Bins, series int) [][]W {
	if b.len(series) == 0 {
		return chunks
	}
	block, t, perWord := itemsOf[W](b), b.tails[series], b.itemsPerWord()
	for link, room := b.heads[series].first, uint32(0); ; {
		start, size := uint32(b.words[link]), b.chunkAfter(room)
		chunk := block[start*perWord : (start+size)*perWord]
		if (start+size)*perWord == t.end {
			return append(chunks, chunk[:t.next-start*perWord])
		}
		chunks = append(chunks, chunk)
		link, room = uint32(b.words[link]>>nextLinkShift), room+size
	}
}

// ToFloats makes a column one of floats. Packed bins must be empty.
func (b *Bins) ToFloats(column int) {
	if b.float[column] {
		return
	}
	b.float[column] = true
	var chunks [][]int64
	for series := column; series < len(b.tails); series += b.width {
		chunks = appendChunks(chunks[:0], b, series)
		for _, chunk := range chunks {
			word.IntsToFloats(chunk, b.stride)
		}
	}
}
