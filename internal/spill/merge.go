package spill

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math"
	"math/bits"
)

// A run is a sorted list that is being read.
type run struct {
	high, low         uint64 // the first sixteen bytes of the key, which settle most comparisons
	key, record, rest []byte
	next              func() ([]byte, error, bool)
}

// advance moves to the next record. At the end there is none, and r comes after all others.
func (r *run) advance() (err error) {
	if len(r.rest) == 0 {
		if r.rest, err, _ = r.next(); len(r.rest) == 0 {
			r.record = nil
			r.high, r.low = math.MaxUint64, math.MaxUint64
			return err
		}
	}
	key, _, rest := CutRecord(r.rest)
	r.key, r.record, r.rest = key, r.rest[:len(r.rest)-len(rest)], rest
	start := key
	if cap(key) < 16 {
		start = append(make([]byte, 0, 16), key...)
	}
	// What follows a short key cannot matter, as no key is the start of another.
	r.high, r.low = binary.BigEndian.Uint64(start[:8]), binary.BigEndian.Uint64(start[8:16])
	return nil
}

// before returns 1 if r comes before other, and else 0.
func (r *run) before(other *run) int {
	if r.high == other.high && r.low == other.low {
		return r.beforeByWholeKey(other)
	}
	_, borrow := bits.Sub64(r.low, other.low, 0)
	_, borrow = bits.Sub64(r.high, other.high, borrow)
	return int(borrow)
}

func (r *run) beforeByWholeKey(other *run) int {
	if r.record != nil && (other.record == nil || bytes.Compare(r.key, other.key) < 0) {
		return 1
	}
	return 0
}

// A loserTree finds the first of some runs in one comparison a level. Node i has the
// children 2i and 2i+1, and run j is leaf len(runs)+j. A node holds the run that lost there.
type loserTree struct {
	runs   []run
	losers []int
}

// build plays all the matches at and below a node, and returns their winner.
func (t *loserTree) build(node int) (winner int) {
	if node >= len(t.runs) {
		return node - len(t.runs)
	}
	winner, loser := t.build(2*node), t.build(2*node+1)
	if t.runs[loser].before(&t.runs[winner]) == 1 {
		winner, loser = loser, winner
	}
	t.losers[node] = loser
	return winner
}

// replay returns the new winner, once the last one has advanced.
func (t *loserTree) replay(winner int) int {
	runs, losers := t.runs, t.losers
	for node := (len(runs) + winner) / 2; node > 0; node /= 2 {
		// The two change places without a branch, since it would often be mispredicted.
		change := (winner ^ losers[node]) * runs[losers[node]].before(&runs[winner])
		winner ^= change
		losers[node] ^= change
	}
	return winner
}

// merge yields the records of some runs in order.
func (s *Sorter) merge(first, end int) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		if first == end {
			return
		}
		t := loserTree{runs: make([]run, end-first), losers: make([]int, end-first)}
		for i := range t.runs {
			next, stop := iter.Pull2(new(Reader).Bytes(s.store, first+i))
			defer stop()
			t.runs[i].next = next
			if err := t.runs[i].advance(); err != nil {
				yield(nil, err)
				return
			}
		}
		for winner := t.build(1); t.runs[winner].record != nil; winner = t.replay(winner) {
			if !yield(t.runs[winner].record, nil) {
				return
			}
			if err := t.runs[winner].advance(); err != nil {
				yield(nil, err)
				return
			}
		}
	}
}
