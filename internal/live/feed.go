package live

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/softheap/softheap/internal/collect"
	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/plan"
	"github.com/softheap/softheap/internal/table"
)

// An input is a name that is followed, and what its texts have shown.
type input struct {
	name    string
	texts   int // how many have begun
	hadRows bool

	// top is the lines above the rows in the text of number topOf. It serves a later
	// one that lacks them, as when a CSV file is truncated under its writer.
	top       []byte
	topOf     int
	hasHeader bool
}

// A feed is one text of an input: a pipe, or a file until it is truncated or replaced.
type feed struct {
	view   *View
	input  *input
	number int // among the texts of the input
	lines  *lineReader

	young  arrivals
	scan   *scan // once it has settled
	doubt  error // why its first lines gave no value, such as a name that none has
	behind bool
	end    error // why there are no more lines
}

// arrivals are whole lines, and when they came.
type arrivals struct {
	text  []byte
	marks []mark
}

// A mark says when the text that ends at an offset, and after the last mark, arrived.
type mark struct {
	end     int
	arrival int64
}

// follow reads one text to its end.
func (v *View) follow(in *input, r io.Reader) (end, err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	in.texts++
	f := &feed{view: v, input: in, number: in.texts, lines: newLineReader(r)}
	v.feeds = append(v.feeds, f)
	err = f.run()
	v.feeds = slices.DeleteFunc(v.feeds, func(other *feed) bool { return other == f })
	v.changed = true
	if f.behind && errors.Is(f.end, errStopped) {
		v.notes.add(in.name + ": was not read to its end")
	}
	if errors.Is(err, format.ErrNotPlain) {
		err = plan.Mistake(fmt.Errorf("%w; leave out {Follow}, or pipe in the text", err))
	}
	return f.end, err
}

func (f *feed) run() error {
	for f.end == nil && len(f.young.text) <= textscan.ChunkSize {
		if lines, arrival := f.read(); len(lines) > 0 {
			f.young.text = append(f.young.text, lines...)
			f.young.marks = append(f.young.marks, mark{len(f.young.text), arrival})
		}
	}
	if err := f.readError(); err != nil || len(f.young.text) == 0 {
		return err
	}
	if f.end == nil {
		f.doubt = f.rehearse(f.view.settled.fork(), func(string) {})
	}
	return f.settle()
}

// read waits for more lines, and returns none if it sets f.end.
func (f *feed) read() (lines []byte, arrival int64) {
	v := f.view
	overlong := f.lines.overlong
	lines, f.end = f.readUnlocked()
	arrival = time.Now().UnixNano()
	v.settled.addUncounted(f.lines.overlong-overlong, arrival)
	v.changed = true
	if f.end == nil {
		f.behind = f.lines.filled
	}
	if f.lines.overlong > 0 {
		v.notes.add(fmt.Sprintf("%s: lines of more than %d MiB that were skipped: %d", f.input.name, textscan.MaxRow>>20, f.lines.overlong))
	}
	return lines, arrival
}

func (f *feed) readUnlocked() ([]byte, error) {
	f.view.mu.Unlock()
	defer f.view.mu.Lock()
	return f.lines.next()
}

// isRotated reports whether the text has ended, and another follows it.
func (f *feed) isRotated() bool {
	return errors.Is(f.end, errTruncated) || errors.Is(f.end, errReplaced)
}

// readError returns the failure that has ended the lines, if one has.
func (f *feed) readError() error {
	if f.end == nil || f.isRotated() || errors.Is(f.end, io.EOF) || errors.Is(f.end, errStopped) {
		return nil
	}
	return table.InFile(f.input.name, f.end)
}

var errCaughtUp = errors.New("no more lines have arrived")

// A rowError lies in a row of the columns that were asked for, so more lines will not mend it.
type rowError struct{ error }

func (e rowError) Unwrap() error { return e.error }

// rehearse reads the young lines into a state, and keeps them.
func (f *feed) rehearse(into *state, note func(string)) error {
	r, err := f.open(into, note, func() ([]byte, int64, error) { return nil, 0, errCaughtUp })
	if err != nil {
		return err
	}
	defer r.file.Close()
	if err = r.scan.run(); !errors.Is(err, errCaughtUp) {
		if e, ok := errors.AsType[*table.Error](err); len(f.view.plan.Columns) > 0 && (!ok || e.Line > 0) {
			return rowError{err}
		}
		return err
	}
	if r.hasValues() {
		return nil
	}
	// Without a value so far, what a scan says at its end may be the reason.
	again, err := f.open(into.fork(), note, func() ([]byte, int64, error) { return nil, 0, io.EOF })
	if err != nil {
		return err
	}
	defer again.file.Close()
	return again.scan.run()
}

