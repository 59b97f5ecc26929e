package series

import (
	"github.com/softheap/softheap/internal/guard"
	"github.com/softheap/softheap/internal/rank"
	"github.com/softheap/softheap/internal/spill"
)

// An ExactStore keeps every value, as list i of a store for series i. Segments of
// integers are marked, since their column may prove to be one of floats.
type ExactStore struct {
	store   *spill.Store
	writers []exactWriter
	held    *Bins // has all the values, if none had to be stored
}

// NewExactStore returns a store with a writer for each of bins. It keeps so many
// bytes in memory, and the others in dir.
func NewExactStore(dir string, resident int64, writers []*Bins) *ExactStore {
	e := &ExactStore{store: spill.New(dir, resident)}
	for _, b := range writers {
		w := exactWriter{bins: b, out: e.store.NewWriter()}
		w.out.Sampled = b.stride == 1
		e.writers = append(e.writers, w)
	}
	return e
}

// Add adds a run.
func (e *ExactStore) Add(writer int, r Run) error {
	return e.writers[writer].add(r)
}

// Finish ends the adding.
func (e *ExactStore) Finish() error {
	writers := e.writers
	e.writers = nil
	if len(writers) == 1 && !writers[0].stored {
		e.held = writers[0].bins
		return nil
	}
	return guard.Parallel(len(writers), func(i int) error {
		writers[i].flush()
		return writers[i].out.Flush()
	})
}

// Words returns how many words a series has.
func (e *ExactStore) Words(series int) int64 {
	if e.held != nil {
		return int64(e.held.len(series))
	}
	return e.store.Len(series)
}

// Open returns a series, until the next use of r.
func (e *ExactStore) Open(r *Reader, series int, float bool) (Distribution, error) {
	if e.held != nil {
		return r.openBins(e.held, series, float), nil
	}
	return r.openList(rank.List{Store: e.store, Index: series, Float: float})
}

// Close frees the temporary files.
func (e *ExactStore) Close() { e.store.Close() }
