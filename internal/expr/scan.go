package expr

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

const (
	// maxBlockRows is how many rows are evaluated at a time. It keeps the values of
	// each operator in the nearest cache.
	maxBlockRows = 1024
	// A block is shorter if its operators would hold more than maxBlockValues, but
	// below minBlockRows the calls would cost more than the rows.
	maxBlockValues, minBlockRows = 1 << 17, 64
	// maxBlockText shortens it further, to compute no more bytes of text than this.
	maxBlockText = 1 << 19
	// maxRowText is the most text that may be computed for a single row.
	maxRowText = 4 << 20
)

var errRowText = fmt.Errorf("the expressions make more than %d MiB of text for this row, which is the limit", maxRowText>>20)

// A worker is the plan as closures, with the storage of one goroutine.
type worker struct {
	*View
	operands int        // bound so far
	lets     []*operand // those that are bound
	parsed   map[parsedColumn]*columnUsers

	// wants is what the table is asked for: first the passed vectors, which go on
	// to the receiver, and then those that only expressions read.
	wants    []table.Want
	vectorOf map[table.Want]int
	passed   int
	filters  []filter
	times    rowTimes
	outputs  []output
	computed []output // those of them that are not the table's
	buckets  buckets
	sides    []uint32
	readers  []columnReader

	batch   *table.Batch
	allRows []uint32 // 0, 1, 2, …
	kept    []uint32 // the rows of the batch that are yet to be handed on
	vectors []table.Vector
	// A format may deliver rows several times, with other separable columns each
	// time. The batches that have this vector, unless it is -1, count for all.
	leading  int
	repeated bool

	blockRows int // to try next
	block

	scratch   []byte
	replaced  []byte // see replacer.replaceAll
	cacheRoom int    // see cellCache
	counts    counts
}

// block is the state of the evaluation of one block of rows.
type block struct {
	number int64 // of the block, from 1
	first  uint32
	length int
	// text holds the cells of all computed texts. Once they would pass textLimit,
	// textOverflows is set and the block's values mean nothing.
	text          []byte
	textLimit     int
	textOverflows bool
	invalid       map[invalidCell]bool
	err           error
}

type invalidCell struct {
	column string
	row    uint32
}

// counts are for the notes at the end of a scan.
type counts struct {
	seen, matched, timeless int64
	invalid                 map[string]int64 // by column
}

// Scan is like [table.Table.Scan]. Where computed text is long, the rows of one
// batch of the table come in several.
func (v *View) Scan(wants []table.Want, receive func(*table.Batch) error) error {
	if v.plan.IsEmpty() {
		return v.table.Scan(wants, receive)
	}
	var shared atomic.Pointer[limits]
	if !v.plan.CountsFromFirstRow() {
		fixed := v.plan.limitsFrom(0)
		shared.Store(&fixed)
	}
	const mostOutputs = 8192 // over all the workers, each of which has one for every want
	workers := make([]*worker, max(1, min(v.options.Workers(), mostOutputs/max(1, len(wants)))))
	for i := range workers {
		workers[i] = v.newWorker()
		workers[i].times.limits = &shared
		if err := workers[i].bindAll(wants); err != nil {
			return err
		}
	}
	err := v.table.ScanWithin(len(workers), workers[0].wants, func(b *table.Batch) error {
		return workers[b.Worker%len(workers)].process(b, receive)
	})
	if err != nil {
		return err
	}
	v.noteOutcome(workers)
	return nil
}

func (v *View) newWorker() *worker {
	return &worker{
		View:      v,
		lets:      make([]*operand, len(v.plan.lets)),
		parsed:    map[parsedColumn]*columnUsers{},
		vectorOf:  map[table.Want]int{},
		times:     rowTimes{earliest: math.MaxInt64, latest: math.MinInt64},
		buckets:   buckets{plan: v.plan, zone: value.NewZone(v.plan.zone), codes: map[int64]uint32{}},
		leading:   -1,
		blockRows: maxBlockRows,
		cacheRoom: mostCachedCells,
		block:     block{invalid: map[invalidCell]bool{}},
		counts:    counts{invalid: map[string]int64{}},
	}
}

// bindAll makes the closures of the filters, the times and the wanted columns.
func (w *worker) bindAll(wants []table.Want) error {
	w.addOutputs(wants)
	for _, f := range w.plan.where {
		if err := w.bind(f, func() { w.filters = append(w.filters, w.testOf(f)) }); err != nil {
			return err
		}
	}
	if w.timeNames != nil {
		f := formula{"{Time}", strings.Join(w.timeNames, ",")}
		if err := w.bind(f, func() { w.times.source = w.source(w.timeOfRow(w.timeNames)) }); err != nil {
			return err
		}
	}
	for i := range w.computed {
		if err := w.bindOutput(&w.computed[i]); err != nil {
			return err
		}
	}
	if len(w.wants) == 0 {
		w.need(0, table.AsText) // for the rows themselves
	}
	return nil
}

// testOf binds a formula as a filter of the rows in which it is true.
func (w *worker) testOf(f formula) filter { return w.filter(w.operandOf(f, len(w.plan.lets)), true) }

