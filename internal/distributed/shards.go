package distributed

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/softheap/softheap/internal/format"
	"github.com/softheap/softheap/internal/summaryfile"
	"github.com/softheap/softheap/internal/table"
)

// A File is an input that every worker can read.
type File struct {
	Name string
	Size int64 // 0 if it is not known
	// Version is for the job's Fetch, which may refuse a file that has been replaced.
	Version string
	// InFolder is set if the user named only its folder. Its key=value folders are then columns.
	InFolder bool
}

// A Fetch returns the content of a file that is not the system's, or nil for one that is.
type Fetch func(context.Context, File) (*io.SectionReader, error)

// A part is the rows that start in a range of a file's bytes. The range is chosen
// without a look at the file. If that proves not to be divisible, its first part is
// all of it, and the others are empty.
type part struct {
	File     File
	Index    int   // of the file
	From, To int64 // both 0 for a file that is in one part
}

// A shard is what a worker reads before it sends anything.
type shard []part

// mostShards is about how many a job has at most. Each sends something of every
// series that it has, so this bounds what is shuffled, however large the input is.
const mostShards = 4096

// divide cuts large files into parts of about size bytes, and gathers small ones into
// shards of that size. If size is 0 it cuts none.
func divide(files []File, size int64) []shard {
	var total int64
	for _, f := range files {
		total += f.Size
	}
	target := max(size, total/mostShards+1)

	var shards []shard
	var room int64 // in the last shard
	add := func(p part, bytes int64) {
		if shards == nil || bytes > room {
			shards = append(shards, nil)
			room = target
		}
		shards[len(shards)-1] = append(shards[len(shards)-1], p)
		room -= bytes
	}
	for i, f := range files {
		if size == 0 || f.Size <= target {
			add(part{File: f, Index: i}, cmp.Or(f.Size, target/filesOfNoSize))
			continue
		}
		count := (f.Size + target - 1) / target
		length := (f.Size + count - 1) / count
		for from := int64(0); from < f.Size; from += length {
			add(part{f, i, from, min(from+length, f.Size)}, length)
		}
	}
	return shards
}

// filesOfNoSize is how many share a shard. They may lie in an archive, and be large.
const filesOfNoSize = 4

// withTable calls use with the table of a file.
func withTable(ctx context.Context, file File, fetch Fetch, opts format.Options, use func(*format.File, *table.Table) error) error {
	content, err := fetch(ctx, file)
	if err != nil {
		return fmt.Errorf("%s: %w", file.Name, err)
	}
	in := format.Input{Name: file.Name, Content: content}
	if content == nil { // it may lie in an archive
		listing, err := format.List([]format.Input{in}, 1)
		if err != nil {
			return err
		}
		defer listing.Close()
		if len(listing.Inputs) > 1 {
			return changed(file)
		}
		in = listing.Inputs[0]
	}
	in.InFolder = file.InFolder
	f, err := format.Open(ctx, in, opts)
	if err != nil {
		return err
	}
	defer f.Close()
	if f.HasPrefix(summaryfile.Magic) {
		return fmt.Errorf("%s: holds saved summaries, which need no cluster: give them to softheap quantile", f.Name())
	}
	t, err := f.Table()
	if err != nil {
		return err
	}
	return use(f, t)
}

// restrict limits a table to the part, and reports whether that has any rows.
func (p part) restrict(f *format.File, t *table.Table) (bool, error) {
	switch {
	case p.To == 0:
		return true, nil
	case f.Size() < p.File.Size:
		return false, changed(p.File)
	case !t.Divisible():
		return p.From == 0, nil
	}
	return true, t.ReadPart(p.From, p.To)
}

var errChanged = errors.New("has changed since the job began")

func changed(f File) error { return fmt.Errorf("%s: %w", f.Name, errChanged) }
