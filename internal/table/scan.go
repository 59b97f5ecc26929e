package table

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/softheap/softheap/internal/guard"
)

// Reader is a format's part of a scan.
type Reader interface {
	// Workers returns how many may work at once.
	Workers() int
	// FirstLine returns the number of the line that the first piece starts on.
	FirstLine() int64
	// NewParser returns the parser of one worker.
	NewParser() Parser
	// Finish follows a scan that met no error.
	Finish() error
}

// Parser is a format's part of a worker.
type Parser interface {
	// Take claims the next piece of the file, or returns io.EOF. Workers call
	// it one at a time. If shared is set, none may until the piece is parsed.
	Take() (shared bool, err error)
	// Next fills a batch, whose vectors have only their Column, with the next rows
	// of the piece. With the last of them it sets Last, and returns how many lines
	// the piece has. Any rows in the batch come before an error.
	Next(b *Batch) (lines int64, err error)
}

// unplaced is an error whose line is known only once all earlier pieces are
// counted.
type unplaced struct {
	err   *Error
	lines int64 // of its piece, before it
}

// Unplaced returns an error that Scan gives its file and line. It lies so many
// lines into its piece.
func Unplaced(err *Error, lines int64) error { return &unplaced{err, lines} }

func (u *unplaced) Error() string { return u.err.Error() }

// Scan reads the wanted columns in batches, and hands each to receive on the
// goroutine that made it, while others receive theirs. The batches depend on the
// content alone, and so does the error: it is the first in the order of the
// file, be it the table's or the receiver's.
func (t *Table) Scan(wants []Want, receive func(*Batch) error) error {
	return t.ScanWithin(math.MaxInt, wants, receive)
}

// ScanInOrder is Scan on the caller's goroutine alone.
func (t *Table) ScanInOrder(wants []Want, receive func(*Batch) error) error {
	return t.ScanWithin(1, wants, receive)
}

// share is the part of the workers that a table has while others are scanned too.
type share struct {
	firstWorker, workers int
	awaitEarlier         func() error
}

// Share has Scan use only so many workers, numbered from first, as other tables
// are scanned beside it. Batch.AwaitTurn then calls awaitEarlier first.
func (t *Table) Share(first, workers int, awaitEarlier func() error) {
	t.share = share{first, workers, awaitEarlier}
}

// ScanWithin is Scan with at most so many workers, whose numbers follow each other.
func (t *Table) ScanWithin(workers int, wants []Want, receive func(*Batch) error) error {
	reader, err := t.newReader(wants)
	if err != nil {
		return err
	}
	s := &scan{table: t, wants: wants, receive: receive, reader: reader, finished: map[int64]int64{}, started: 1}
	s.maxWorkers = min(workers, reader.Workers(), cmp.Or(t.share.workers, workers))
	s.line, s.failedAt = s.reader.FirstLine(), math.MaxInt64
	s.progress.L = &s.recording
	s.work(0)
	s.workers.Wait()
	if u, ok := errors.AsType[*unplaced](s.err); ok {
		return t.Locate(u.err, s.line+u.lines)
	}
	if e, ok := errors.AsType[*takeError](s.err); ok {
		return t.Wrap(e.err)
	}
	if s.err != nil {
		return s.err
	}
	for _, note := range slices.Sorted(slices.Values(s.notes)) {
		t.Notef("%s", note)
	}
	t.noteCautions(wants)
	t.noteUnreadUnits(wants)
	return s.reader.Finish()
}

type takeError struct{ err error }

func (e *takeError) Error() string { return e.err.Error() }
func (e *takeError) Unwrap() error { return e.err }

// scan is what the workers of a Scan share. They number the pieces of the file
// as they take them.
type scan struct {
	table      *Table
	wants      []Want
	receive    func(*Batch) error
	reader     Reader
	workers    sync.WaitGroup
	maxWorkers int

	taking    sync.Mutex
	taken     int64
	started   int // workers
	exhausted bool

	recording sync.Mutex
	progress  sync.Cond
	done      atomic.Int64    // all pieces before this one are finished
	line      int64           // the line that it starts on
	finished  map[int64]int64 // the lines of later pieces that are finished
	failedAt  int64           // the first piece that failed
	err       error
	notes     []string
}

