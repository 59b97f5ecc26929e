package expr

import (
	"slices"

	"github.com/softheap/softheap/internal/table"
	"github.com/softheap/softheap/internal/value"
)

// An output is a vector that the receiver wants.
type output struct {
	table.Want
	vector int // of the table's batch, or -1

	*computedOutput // nil for a vector of the table's, of which there may be thousands
}

type computedOutput struct {
	compute source // nil for buckets and sides
	isText  bool
	block   *values // of the last block

	// These are of all the rows that are yet to be handed on.
	text    []byte
	cells   []value.Span
	ints    []int64
	floats  []float64
	nulls   []uint32
	rounded bool
}

// readAhead is room after a text, which lets the loops that read whole words take
// its last cells too.
const readAhead = 64

// addOutputs asks the table for the wanted columns that are its own.
func (w *worker) addOutputs(wants []table.Want) {
	var separable []int
	w.outputs = slices.Grow(w.outputs, len(wants))
	for _, want := range wants {
		out := output{Want: want, vector: -1}
		want.Column = w.originOf(want.Column).column
		if want.Column >= 0 {
			out.vector = len(w.wants)
			w.wants = append(w.wants, want)
			if want.Separable {
				separable = append(separable, out.vector)
			}
		} else {
			out.computedOutput = new(computedOutput)
			w.computed = append(w.computed, out)
		}
		w.outputs = append(w.outputs, out)
	}
	if len(separable) == 1 { // so that an expression can share it
		w.wants[separable[0]].Separable = false
	} else if len(separable) > 1 {
		w.leading = separable[0]
	}
	w.passed = len(w.wants)
	for i, want := range w.wants {
		if !want.Separable { // which no expression shares
			w.vectorOf[want] = i
		}
	}
}

// need returns which vector of the table's batches will hold a column.
func (w *worker) need(column int, as table.Use) int {
	want := table.Want{Column: column, As: as}
	if _, ok := w.vectorOf[want]; !ok {
		w.vectorOf[want] = len(w.wants)
		w.wants = append(w.wants, want)
	}
	return w.vectorOf[want]
}

// bindOutput gives an output its source, if it is computed.
func (w *worker) bindOutput(out *output) error {
	if share := slices.Index(w.shares, out.Column); share >= 0 {
		f := w.plan.shares[share]
		return w.bind(f, func() { out.compute = indicator(w.testOf(f)) })
	}
	if let := w.originOf(out.Column).let; let >= 0 {
		return w.bind(w.plan.lets[let].formula, func() { w.bindLetOutput(out, w.letOperand(let)) })
	}
	if out.Column == w.rowTime {
		out.compute = w.instantColumn()
	}
	return nil
}

func (w *worker) bindLetOutput(out *output, o operand) {
	switch {
	case out.As == table.AsText:
		o = w.toText(o)
	case out.As == table.AsTime:
		o = w.toTime(o)
	case o.kind == timeKind:
		w.refusef("it is a time, and has no percentiles; the difference of two times has")
	}
	out.compute = w.source(o)
	out.isText = o.kind == textKind
}

// indicator is 1 in the rows that pass a test, and 0 in the others.
func indicator(test filter) source {
	var out values
	return func(rows []uint32) *values {
		ints := out.makeInts(len(rows))
		clear(ints)
		i := 0
		for _, row := range test(rows) {
			for rows[i] != row {
				i++
			}
			ints[i] = 1
		}
		return &out
	}
}

// computes reports whether an output is computed for the present batch.
func (w *worker) computes(out *output) bool {
	return out.compute != nil && (!out.Separable || !w.repeated)
}

func (w *worker) resetOutputs() {
	w.kept = w.kept[:0]
	w.sides = w.sides[:0]
	w.buckets.reset()
	for _, out := range w.computed {
		out.text, out.cells = out.text[:0], out.cells[:0]
		out.ints, out.floats, out.nulls = out.ints[:0], out.floats[:0], out.nulls[:0]
		out.rounded = false
	}
}

// outputText returns how many bytes of text wait to be handed on.
func (w *worker) outputText() (bytes int) {
	for _, out := range w.computed {
		bytes += len(out.text)
	}
	return bytes
}

// addToOutputs takes the values of the rows that are left of a block.
func (w *worker) addToOutputs(rows []uint32) {
	w.kept = append(w.kept, rows...)
	if w.bucket >= 0 {
		w.addToBuckets(rows)
	}
	if w.side >= 0 {
		w.sides = w.times.appendSides(w.sides)
	}
	for i := range w.computed {
		switch out := &w.computed[i]; {
		case !w.computes(out):
		case out.isText:
			out.addTexts(len(rows))
		default:
			out.addNumbers()
		}
	}
}

