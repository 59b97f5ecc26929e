package group

import (
	"github.com/softheap/softheap/internal/spill"
	"github.com/softheap/softheap/internal/value"
)

// An overflow holds records of the series that a table has no room for. All
// those of a series are in one partition, which is a list of the store.
type overflow struct {
	store      *spill.Store
	partitions int // a power of two
	// seed is fixed, since summaries depend on which series share a partition.
	seed uint64
}

func newOverflow(dir string, resident int64, depth int) *overflow {
	o := &overflow{store: spill.New(dir, resident), partitions: 256, seed: mix(uint64(depth)+0x243f6a8885a308d3, golden)}
	if depth > 0 {
		o.partitions = 16
	}
	return o
}

func (o *overflow) partitionOf(series []byte) int {
	column, group := SplitSeriesKey(series)
	return o.partitionOfPrint(column, fingerprintOf(group, o.seed))
}

// partitionOfPrint takes the fingerprint of a group.
func (o *overflow) partitionOfPrint(column int, f fingerprint) int {
	return int(f.hash(o.seed+uint64(column)*golden, o.seed*golden) >> 16 & uint(o.partitions-1))
}

// An overflowWriter adds to an overflow, for one goroutine.
type overflowWriter struct {
	overflow *overflow
	out      *spill.Writer
	size     int      // of each buffer
	buffers  [][]byte // by partition; made on first use
}

func (o *overflow) newWriter(memory int64) *overflowWriter {
	return &overflowWriter{overflow: o, out: o.store.NewWriter(), size: max(int(memory)/o.partitions, 512)}
}

func (w *overflowWriter) makeBuffers() {
	memory := make([]byte, w.size*w.overflow.partitions)
	for start := 0; start < len(memory); start += w.size {
		w.buffers = append(w.buffers, memory[start:start:start+w.size])
	}
}

// add adds records that lie end to end.
func (w *overflowWriter) add(records []byte) error {
	if len(records) > 0 && w.buffers == nil {
		w.makeBuffers()
	}
	for at := 0; at < len(records); {
		at = w.addShort(records, at)
		if at == len(records) {
			break
		}
		key, content, end := recordAt(records, at)
		record, partition := records[at:end], w.overflow.partitionOf(records[key:content])
		buffer := &w.buffers[partition]
		if len(*buffer)+len(record) > w.size {
			w.out.PutBytes(partition, *buffer)
			*buffer = (*buffer)[:0]
		}
		at = end
		if len(record) > w.size {
			w.out.PutBytes(partition, record)
		} else {
			*buffer = append(*buffer, record...)
		}
	}
	return w.out.Err()
}

// addShort adds records while they are short and their buffers have room, and
// returns where it stopped.
func (w *overflowWriter) addShort(records []byte, at int) int {
	for o := w.overflow; at+32 <= len(records); {
		record := (*[32]byte)(records[at:])
		size := 2 + int(record[0]) + int(record[1]&^kindMask)*2
		if record[0] > shortText+1 || record[2] >= columnsInAByte || size > len(record) {
			break
		}
		buffer := &w.buffers[o.partitionOfPrint(int(record[2]), shortPrint((*[16]byte)(record[3:]), uint(record[0]-1)))]
		n := len(*buffer)
		if n+len(record) > cap(*buffer) {
			break
		}
		free := (*buffer)[n : n+len(record)]
		copy16(free, record[:])
		copy16(free[16:], record[16:])
		*buffer, at = (*buffer)[:n+size], at+size
	}
	return at
}

// keyedValues are one word for each of some rows, and where the keys of their groups are.
type keyedValues struct {
	column int
	kind   recordKind
	words  []int64
	groups []uint32
	keys   []value.Span
	text   []byte // up to its capacity
}

// addValues makes the records of the rows from one up to another in their buffers, which
// spares a copy. It stops at a row that is numbered or needs more, and returns that row.
func (w *overflowWriter) addValues(v *keyedValues, row, end int) int {
	if w.buffers == nil || v.column >= columnsInAByte {
		return row
	}
	for o := w.overflow; row < end && v.groups[row] == outside; row++ {
		key := v.keys[row].Of(v.text)
		var f fingerprint
		if len(key) <= shortText && cap(key) >= 16 {
			f = shortPrint((*[16]byte)(key[:16]), uint(len(key)))
		} else {
			f = fingerprintOf(key, o.seed)
		}
		buffer := &w.buffers[o.partitionOfPrint(v.column, f)]
		free := (*buffer)[len(*buffer):cap(*buffer)]
		if len(key)+1 >= longRecord || len(key)+valueRecordRoom > len(free) {
			break
		}
		size := putValueRecord(free, v.column, key, v.kind, v.words[row])
		*buffer = (*buffer)[:len(*buffer)+size]
	}
	return row
}

func (w *overflowWriter) flush() error {
	for partition, buffer := range w.buffers {
		w.out.PutBytes(partition, buffer)
	}
	w.buffers = nil
	return w.out.Flush()
}
