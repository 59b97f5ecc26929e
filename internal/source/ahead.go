package source

import (
	"cmp"
	"context"
	"io"

	"github.com/softheap/softheap/internal/guard"
)

// An aheadReader has up to so many blocks, each about a chunk of text.
const (
	aheadBlocks    = 4
	aheadBlockSize = 256 << 10
)

// aheadReader reads on a goroutine of its own. Decompression cannot be shared
// among cores, so it sets the pace, and must never wait for the parsing. The
// first block is read by the caller, so that a small file needs neither the
// goroutine nor its buffers.
type aheadReader struct {
	ctx    context.Context
	r      io.Reader
	direct int // bytes that the caller has read itself
	err    error

	filled  chan []byte // nil until the goroutine starts; closed after it sets err
	emptied chan []byte

	block, unread []byte
}

// readAhead reads r until it fails or ctx is done.
func readAhead(ctx context.Context, r io.Reader) *aheadReader {
	return &aheadReader{ctx: ctx, r: r}
}

func (a *aheadReader) Read(p []byte) (int, error) {
	if a.filled == nil {
		if a.direct < aheadBlockSize || a.err != nil {
			n := a.fill(p[:min(len(p), aheadBlockSize)])
			a.direct += n
			return n, a.err
		}
		a.start()
	}
	for len(a.unread) == 0 {
		if a.block != nil {
			a.emptied <- a.block
		}
		a.block = <-a.filled
		if a.block == nil {
			return 0, a.err
		}
		a.unread = a.block
	}
	n := copy(p, a.unread)
	a.unread = a.unread[n:]
	return n, nil
}

func (a *aheadReader) start() {
	a.filled = make(chan []byte, aheadBlocks)
	a.emptied = make(chan []byte, aheadBlocks)
	for range aheadBlocks {
		a.emptied <- nil // each is made when it is first needed
	}
	go func() {
		defer close(a.filled)
		for a.err == nil {
			select {
			case block := <-a.emptied:
				if block == nil {
					block = make([]byte, aheadBlockSize)
				}
				a.filled <- block[:a.fill(block[:cap(block)])]
			case <-a.ctx.Done():
				a.err = a.ctx.Err()
			}
		}
	}()
}

// fill reads until block is full or a.err is set, and returns how much it read.
func (a *aheadReader) fill(block []byte) (length int) {
	defer guard.Recover(&a.err)
	a.err = cmp.Or(a.err, a.ctx.Err()) // a closed stream has given up its buffers
	for length < len(block) && a.err == nil {
		var n int
		n, a.err = a.r.Read(block[length:])
		if a.err == nil {
			a.err = a.ctx.Err() // a few stored bytes can unpack for a long time
		}
		length += n
	}
	return length
}

// wait returns when any goroutine has ended, as it soon does once ctx is done.
func (a *aheadReader) wait() {
	if a.filled == nil {
		return
	}
	for range a.filled { // the blocks are of no use
	}
}
