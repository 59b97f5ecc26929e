package group

import (
	"errors"
	"slices"

	"github.com/softheap/softheap/internal/series"
	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/word"
)

// Rows are the parsed rows of a batch.
type Rows struct {
	Keys    []table.Vector
	Values  []table.Numbers // by column; a Writer may change them
	Weights []int64         // by row, or nil if each counts once
	Passed  [][]int64       // by test and row: 1 if the row passes, or 0
	Totals  []uint32        // by row, its place in Config.Totals; nil if that is 0 for all
}

// WeightOf returns how many times a row counts.
func (r *Rows) WeightOf(row int) int64 {
	if r.Weights == nil {
		return 1
	}
	return r.Weights[row]
}

// A Writer adds the batches of one thread to a Table.
type Writer struct {
	table *Table
	index int
	cache cache
	sets  rowSets

	rows  *Rows // in hand
	run   series.Run
	total []int64
	key   []byte
	tally series.Tally

	// What is on its way. For summaries it waits for its turn in the file.
	records       []byte
	waiting       []waitingRun
	waitingGroups []uint32
	waitingWords  []int64
	mostWaiting   int  // bytes
	hasTurn       bool // until the end of the piece
}

// A waitingRun is a run but for its slices, which end at the given places.
type waitingRun struct {
	column        int
	float         bool
	grouped       bool
	groups, words int
	records       int // the length of those that were made before it
}

// NewWriter returns the writer of one of the table's threads, counted from 0.
func (t *Table) NewWriter(thread int) *Writer {
	limit := t.Budget.Worker(t.Threads)
	return &Writer{table: t, index: thread, cache: cache{table: t, limit: limit}, mostWaiting: limit / 4 * 3}
}

// StartScan comes before a batch of another scan than the last.
func (w *Writer) StartScan() { w.cache.codesOf = 0 }

// Add adds the rows of a batch. EndBatch must follow.
func (w *Writer) Add(b *table.Batch, rows *Rows) error {
	w.rows = rows
	groups, err := w.cache.group(b, rows)
	if errors.Is(err, errLongKeys) {
		groups, err = w.groupLong(b)
	}
	if err != nil {
		return err
	}
	if err := w.addTallies(b, groups); err != nil {
		return err
	}
	for column := range rows.Values {
		if err := w.addColumn(column, groups); err != nil {
			return err
		}
	}
	return nil
}

// EndBatch follows every batch, even one without rows.
func (w *Writer) EndBatch(b *table.Batch) error {
	const groupBytes = 4
	held := len(w.records) + len(w.waitingWords)*word.Bytes + len(w.waitingGroups)*groupBytes
	hadTurn := w.hasTurn
	w.hasTurn = hadTurn && !b.Last
	switch {
	case held == 0:
		return nil
	case !w.table.inOrder():
		return w.writeRecords(w.index)
	case hadTurn:
		return w.passOn()
	case !b.Last && held < w.mostWaiting:
		return nil
	}
	err := w.handOver(b)
	w.hasTurn = !b.Last
	return err
}

// handOver gives the table all that is on its way, and waits for its turn if it must.
func (w *Writer) handOver(b *table.Batch) error {
	if !w.table.inOrder() {
		return w.writeRecords(w.index)
	}
	if err := b.AwaitTurn(); err != nil {
		return err
	}
	w.hasTurn = true
	return w.passOn()
}

func (w *Writer) writeRecords(writer int) error {
	records := w.records
	w.records = records[:0]
	return w.table.overflowWriters[writer].add(records)
}

// passOn hands over what has waited for its turn. Runs and records go in the order in
// which they were made, since both may reach the overflow, and summaries depend on its
// order. How much has waited, which depends on the threads, then makes no difference.
func (w *Writer) passOn() error {
	overflow := w.table.overflowWriters[0]
	var previous waitingRun
	for _, waiting := range w.waiting {
		if err := overflow.add(w.records[previous.records:waiting.records]); err != nil {
			return err
		}
		r := series.Run{Column: waiting.column, Float: waiting.float, Words: w.waitingWords[previous.words:waiting.words]}
		if waiting.grouped {
			r.Groups = w.waitingGroups[previous.groups:waiting.groups]
		}
		if err := w.table.store.Add(0, r); err != nil {
			return err
		}
		previous = waiting
	}
	w.waiting = w.waiting[:0]
	w.waitingGroups = w.waitingGroups[:0]
	w.waitingWords = w.waitingWords[:0]
	rest := w.records[previous.records:]
	w.records = w.records[:0]
	return overflow.add(rest)
}

