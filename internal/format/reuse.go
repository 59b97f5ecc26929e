package format

// A small file takes a few hundred microseconds. Fresh buffers would add a quarter
// to that, so one file leaves its own to the next.

import (
	"sync"

	"github.com/softheap/softheap/internal/format/textscan"
)

var (
	spareBuffers = sync.Pool{New: func() any { return new(textscan.NewBuffer(textscan.ChunkSize)) }}
	spareRows    = sync.Pool{New: func() any { return new(textscan.Rows) }}
)

// mostSpareColumns keeps the storage of a wide table from outliving its use.
const mostSpareColumns = 64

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
		if cap(rows.Columns) <= mostSpareColumns {
			spareRows.Put(rows)
		}
	}
	*b = borrowed{}
}
