package cli

import (
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/notes"
)

// collectEarly is for a command without --memory, which could otherwise take twice what it
// holds. It returns a way to undo this.
func collectEarly() (undo func()) {
	const garbagePercent = 25
	before := debug.SetGCPercent(garbagePercent)
	return func() { debug.SetGCPercent(before) }
}

// readInputs calls read with the inputs that a command's arguments stand for, and
// with options that show a progress bar. It prints the notes once the bar is gone.
func readInputs(cmd *cobra.Command, names []string, opts format.Options, read func([]format.Input, format.Options) error) error {
	inputs, err := inputsOf(cmd, names)
	if err != nil {
		return err
	}
	listing, err := format.List(inputs, opts.Workers())
	if err != nil {
		return err
	}
	defer listing.Close()

	var held notes.List
	for _, in := range listing.Inputs {
		held.AddFile(in.Name)
	}
	l := listen(cmd)
	defer held.Flush(l.note)
	defer l.finish()

	var done int64
	l.progress("reading", done, listing.Size)
	opts.Note = held.Add
	opts.Progress = func(n int64) {
		done += n
		l.progress("reading", done, listing.Size)
	}
	return read(listing.Inputs, opts)
}
