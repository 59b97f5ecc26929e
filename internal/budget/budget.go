// Package budget shares out a memory limit among the stages of a query. No share
// that can change an answer depends on the number of threads.
package budget

import (
	"fmt"
	"math"
)

// MiB is a mebibyte.
const MiB = 1 << 20

// The lowest limit that a process can keep to, and the one that it gets unasked.
const (
	Least   = 32 * MiB
	Default = 64 * MiB
)

const (
	// programBytes is the part of the executable that a run touches. It is
	// resident, but the Go runtime does not count it.
	programBytes = 19 * MiB
	// runtimeBytes is for stacks, the collector's tables and the least garbage.
	runtimeBytes = 3 * MiB
	// parserBytes is what reading needs for each thread.
	parserBytes = 2 * MiB
)

// RuntimeLimit returns what the Go runtime may aim to hold, in a process that is
// to keep within a limit. The last twelfth is for what is allocated during a collection.
func RuntimeLimit(memory int64) int64 { return memory - programBytes - memory/12 }

// A Budget is a divided limit. The comments give the shares of 64 MiB.
type Budget struct {
	Total int64
	Input int64 // for reading and parsing, and then for ranking: 16 MiB, which allows the window of zstd -19
	State int64 // for groups and their values or summaries: 24 MiB
}

// Divide returns the budget of a limit.
func Divide(memory int64) Budget {
	const twoThreads, mostInput = 2*parserBytes + MiB, 1024 * MiB
	memory = min(memory, math.MaxInt/2)
	heap := memory - programBytes - runtimeBytes - memory/32
	input := min(max(heap/5*2, twoThreads), mostInput)
	return Budget{Total: memory, Input: input, State: heap - input}
}

// Less returns the budget of what is left beside so many bytes, or at worst of the least
// limit. It keeps the Total, which messages name.
func (b Budget) Less(reserved int64) Budget {
	if reserved <= 0 {
		return b
	}
	left := Divide(max(b.Total-reserved, Least))
	return Budget{Total: b.Total, Input: min(b.Input, left.Input), State: min(b.State, left.State)}
}

// LessColumns is Less for what the stages keep for each column of a wide table.
func (b Budget) LessColumns(columns int) Budget {
	const freeColumns, columnBytes = 2048, 2 << 10
	return b.Less(int64(columns-freeColumns) * columnBytes)
}

// LessAnswers returns the budget of a second run, beside the answers of a first. Its input
// keeps its share, so that any file which can be the one run can be the other.
func (b Budget) LessAnswers() Budget {
	left := Divide(max(b.Total-b.Total/16, Least))
	return Budget{Total: left.Total, Input: b.Input, State: left.Input + left.State - b.Input}
}

// MaxThreads returns how many threads can read at once.
func (b Budget) MaxThreads() int { return int(b.Input / parserBytes) }

// GroupLimits are the shares of one table of groups, in bytes but for the first.
type GroupLimits struct {
	Series int   // how many may be numbered
	Keys   int   // of the numbered groups
	Bins   int64 // for values on their way to a store, for each writer

	// What an exact store and the overflow keep from the disk, so that modest inputs
	// never touch it.
	Resident, OverflowResident int64
	OverflowBuffers            int64 // for each writer

	// Summaries move to the overflow beyond the first of these, and one alone is
	// refused beyond the second.
	Summaries, OneSummary int64
}

// Reading returns the limits for the input. Few series are numbered, since each
// gets only its share of the bins before it is written, or summarised.
func (b Budget) Reading(summarise bool, threads int) GroupLimits {
	l := GroupLimits{
		Series:           int(min(b.State/3>>10, 1<<15)),
		Keys:             int(min(b.State/48, 64*MiB)),
		OverflowResident: b.State / 12,
	}
	if summarise {
		l.Bins = min(b.State/8, 32*MiB)
		l.OverflowBuffers = min(b.State/24, 4*MiB)
		l.Summaries = b.State / 6 * 5
		l.OneSummary = b.OneSummary()
		return l
	}
	each := b.State / 8 * 3 / int64(threads)
	l.Bins = min(each/2, 8*MiB)
	l.OverflowBuffers = min(each/3, 4*MiB)
	l.Resident = max(b.State/6, b.State/2-8*MiB)
	return l
}

// Partition returns the limits for grouping a partition of so many bytes, in so much memory.
func (b Budget) Partition(memory, size int64) GroupLimits {
	const seriesBytes = 160 // in the dictionary, the bins and the store
	l := GroupLimits{
		Series:           int(min(memory/2/seriesBytes, 1<<17)),
		Keys:             int(min(memory/8, 64*MiB)),
		Bins:             min(memory/4, 16*MiB),
		Resident:         memory / 16,
		OverflowResident: memory / 16,
		OverflowBuffers:  min(memory/16, MiB/4),
		Summaries:        memory / 3,
		OneSummary:       b.OneSummary(),
	}
	if size > 8*l.Bins {
		const worthWriting = 512 // bytes of one series
		l.Series = min(l.Series, int(l.Bins/worthWriting))
	}
	return l
}

// CheckKey refuses too many bytes in the cells that name one group, which are copied many times.
func (b Budget) CheckKey(bytes int) error {
	if bytes <= MiB/2 {
		return nil
	}
	return b.checkLongKey(bytes)
}

func (b Budget) checkLongKey(bytes int) error {
	fits := func(b Budget) bool { return int64(bytes) <= b.Total/64 }
	if fits(b) {
		return nil
	}
	return b.Exceeded(fmt.Sprintf("the %d KiB that name this row's group", bytes>>10), fits, "group by shorter cells")
}

// OneSummary returns the most that a single summary may take.
func (b Budget) OneSummary() int64 { return b.State / 4 * 3 }

// Garbage returns how much garbage may be made before the collector is waited for.
func (b Budget) Garbage() int64 { return b.State / 6 }

// Worker returns what each thread may hold, once of the spellings of keys and once
// of values that wait for their turn.
func (b Budget) Worker(threads int) int { return int(min(b.State/10/int64(threads), 16*MiB)) }

// SavedGroup returns the limit on a saved group, which grows several times over
// as its summaries are loaded.
func (b Budget) SavedGroup() int64 { return b.Input / 4 }

// Sorted returns how much of the answers, and of the summaries to be saved, is
// kept from the disk. As much again is for merging them.
func (b Budget) Sorted() int64 { return b.State / 10 }

// Ranking returns the memory for ranking, when so much is still held. It leaves
// a share of what is free to the garbage that ranking makes.
func (b Budget) Ranking(held int64) int64 {
	free := b.Input + b.State - held - b.Sorted()
	return max(free/4*3, b.Input/2)
}

// Enough returns the least round limit, above this one, whose budget passes a test, or 0.
func (b Budget) Enough(test func(Budget) bool) int64 {
	for step := int64(16 * MiB); step < math.MaxInt/32; step *= 2 {
		for memory := 2 * step; memory < 4*step; memory += step {
			if memory > b.Total && test(Divide(memory)) {
				return memory
			}
		}
	}
	return 0
}

// Exceeded returns the error for things that fit only where the test passes.
func (b Budget) Exceeded(things string, test func(Budget) bool, otherwise string) error {
	problem := fmt.Sprintf("%s do not fit in %d MiB of memory", things, b.Total/MiB)
	if memory := b.Enough(test); memory > 0 {
		return fmt.Errorf("%s; give {Memory: %dMiB}, or %s", problem, memory/MiB, otherwise)
	}
	return fmt.Errorf("%s, nor in any; %s", problem, otherwise)
}
