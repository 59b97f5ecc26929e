package format

// A small file takes a few hundred microseconds. Fresh buffers and fresh goroutines
// would add a third to that, so one file leaves its own to the next.

import (
	"sync"

	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/guard"
)

var (
	spareBuffers = sync.Pool{New: func() any { return new(textscan.NewBuffer(textscan.ChunkSize)) }}
	spareRows    = sync.Pool{New: func() any { return new(textscan.Rows) }}
)

// borrowed is storage that is given back after its use.
type borrowed struct {
	buffers []*[]byte
	rows    []*textscan.Rows
}

// buffer returns storage for a chunk.
func (b *borrowed) buffer() []byte {
	buffer := spareBuffers.Get().(*[]byte)
	b.buffers = append(b.buffers, buffer)
	return *buffer
}

// newRows returns storage for runs of rows.
func (b *borrowed) newRows() *textscan.Rows {
	rows := spareRows.Get().(*textscan.Rows)
	b.rows = append(b.rows, rows)
	return rows
}

func (b *borrowed) giveBack() {
	for _, buffer := range b.buffers {
		spareBuffers.Put(buffer)
	}
	for _, rows := range b.rows {
		rows.Text = nil
		spareRows.Put(rows)
	}
	*b = borrowed{}
}

// A goroutinePool starts each task at once, on a goroutine that has finished an earlier
// one if there is such: its stack has already grown. Closing the pool ends them.
type goroutinePool chan func()

// start runs work, and then gives done its error or its panic.
func (p goroutinePool) start(work func() error, done func(error)) {
	select {
	case p <- func() { done(guard.Call(work)) }:
	default:
		go func() {
			done(guard.Call(work))
			for task := range p {
				task()
			}
		}()
	}
}