// process hands on what is left of a batch.
func (w *worker) process(b *table.Batch, receive func(*table.Batch) error) error {
	w.batch = b
	w.repeated = w.leading >= 0 && b.Vectors[w.leading].Deferred
	for len(w.allRows) < b.Rows {
		w.allRows = append(w.allRows, uint32(len(w.allRows)))
	}
	if err := w.findLimits(b); err != nil {
		return err
	}
	w.resetOutputs()
	for rows := w.allRows[:b.Rows]; len(rows) > 0; {
		if w.outputText() > maxBlockText {
			if err := w.handOn(w.partOf(b), receive); err != nil {
				return err
			}
			w.resetOutputs()
		}
		n, err := w.evaluateSome(rows)
		if err != nil {
			return err
		}
		rows = rows[n:]
	}
	return w.handOn(b, receive)
}

// evaluateSome adds a block from the start of rows to the outputs, and returns its
// length. A block that makes too much text is tried again at half the length.
func (w *worker) evaluateSome(rows []uint32) (int, error) {
	longest := min(maxBlockRows, max(minBlockRows, maxBlockValues/(1+w.operands)))
	for {
		n := min(len(rows), w.blockRows, longest)
		w.startBlock(rows[:n])
		kept := w.evaluate(rows[:n])
		switch {
		case w.textOverflows && n == 1:
			return 0, w.batch.ErrorAt(int(rows[0]), "", nil, errRowText)
		case w.textOverflows:
			w.blockRows = n / 2
			continue
		case w.err != nil:
			return 0, w.err
		case len(w.text) < maxBlockText/2:
			w.blockRows = min(2*w.blockRows, longest)
		}
		w.addToOutputs(kept)
		w.count(n, len(kept))
		return n, w.err
	}
}

func (w *worker) startBlock(rows []uint32) {
	clear(w.invalid)
	w.block = block{
		number:    w.number + 1,
		first:     rows[0],
		length:    len(rows),
		text:      w.text[:0],
		textLimit: maxBlockText,
		invalid:   w.invalid,
	}
	if len(rows) == 1 {
		w.textLimit = maxRowText
	}
}

// evaluate returns the rows of a block that pass, and computes their outputs.
func (w *worker) evaluate(rows []uint32) []uint32 {
	for _, f := range w.filters {
		rows = f(rows)
	}
	if w.times.source != nil {
		rows = w.withinLimits(rows)
	}
	for i := range w.computed {
		if out := &w.computed[i]; w.computes(out) {
			out.block = out.compute(rows)
			if out.isText && !w.textOverflows && len(rows) > 1 {
				w.textOverflows = out.copiedBytes(len(rows)) > w.textLimit
			}
		}
	}
	return rows
}

func (w *worker) count(seen, matched int) {
	if w.repeated {
		return
	}
	w.counts.seen += int64(seen)
	w.counts.matched += int64(matched)
	w.counts.timeless += w.times.timeless
	w.batch.Uncounted += len(w.invalid)
	for cell := range w.invalid {
		w.counts.invalid[cell.column]++
	}
}

// fail ends the scan once the block is evaluated.
func (w *worker) fail(err error) { w.err = cmp.Or(w.err, err) }

// badCell fails, unless the cell can be skipped and the options say to.
func (w *worker) badCell(row uint32, column string, cell []byte, err error, skippable bool) {
	switch {
	case skippable && w.options.SkipInvalid:
		w.invalid[invalidCell{column, row}] = true
	case w.err != nil:
	case skippable:
		w.fail(w.batch.ErrorAt(int(row), column, cell, fmt.Errorf("%w; {SkipInvalid} counts such cells and goes on", err)))
	default:
		w.fail(w.batch.ErrorAt(int(row), column, cell, err))
	}
}

// noteOutcome tells the user what was assumed or skipped, and why nothing is left.
func (v *View) noteOutcome(workers []*worker) {
	notes := map[string]bool{}
	all := counts{invalid: map[string]int64{}}
	var earliest, latest int64 = math.MaxInt64, math.MinInt64
	for _, w := range workers {
		all.seen += w.counts.seen
		all.matched += w.counts.matched
		all.timeless += w.counts.timeless
		for column, n := range w.counts.invalid {
			all.invalid[column] += n
		}
		earliest = min(earliest, w.times.earliest)
		latest = max(latest, w.times.latest)
		for _, r := range w.readers {
			notes[r.note()] = true
		}
	}
	for column, n := range all.invalid {
		notes[fmt.Sprintf("invalid cells of column %q that were taken as missing: %d", column, n)] = true
	}
	switch {
	case all.timeless == 0:
	case !v.plan.split.given:
		notes[fmt.Sprintf("rows without a time that were left out by {Since} or {Until}: %d", all.timeless)] = true
	default:
		notes[fmt.Sprintf("rows without a time that were left out of both sides of {At}: %d", all.timeless)] = true
	}
	switch {
	case all.matched > 0 || all.seen == 0:
	case earliest <= latest:
		notes[fmt.Sprintf("no row is within {Since} and {Until}: the times run from %s to %s", v.plan.format(earliest), v.plan.format(latest))] = true
	default:
		notes[fmt.Sprintf("no row matches, of %d", all.seen)] = true
	}
	delete(notes, "")
	for _, note := range slices.Sorted(maps.Keys(notes)) {
		v.table.Notef("%s", note)
	}
}