// settle reads the young lines for good, and then all the others.
func (f *feed) settle() error {
	v := f.view
	r, err := f.open(v.settled, v.notes.add, func() ([]byte, int64, error) {
		if f.end == nil {
			if lines, arrival := f.read(); f.end == nil {
				return lines, arrival, nil
			}
		}
		return nil, 0, io.EOF
	})
	f.young = arrivals{}
	if err == nil {
		defer r.file.Close()
		defer v.settled.foldFile(r.scan.seen)
		f.scan = r.scan
		err = r.scan.run()
		f.input.hadRows = f.input.hadRows || r.hasValues()
	}

	// A text that has ended without a value, such as a banner alone, need not end the view.
	isBlank := f.end != nil && (r == nil || !r.hasValues()) && !errors.Is(err, format.ErrNotPlain)
	switch {
	case err == nil, isBlank && errors.Is(err, table.ErrEmpty):
		return f.readError()
	case isBlank && (f.isRotated() || f.input.hadRows):
		v.notes.add(fmt.Sprintf("skipped a part of the input: %v", err))
		return f.readError()
	}
	return err
}

// A reading is a feed's text as a table whose columns are bound.
type reading struct {
	file   *format.File
	table  *table.Table
	binder collect.Binder
	scan   *scan
	notes  []string
	note   func(string)
}

func (r *reading) hasValues() bool { return r.scan.seen.HasValues() }

// laterLines returns lines that follow the young ones, and their arrival.
type laterLines func() (lines []byte, arrival int64, err error)

// open detects the table of the young lines, and binds it in a state.
func (f *feed) open(into *state, note func(string), later laterLines) (*reading, error) {
	in := f.input
	r, err := f.openBelow(nil, into, later)
	lacksTop := in.top != nil && in.topOf < f.number && (err != nil || in.hasHeader && !r.table.HasHeader())
	if lacksTop {
		if again, againErr := f.openBelow(in.top, into, later); againErr == nil {
			if err == nil {
				r.file.Close()
			}
			r, err = again, nil
		}
	}
	if err != nil {
		return nil, err
	}
	if top := r.file.Top(); len(top) > 0 && !lacksTop && in.topOf <= f.number {
		in.top, in.topOf, in.hasHeader = bytes.Clone(top), f.number, r.table.HasHeader()
	}

	r.note = note
	for _, text := range r.notes {
		note(text)
	}
	into.binder = r.binder
	r.scan.seen = r.binder.NewColumns().NewFile()
	into.files = append(into.files, seenFile{in.name, r.scan.seen})
	return r, nil
}

// openBelow opens the young lines below some others. It changes nothing, and holds
// back the notes.
func (f *feed) openBelow(top []byte, into *state, later laterLines) (*reading, error) {
	r := &reading{binder: into.binder, scan: &scan{name: f.input.name, state: into}}
	r.note = func(text string) { r.notes = append(r.notes, text) }
	opts := f.view.machine.Limit(f.view.plan.Input)
	opts.Note = func(text string) { r.note(text) }
	r.binder.Notef = notefOf(opts.Note)
	r.scan.notef = r.binder.Notef

	sample := slices.Concat(top, f.young.text)
	marks, taken := f.young.marks, 0
	more := func() (lines []byte, err error) {
		if len(marks) == 0 {
			lines, r.scan.arrival, err = later()
			return lines, err
		}
		end := len(top) + marks[0].end
		lines, r.scan.arrival = sample[taken:end], marks[0].arrival
		marks, taken = marks[1:], end
		return lines, nil
	}
	var err error
	if r.file, err = format.OpenGrowing(context.Background(), f.input.name, sample, opts, more); err != nil {
		return nil, err
	}
	r.table, _ = r.file.Table() // which has succeeded before
	if r.scan.binding, err = r.binder.Bind(f.input.name, r.table); err != nil {
		r.file.Close()
		return nil, err
	}
	return r, nil
}