func (w *Writer) addColumn(column int, groups []uint32) error {
	n := &w.rows.Values[column]
	if len(n.Gaps) == len(n.Ints)+len(n.Floats) {
		return nil
	}
	r := series.Run{Column: column, Words: n.Ints}
	if len(n.Floats) > 0 {
		r.Float = true
		r.Words = word.OfFloats(n.Floats)
	}
	if w.table.Totals != nil {
		w.total = append(w.total[:0], r.Words...) // the store may change them
		total := series.Run{Column: column, Float: r.Float, Groups: w.rows.Totals, Words: w.total}
		if err := w.send(w.numberedOf(total, n.Gaps)); err != nil {
			return err
		}
	}
	r.Groups = groups
	return w.send(w.numberedOf(r, n.Gaps))
}

func (w *Writer) send(r series.Run) error {
	switch {
	case len(r.Words) == 0:
		return nil
	case !w.table.inOrder():
		return w.table.store.Add(w.index, r)
	case w.hasTurn:
		if err := w.writeRecords(0); err != nil { // as passOn would
			return err
		}
		return w.table.store.Add(0, r)
	}
	w.waitingGroups = append(w.waitingGroups, r.Groups...)
	w.waitingWords = append(w.waitingWords, r.Words...)
	w.waiting = append(w.waiting, waitingRun{
		column: r.Column, float: r.Float, grouped: r.Groups != nil,
		groups: len(w.waitingGroups), words: len(w.waitingWords), records: len(w.records),
	})
	return nil
}

// withoutGaps appends the entries of the rows that have a value.
func withoutGaps[T any](dst, rows []T, gaps []table.Gap) []T {
	var from uint32
	for _, gap := range gaps {
		dst = append(dst, rows[from:gap.Row]...)
		from = gap.Row + 1
	}
	return append(dst, rows[from:]...)
}

// appendValues appends the words of the rows that have a value, with any weights.
func (w *Writer) appendValues(dst, words []int64, gaps []table.Gap) []int64 {
	if w.rows.Weights == nil {
		return withoutGaps(dst, words, gaps)
	}
	for row, x := range words {
		if len(gaps) > 0 && int(gaps[0].Row) == row {
			gaps = gaps[1:]
			continue
		}
		dst = append(dst, x, w.rows.Weights[row])
	}
	return dst
}

// numberedOf takes a run with an entry for each row. It returns the values of the
// numbered groups, and makes records of those of the others.
func (w *Writer) numberedOf(all series.Run, gaps []table.Gap) series.Run {
	stride := w.table.Stride
	plain := !w.cache.anyOutside && stride == 1
	if plain && len(gaps) == 0 {
		return all
	}
	kept := &w.run
	kept.Column, kept.Float = all.Column, all.Float
	kept.Words = slices.Grow(kept.Words[:0], stride*len(all.Words))
	if all.Groups == nil {
		kept.Words = w.appendValues(kept.Words, all.Words, gaps)
		all.Words = kept.Words
		return all
	}
	kept.Groups = slices.Grow(kept.Groups[:0], stride*len(all.Words))
	if plain {
		kept.Words = withoutGaps(kept.Words, all.Words, gaps)
		kept.Groups = withoutGaps(kept.Groups, all.Groups, gaps)
		return *kept
	}

	kind := kindOfWords(all.Float)
	values := keyedValues{all.Column, kind, all.Words, all.Groups, w.cache.spans, w.cache.keyText}
	direct := stride == 1 && !w.table.inOrder()
	for row := 0; row < len(all.Words); row++ {
		if direct && all.Groups[row] == outside {
			nextGap := len(all.Words)
			if len(gaps) > 0 {
				nextGap = int(gaps[0].Row)
			}
			row = w.table.overflowWriters[w.index].addValues(&values, row, nextGap)
			if row == len(all.Words) {
				break
			}
		}
		switch x, group := all.Words[row], all.Groups[row]; {
		case len(gaps) > 0 && int(gaps[0].Row) == row:
			gaps = gaps[1:]
		case group == written:
		case group == outside && stride == 1:
			w.records = appendValueRecord(w.records, all.Column, w.cache.keyOf(row), kind, x)
		case group == outside:
			w.records = appendRecord(w.records, w.seriesKey(all.Column, row), kind, x, w.rows.Weights[row])
		case stride == 1:
			kept.Words = append(kept.Words, x)
			kept.Groups = append(kept.Groups, group)
		default:
			kept.Words = append(kept.Words, x, w.rows.Weights[row])
			kept.Groups = append(kept.Groups, group, group)
		}
	}
	return *kept
}

// seriesKey returns the key of a column of a row whose group has no number.
func (w *Writer) seriesKey(column, row int) []byte {
	w.key = AppendSeriesKey(w.key[:0], column, w.cache.keyOf(row))
	return w.key
}
