package group

import (
	"bytes"

	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/value"
	"github.com/softheap/softheap/internal/word"
)

// This file has how a PartitionReader adds records to the table of their partition.

// add adds records that lie end to end. Most are of a single value, and those are
// taken together, after the others. So summaries also depend on where segments end.
func (r *PartitionReader) add(t *Table, records []byte) error {
	most := len(records) / shortestValueRecord
	r.spans = resized(r.spans, most)
	r.words = resized(r.words, most)
	count := 0
	for at := 0; at < len(records); {
		var n int
		n, at = takeValues(r.spans[count:], r.words[count:], records, at, &r.valueHeaders)
		count += n
		if at == len(records) {
			break
		}
		_, _, end := recordAt(records, at)
		if err := r.addRecord(t, records[at:end]); err != nil {
			return err
		}
		at = end
	}
	if err := r.flush(t); err != nil {
		return err
	}
	r.valuesRead += count
	return r.addValues(t, records, r.spans[:count], r.words[:count])
}

// number returns the index of a series, which it gives one if it is wanted and there is room.
func (r *PartitionReader) number(t *Table, key []byte) (index uint32, wanted bool) {
	if r.only != nil && !bytes.Equal(key, r.only) {
		return outside, false
	}
	return t.number(key), true
}

// addValues adds what takeValues has found in some records.
func (r *PartitionReader) addValues(t *Table, records []byte, keys []value.Span, words []int64) error {
	indexes := resized(r.indexes, len(keys))
	r.indexes = indexes
	if t.keys.findEach(indexes, records[:cap(records)], keys) {
		return t.store.Add(0, series.Run{Float: true, Groups: indexes, Words: words})
	}
	kept := 0
	for i, index := range indexes {
		if index == outside {
			var wanted bool
			index, wanted = r.number(t, keys[i].Of(records))
			if index == outside && wanted {
				if err := t.overflowWriters[0].add(valueRecordOf(records, keys[i])); err != nil {
					return err
				}
			}
		}
		if index != outside {
			indexes[kept], words[kept] = index, words[i]
			kept++
		}
	}
	return t.store.Add(0, series.Run{Float: true, Groups: indexes[:kept], Words: words[:kept]})
}

// addRecord adds a record of any kind.
func (r *PartitionReader) addRecord(t *Table, record []byte) error {
	keyStart, contentStart, _ := recordAt(record, 0)
	key, content := record[keyStart:contentStart], record[contentStart:]
	index, wanted := r.number(t, key)
	switch kind := record[1] & kindMask; {
	case !wanted:
		return nil
	case index == outside:
		return t.overflowWriters[0].add(record)
	case kind == tallyRecord:
		return r.addTally(t, int(index), content)
	case kind == summaryRecord:
		return r.addSummary(t, int(index), content)
	default:
		r.holdWords(t, index, content, kind == intsRecord && r.isFloat(key))
		return nil
	}
}

// holdWords keeps the words of a record until the next flush.
func (r *PartitionReader) holdWords(t *Table, index uint32, content []byte, toFloats bool) {
	v := &r.values
	first := len(v.Words)
	for ; len(content) >= word.Bytes; content = content[word.Bytes:] {
		v.Groups = append(v.Groups, index)
		v.Words = append(v.Words, word.At(content, 0))
	}
	if toFloats {
		word.IntsToFloats(v.Words[first:], t.Stride)
	}
}

func (r *PartitionReader) addTally(t *Table, index int, content []byte) error {
	r.tally = r.tally[:0]
	for i := range len(content) / word.Bytes {
		r.tally = append(r.tally, word.At(content, i))
	}
	return t.tally(index).Add(r.tally)
}

func (r *PartitionReader) addSummary(t *Table, index int, content []byte) error {
	if err := r.flush(t); err != nil {
		return err
	}
	summary, err := series.ReadSummary(content)
	if err != nil {
		return err
	}
	return t.summaries.Merge(index, summary)
}

func (r *PartitionReader) flush(t *Table) error {
	values := r.values
	r.values.Groups, r.values.Words = values.Groups[:0], values.Words[:0]
	if len(values.Words) == 0 {
		return nil
	}
	return t.store.Add(0, values)
}
