package format

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/softheap/softheap/internal/table"
)

// Task is what remains to be done with a file once its columns are bound.
type Task struct {
	// Scan, if set, reads the rows. It may run beside the scans of other files.
	Scan func() error
	// Finish, if set, follows a Scan that met no error.
	Finish func() error
	// InOrder says that Scan awaits the turn of each batch, so that a large file
	// gains nothing from starting early.
	InOrder bool
}

// ReadAll opens each input, has prepare bind its columns, runs the task that it
// returns, and closes it. prepare and Finish are called on the caller's goroutine,
// each in the order of the inputs.
//
// Later files are meanwhile opened and detected on other cores, and the scans of
// small or gzip files run at once. Batch.Worker tells apart the goroutines of them
// all, and Batch.AwaitTurn also waits for the earlier files. The notes, their order
// and the error are those of reading one file after another.
//
// An input for which prepare returns table.ErrEmpty is passed over with a note at
// the end. If all are empty, their errors are returned.
func ReadAll(ctx context.Context, inputs []Input, opts Options, prepare func(*File) (Task, error)) error {
	ctx, cancel := context.WithCancel(ctx)
	r := newReading(ctx, inputs, opts)
	defer r.abandon()
	defer cancel()
	for i := 0; i < len(inputs) && r.err == nil; i++ {
		r.start(i, prepare)
	}
	if err := r.finishAll(); err != nil {
		return err
	}
	if len(r.empty) == len(inputs) {
		return errors.Join(r.empty...)
	}
	for _, err := range r.empty {
		if opts.Note != nil {
			opts.Note(err.Error())
		}
	}
	return nil
}

// reading is the state of ReadAll. Only the caller's goroutine uses it.
type reading struct {
	opener      *opener
	started     []*startedFile // that are not finished, in order
	lanes       *lanes
	laneWorkers int // of each scan that runs beside others

	empty []error
	err   error // the first
}

// startedFile is a file whose task has begun.
type startedFile struct {
	file    *File // nil if it could not be opened
	task    Task
	notes   *heldNotes
	scanned chan struct{} // closed once err is set
	err     error
}

// maxUnfinished bounds the files that are scanned, but wait for an earlier one.
const maxUnfinished = 16

func newReading(ctx context.Context, inputs []Input, opts Options) *reading {
	const aheadBytes = 3 << 19 // a file's head, and what is decompressed ahead of its scan
	workers := opts.workersWithin(aheadBytes, 0)
	lanes := startLanes(max(1, min(workers, len(inputs))))
	return &reading{opener: newOpener(ctx, inputs, opts, lanes), lanes: lanes, laneWorkers: workers / lanes.count}
}

// start prepares a file, and runs or launches its scan.
func (r *reading) start(i int, prepare func(*File) (Task, error)) {
	s := &startedFile{scanned: make(chan struct{})}
	s.file, s.notes = r.opener.takeOpened(i)
	openedAhead := s.file != nil
	if !openedAhead { // it may wait on a pipe, or need all the memory
		if r.finishAll() != nil {
			return
		}
		s.file, s.notes, s.err = r.opener.open(i)
	}
	if s.err == nil {
		s.file.awaitTurn = r.finishAll
		s.task, s.err = prepare(s.file)
	}
	r.opener.goOn(i, s.file)

	switch {
	case s.err != nil || s.task.Scan == nil:
		close(s.scanned)
	case openedAhead && s.file.sharesCores(s.task):
		r.launch(s)
	default:
		if r.finishAll() == nil {
			s.notes.release()
			s.err = s.task.Scan()
		}
		close(s.scanned)
	}
	r.started = append(r.started, s)
	for len(r.started) > 0 && r.err == nil && (len(r.started) > maxUnfinished || r.started[0].isScanned()) {
		r.finishOldest()
	}
}

// sharesCores reports whether the file is too small, or too slow to decompress, to
// keep the workers busy by itself.
func (f *File) sharesCores(task Task) bool {
	return f.table != nil && (f.whole || f.stream.Compressed() && !task.InOrder)
}

// launch leaves a scan to the next lane that is free.
func (r *reading) launch(s *startedFile) {
	earlier := slices.Clone(r.started)
	s.file.awaitEarlier = sync.OnceValue(func() error { return awaitScans(earlier) })
	scan := func(lane int) error {
		s.file.table.Share(lane*r.laneWorkers, r.laneWorkers, s.file.awaitEarlier)
		return s.task.Scan()
	}
	r.lanes.scans <- laneTask{scan, func(err error) {
		s.err = err
		s.file.forScan.giveBack()
		close(s.scanned)
	}}
}

var errOvertaken = errors.New("an earlier file has failed")

func awaitScans(files []*startedFile) error {
	for _, s := range files {
		<-s.scanned
		if s.err != nil && !errors.Is(s.err, table.ErrEmpty) {
			return errOvertaken
		}
	}
	return nil
}

func (s *startedFile) isScanned() bool {
	select {
	case <-s.scanned:
		return true
	default:
		return false
	}
}

func (r *reading) finishAll() error {
	for len(r.started) > 0 && r.err == nil {
		r.finishOldest()
	}
	return r.err
}

func (r *reading) finishOldest() {
	s := r.started[0]
	<-s.scanned
	s.notes.release()
	switch {
	case errors.Is(s.err, table.ErrEmpty):
		r.empty = append(r.empty, s.err)
	case s.err != nil:
		r.err = s.err
	case s.task.Finish != nil:
		r.err = s.task.Finish()
	}
	r.started = r.started[1:]
	s.close()
}

// close lets go of all but the outcome, which later files may still look at.
func (s *startedFile) close() {
	if s.file != nil {
		s.file.Close()
	}
	s.file, s.task = nil, Task{}
}

// abandon waits for the goroutines, whose context has ended, and closes their files.
func (r *reading) abandon() {
	for _, s := range r.started {
		<-s.scanned
		s.close()
	}
	r.opener.abandon()
	r.lanes.stop()
}

// AwaitTurn returns once all the earlier files of ReadAll are finished, so that
// prepare can work alone. Only prepare may call it, and must return its error.
func (f *File) AwaitTurn() error {
	if f.awaitTurn == nil {
		return nil
	}
	return f.awaitTurn()
}

// Note tells the user something, in its place among the notes of all the files.
func (f *File) Note(text string) {
	if f.opts.Note != nil {
		f.opts.Note(text)
	}
}

// heldNotes keeps the notes of a file until those of the earlier files are out.
type heldNotes struct {
	tell func(string)

	mu       sync.Mutex
	held     []string
	released bool
}

func (h *heldNotes) add(text string) {
	h.mu.Lock()
	defer h.mu.Unlock()
	switch {
	case h.tell == nil:
	case h.released:
		h.tell(text)
	default:
		h.held = append(h.held, text)
	}
}

func (h *heldNotes) release() {
	h.mu.Lock()
	defer h.mu.Unlock()
	for _, text := range h.held {
		h.tell(text)
	}
	h.held, h.released = nil, true
}
