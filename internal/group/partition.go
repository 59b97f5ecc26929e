package group

import (
	"cmp"
	"context"

	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/spill"
	"github.com/softheap/softheap/internal/value"
	"github.com/softheap/softheap/internal/word"
)

// Partitions returns how many partitions the overflow has.
func (t *Table) Partitions() int { return t.overflow.partitions }

// PartitionBytes returns the size of a partition.
func (t *Table) PartitionBytes(partition int) int64 {
	return t.overflow.store.Len(partition) * word.Bytes
}

// A PartitionReader is the memory in which one thread groups partitions.
type PartitionReader struct {
	ctx          context.Context
	memory       int64
	columns      []series.Column
	valueHeaders valueHeaders

	only   []byte // if set, the key of the one series that is wanted
	keys   dictionary
	bins   series.Bins
	reader spill.Reader
	values series.Run
	tally  series.Tally

	// The partitions of a table are alike, so the last one says how much room the series
	// of the next will need. Only the time depends on that.
	valuesRead, roomPerSeries int

	// Of the records in hand.
	spans   []value.Span
	words   []int64
	indexes []uint32
}

// NewPartitionReader returns a reader of tables whose columns have proved to be these.
func NewPartitionReader(ctx context.Context, memory int64, columns []series.Column) *PartitionReader {
	return &PartitionReader{ctx: ctx, memory: memory, columns: columns, valueHeaders: valueHeadersOf(columns)}
}

// Each shows visit a table of the series in a partition of t. If they do not all fit,
// it goes on with tables of the others.
func (r *PartitionReader) Each(t *Table, partition int, visit func(*Table) error) error {
	if t.PartitionBytes(partition) == 0 {
		return nil
	}
	inner, err := r.read(t, partition, nil)
	if err != nil {
		return err
	}
	defer inner.Close()
	err = visit(inner)
	inner.store.Close()
	for partition := 0; partition < inner.Partitions() && err == nil; partition++ {
		err = r.Each(inner, partition, visit)
	}
	return err
}

// Find shows visit the table and index of one series of the input's table t.
func (r *PartitionReader) Find(t *Table, column int, key []byte, visit func(t *Table, index int) error) error {
	if group, ok := t.keys.find(key); ok && t.Len() > 0 {
		return visit(t, int(group)*t.width+column)
	}
	seriesKey := AppendSeriesKey(nil, column, key)
	inner, err := r.read(t, t.overflow.partitionOf(seriesKey), seriesKey)
	if err != nil {
		return err
	}
	defer inner.Close()
	return visit(inner, 0)
}

// read groups a partition, or if only is set, that series of it. The result lasts
// until the next, but for its overflow. The caller must Close it.
func (r *PartitionReader) read(outer *Table, partition int, only []byte) (*Table, error) {
	t := r.newTable(outer, partition)
	r.only = only
	if err := r.fill(t, outer, partition); err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func (r *PartitionReader) fill(t, outer *Table, partition int) error {
	r.values.Groups, r.values.Words = r.values.Groups[:0], r.values.Words[:0]
	r.values.Float = true // which here means that the words have their final type
	r.bins.ToFloats(0)
	r.valuesRead = 0
	segments := r.reader.BytesBackward
	if outer.Accuracy != nil { // summaries depend on the order
		segments = r.reader.Bytes
	}
	for records, err := range segments(outer.overflow.store, partition) {
		if err := cmp.Or(err, r.ctx.Err()); err != nil {
			return err
		}
		if err := r.add(t, records); err != nil {
			return err
		}
	}
	r.roomPerSeries = 0
	// Room to spare would have the bins flushed, unless the values take little of them.
	if room := 2 * r.valuesRead; t.keys.len() > 0 && int64(room) <= t.MostInBins()/2 {
		r.roomPerSeries = room / t.keys.len()
	}
	return t.Finish()
}

// newTable returns a table that lasts until the next, but for its overflow.
func (r *PartitionReader) newTable(outer *Table, partition int) *Table {
	const deepest = 16 // beyond which no hash tells the keys apart
	limits := outer.Budget.Partition(r.memory, outer.PartitionBytes(partition))
	if outer.depth > deepest {
		limits.Series = 1
	}
	bins := []*series.Bins{&r.bins}
	t := newTable(outer.Config, outer.depth+1, 1, limits, &r.keys, bins)
	t.overflowHasSummaries = outer.overflowHasSummaries
	// Values that are all on disk are quicker to rank than to summarise.
	if t.Accuracy != nil && (t.Always || outer.overflowHasSummaries) {
		t.useSummaries(&r.bins, 1, func(index int) bool { return r.isFloat(t.keys.at(index)) })
	} else {
		r.bins.Expect(r.roomPerSeries)
		t.store = series.NewExactStore(t.TempDir, limits.Resident, bins)
	}
	return t
}

func (r *PartitionReader) isFloat(seriesKey []byte) bool {
	column, _ := SplitSeriesKey(seriesKey)
	return r.columns[column].Float
}
