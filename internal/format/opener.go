package format

import (
	"bytes"
	"context"
	"os"
	"sync"
	"unicode/utf8"

	"github.com/softheap/softheap/internal/format/textscan"
)

// opener opens the inputs of ReadAll, and those that are light ahead of their turn.
type opener struct {
	ctx    context.Context
	inputs []Input
	opts   Options

	lanes *lanes

	window int                 // how many files may be opened ahead
	ahead  map[int]*openedFile // by input
	next   int                 // the first input that was not tried ahead
	// models holds, in a ring, those of the latest files that were prepared.
	models [modelDistance]*model

	reporting sync.Mutex // calls of Progress must not overlap
}

// modelDistance is how many inputs lie between a file and the one whose layout it is
// tried with. The earlier files have the first as their model. It bounds the window,
// so that the model is known in time and does not depend on the threads.
const modelDistance = 16

// openedFile is a file that is being opened ahead.
type openedFile struct {
	done  chan struct{}
	file  *File // nil if it must be opened in its turn
	notes *heldNotes
}

func newOpener(ctx context.Context, inputs []Input, opts Options, lanes *lanes) *opener {
	o := &opener{ctx: ctx, inputs: inputs, opts: opts, lanes: lanes, ahead: map[int]*openedFile{}}
	if lanes.count > 1 {
		o.window = min(modelDistance, 4*lanes.count)
	}
	return o
}

func (o *opener) report(n int64) {
	if o.opts.Progress != nil {
		o.reporting.Lock()
		defer o.reporting.Unlock()
		o.opts.Progress(n)
	}
}

func (o *opener) modelFor(i int) *model {
	if i < modelDistance {
		return o.models[0]
	}
	return o.models[i%modelDistance]
}

// open opens an input whose turn it is.
func (o *opener) open(i int) (*File, *heldNotes, error) {
	notes := &heldNotes{tell: o.opts.Note, released: true}
	opts := o.opts
	opts.Note, opts.Progress = notes.add, o.report
	f, err := Open(o.ctx, o.inputs[i], opts)
	if err == nil {
		f.model, f.mayBeModel = o.modelFor(i), i+1 < len(o.inputs)
	}
	return f, notes, err
}

// goOn follows the preparing of an input, whose file is nil if it did not open.
func (o *opener) goOn(i int, f *File) {
	var m *model
	if f != nil {
		m = f.model
	}
	o.models[i%modelDistance] = m
	for o.next = max(o.next, i+1); o.next < len(o.inputs) && o.next <= i+o.window; o.next++ {
		opened := &openedFile{done: make(chan struct{}), notes: &heldNotes{tell: o.opts.Note}}
		o.ahead[o.next] = opened
		in, m := o.inputs[o.next], o.modelFor(o.next)
		open := func(int) error {
			opened.file = o.openAhead(in, m, opened.notes)
			return nil
		}
		// A panic comes again when the file is opened in its turn.
		o.lanes.opens <- laneTask{open, func(error) { close(opened.done) }}
	}
}

// takeOpened returns an input that was opened ahead, or nil.
func (o *opener) takeOpened(i int) (*File, *heldNotes) {
	opened := o.ahead[i]
	if opened == nil {
		return nil, nil
	}
	delete(o.ahead, i)
	<-opened.done
	return opened.file, opened.notes
}

func (o *opener) abandon() {
	for i := range o.ahead {
		if f, _ := o.takeOpened(i); f != nil {
			f.Close()
		}
	}
}

// openAhead returns a file with its table detected, or nil if that may wait, take
// much memory or have failed for lack of it.
func (o *opener) openAhead(in Input, m *model, notes *heldNotes) *File {
	if in.Reader != nil || in.Content != nil {
		return nil
	}
	if info, err := os.Stat(in.Name); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	var read int64 // is reported only if the file is kept
	progress := func(n int64) { read += n }
	var mu sync.Mutex
	opts := o.opts
	opts.Note = notes.add
	opts.Progress = func(n int64) {
		mu.Lock()
		defer mu.Unlock()
		progress(n)
	}

	const windowLimit = 4 << 20 // of which a decompressor may have half
	limit := opts.limit()
	limit.Bytes = min(limit.Or(windowLimit), windowLimit)
	f, err := openStream(o.ctx, in, opts, limit)
	if err != nil {
		return nil
	}
	f.model, f.mayBeModel, f.borrows = m, true, true
	if !f.readsLightly() {
		f.Close()
		return nil
	}
	_, _ = f.Table() // which keeps its error

	mu.Lock()
	defer mu.Unlock()
	progress = o.report
	progress(read)
	return f
}

// readsLightly reads the head of a text, and reports whether the file holds little
// memory until it is scanned.
func (f *File) readsLightly() bool {
	const longestLine = 8 << 10
	start, _ := f.stream.Peek(1) // an error comes again with the next read
	if len(start) == 0 || !utf8.RuneStart(start[0]) || f.stream.Workbook() != nil || f.isParquet() {
		return false
	}
	f.head = f.forHead.buffer()
	head, err := f.Head()
	if err != nil {
		return false
	}
	firstLine, _, _ := bytes.Cut(head, []byte{'\n'})
	if f.whole {
		return len(firstLine) <= longestLine
	}
	isDocument := bytes.HasPrefix(firstLine, []byte("{")) && !bytes.HasSuffix(bytes.TrimSpace(firstLine), []byte("}"))
	hasShortLines := len(firstLine) <= longestLine && textscan.CountLines(head) >= int64(len(head)/longestLine)
	return hasShortLines && !isDocument && f.stream.OnlyGzip()
}
