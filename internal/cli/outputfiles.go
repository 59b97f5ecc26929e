package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"

	"github.com/softheap/softheap/internal/atomicfile"
	"github.com/softheap/softheap/internal/collect"
	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/summaryfile"
)

// checkOutputs returns the error that writing the files would meet, so that long
// work is not done in vain. It lets each replace only a file of its own kind: in
// "--save *.csv" the shell gives the flag the first table.
func (f *queryFlags) checkOutputs(inputs []format.Input) error {
	for _, output := range []struct {
		flag, path, kind string
		isSuch           func(start []byte) bool
		mayBeInput       bool // as a running total is
	}{
		{"--save", f.save, "saved summaries", isSavedSummaries, collect.IsSaved(format.Input{Name: f.save})},
		{"--plot-file", f.plots.file, "a picture", isPicture, false},
	} {
		if output.path == "" || output.path == "-" {
			continue
		}
		if !output.mayBeInput && isAmong(output.path, inputs) {
			return usageErrorf("%s is an input, and would be overwritten", output.path)
		}
		start, err := atomicfile.Check(output.path)
		if err != nil {
			return err
		}
		if len(start) > 0 && !output.isSuch(start) {
			return usageErrorf("%s would replace %s, which does not hold %s; name another file, or remove this one first", output.flag, output.path, output.kind)
		}
	}
	if f.plots.file != "" && filepath.Clean(f.save) == filepath.Clean(f.plots.file) {
		return usageErrorf("--save and --plot-file both name %s", f.save)
	}
	return nil
}

func isSavedSummaries(start []byte) bool { return bytes.HasPrefix(start, []byte(summaryfile.Magic)) }

func isPicture(start []byte) bool {
	return bytes.HasPrefix(start, []byte("\x89PNG")) || bytes.Contains(start, []byte("<svg"))
}

// isAmong reports whether path is a regular file that is one of the inputs, or in one
// of their folders.
func isAmong(path string, inputs []format.Input) bool {
	target, err := os.Stat(path)
	if err != nil || !target.Mode().IsRegular() {
		return false
	}
	listing, err := format.List(inputs, 1)
	if err != nil {
		return false // and reading them will say why
	}
	defer listing.Close()
	return slices.ContainsFunc(listing.Inputs, func(in format.Input) bool {
		info, err := os.Stat(in.Name)
		if in.Reader != nil {
			info, err = fileOf(in.Reader).Stat()
		}
		return err == nil && os.SameFile(target, info)
	})
}