var errOvertaken = errors.New("an earlier piece has failed")

func (s *scan) work(worker int) {
	var p Parser
	b := &Batch{Worker: s.table.share.firstWorker + worker, scan: s, blank: &Numbers{}}
	for {
		s.awaitTaking()
		if s.exhausted {
			s.taking.Unlock()
			return
		}
		piece := s.taken
		s.taken++
		shared, err := s.take(&p)
		s.exhausted = err != nil
		if !s.exhausted && s.started < s.maxWorkers {
			id := s.started
			s.started++
			s.workers.Go(func() { s.work(id) })
		}
		if !shared {
			s.taking.Unlock()
		}
		var lines int64
		switch {
		case err == nil:
			lines, err = s.parse(p, b, piece)
		case errors.Is(err, io.EOF):
			return
		default:
			err = &takeError{err}
		}
		ok := s.record(piece, lines, err)
		if shared {
			s.taking.Unlock()
		}
		if !ok {
			return
		}
	}
}

// take claims the next piece for a worker, whose parser it makes at first.
func (s *scan) take(p *Parser) (shared bool, err error) {
	defer guard.Recover(&err)
	if *p == nil {
		*p = s.reader.NewParser()
	}
	return (*p).Take()
}

// awaitTaking locks s.taking.
func (s *scan) awaitTaking() {
	if !waitAwake(s.taking.TryLock) {
		s.taking.Lock()
	}
}

// waitAwake reports whether a condition comes true soon. Another worker reads or parses
// a chunk in less time than it takes to sleep and be woken.
func waitAwake(condition func() bool) bool {
	const patience = 200 * time.Microsecond
	for start := time.Now(); time.Since(start) < patience; {
		if condition() {
			return true
		}
	}
	return false
}

// parse hands over the batches of a piece, and returns how many lines it has.
func (s *scan) parse(p Parser, b *Batch, piece int64) (lines int64, err error) {
	defer guard.Recover(&err)
	for {
		*b = Batch{Worker: b.Worker, Piece: piece, Vectors: s.table.appendVectors(b.Vectors[:0], s.wants), scan: s, blank: b.blank}
		lines, err = p.Next(b)
		last := b.Last
		if err == nil || b.Rows > 0 {
			err = cmp.Or(s.receive(b), err)
		}
		if err != nil || last {
			return lines, err
		}
	}
}

// appendVectors appends an empty vector for each want.
func (t *Table) appendVectors(vectors []Vector, wants []Want) []Vector {
	vectors = slices.Grow(vectors, len(wants))
	for _, want := range wants {
		vectors = append(vectors, Vector{Column: &t.Listed[want.Column]})
	}
	return vectors
}

func (s *scan) awaitTurn(piece int64) error {
	if awaitEarlier := s.table.share.awaitEarlier; awaitEarlier != nil {
		if err := awaitEarlier(); err != nil {
			return err
		}
	}
	waitAwake(func() bool { return s.done.Load() >= piece })
	s.recording.Lock()
	defer s.recording.Unlock()
	for s.done.Load() < piece && s.failedAt > piece {
		s.progress.Wait()
	}
	if s.failedAt < piece {
		return errOvertaken
	}
	return nil
}

func (s *scan) noteOnce(note string) {
	s.recording.Lock()
	defer s.recording.Unlock()
	if !slices.Contains(s.notes, note) {
		s.notes = append(s.notes, note)
	}
}

// record enters the outcome of a piece, and reports whether to go on.
func (s *scan) record(piece, lines int64, err error) bool {
	s.recording.Lock()
	defer s.recording.Unlock()
	defer s.progress.Broadcast()
	if err != nil {
		if piece < s.failedAt {
			s.failedAt, s.err = piece, err
		}
		// Earlier pieces are in memory, and a worker may be waiting on a pipe
		// for a later one.
		s.table.Origin.StopReading()
		return false
	}
	s.finished[piece] = lines
	for next := s.done.Load(); ; next++ {
		lines, ok := s.finished[next]
		if !ok {
			s.done.Store(next)
			return s.err == nil
		}
		delete(s.finished, next)
		s.line += lines
	}
}