// shortCell is the length up to which it is quicker to copy a block's whole text, with
// what other operators have put in it, than each cell.
const shortCell = 128

// copiedBytes returns about how much addTexts would copy of a column's own cells, of
// which many rows may share one long entry of a dictionary.
func (out *output) copiedBytes(n int) (bytes int) {
	in := out.block
	if in.texts.Column == nil && in.texts.Codes == nil {
		return 0
	}
	for i := range n {
		if !in.repeats(i) {
			bytes += len(in.texts.Cell(i))
		}
	}
	return bytes
}

func (out *output) addTexts(n int) {
	in := out.block
	if in.texts.Column == nil && in.texts.Codes == nil && len(in.texts.Text) <= n*shortCell {
		shift := uint32(len(out.text))
		out.text = append(out.text, in.texts.Text...)
		for _, cell := range in.texts.Cells {
			out.cells = append(out.cells, value.Span{Start: cell.Start + shift, End: cell.End + shift})
		}
		return
	}
	for i := range n {
		start := len(out.text)
		switch {
		case in.repeats(i):
			out.cells = append(out.cells, out.cells[len(out.cells)-1])
			continue
		case in.texts.Column == nil:
			out.text = append(out.text, in.texts.Cell(i)...)
		default:
			out.text = in.appendText(out.text, i)
		}
		out.cells = append(out.cells, value.Span{Start: uint32(start), End: uint32(len(out.text))})
	}
}

// addNumbers keeps to integers until a value is none, since a vector has one type.
func (out *output) addNumbers() {
	in := out.block
	for i, missing := range in.missing {
		if missing {
			out.nulls = append(out.nulls, uint32(len(out.ints)+len(out.floats)+i))
		}
	}
	out.rounded = out.rounded || in.rounded
	switch {
	case len(out.floats) == 0 && !in.isFloat():
		out.ints = append(out.ints, in.ints...)
	case len(out.floats) == 0 && in.allIntegers():
		for i := range in.floats {
			out.ints = append(out.ints, in.number(i).Int)
		}
	default:
		out.floats = appendAsFloats(out.floats, out.ints)
		out.ints = out.ints[:0]
		out.floats = append(appendAsFloats(out.floats, in.ints), in.floats...)
	}
}

// partOf returns a copy of a batch that can be handed on while its later rows are
// yet to be evaluated. Keep moves rows to the front, and so leaves those in place.
func (w *worker) partOf(b *table.Batch) *table.Batch {
	part := *b
	part.Last = false
	part.Malformed, part.Uncounted = 0, 0
	part.Vectors = slices.Clone(b.Vectors)
	for i := range part.Vectors {
		part.Vectors[i].Nulls = slices.Clone(part.Vectors[i].Nulls)
	}
	return &part
}

// handOn gives the receiver the kept rows of a batch, with the vectors that it wants.
func (w *worker) handOn(b *table.Batch, receive func(*table.Batch) error) error {
	own := b.Vectors
	b.Vectors = own[:w.passed]
	b.Keep(w.kept)
	if w.passed < len(w.outputs) { // some are computed
		b.Vectors = w.outputVectors(own)
	}
	err := receive(b)
	b.Vectors = own
	return err
}

func (w *worker) outputVectors(own []table.Vector) []table.Vector {
	w.vectors = slices.Grow(w.vectors[:0], len(w.outputs))
	for i := range w.outputs {
		if out := &w.outputs[i]; out.vector >= 0 {
			w.vectors = append(w.vectors, own[out.vector])
		} else {
			w.vectors = append(w.vectors, w.computedVector(out))
		}
	}
	return w.vectors
}

func (w *worker) computedVector(out *output) table.Vector {
	var v table.Vector
	switch {
	case out.Column == w.bucket:
		v = w.buckets.keys
	case out.Column == w.side:
		out.text = append(slices.Grow(out.text[:0], len(Before+After)+readAhead), Before+After...)
		v = table.Vector{Text: out.text, Cells: sideCells, Codes: w.sides}
	case !w.computes(out):
		v.Deferred = true
	case out.isText:
		out.text = slices.Grow(out.text, readAhead)
		v = table.Vector{Text: out.text, Cells: out.cells}
	case len(out.floats) > 0:
		v = table.Vector{Binary: true, Floats: out.floats, Nulls: out.nulls, Rounded: out.rounded}
	default:
		v = table.Vector{Binary: true, Ints: out.ints, Nulls: out.nulls}
	}
	v.Column = &w.Columns()[out.Column]
	return v
}
