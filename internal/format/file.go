// Package format opens the inputs that the commands are given, and decides how
// each is read: as bytes, as lines of text, or as a table. The packages below it
// know one format each, and its adapters join them to package table.
// docs/input.md describes the forms that it takes.
package format

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"unicode/utf8"

	"github.com/softheap/softheap/internal/format/textscan"
	"github.com/softheap/softheap/internal/source"
	"github.com/softheap/softheap/internal/table"
)

// File is an open input. Its content can be read once, through one of Read,
// Lines and Table.
type File struct {
	input  Input
	name   string // as messages give it
	opts   Options
	outer  context.Context // the caller's
	ctx    context.Context // also ended by a failed scan, to stop its reads
	cancel context.CancelFunc
	stream *source.Stream
	sheet  string // that is read, if it is a workbook

	// Set by Head.
	head    []byte
	rest    io.Reader
	whole   bool  // head is all the text
	skipped int64 // lines before head
	headErr error

	// Set by Table.
	layout   Layout
	table    *table.Table
	tableErr error

	nesting nesting
	growth  *growth // set by OpenGrowing

	// Set by ReadAll.
	model                 *model // an earlier file's at first, and after Table the one that this file fits
	mayBeModel            bool
	fitsModel, fillsModel bool
	borrows               bool         // it takes its buffers from the pools
	forHead, forScan      borrowed     // the second is given back as soon as the scan is over
	awaitTurn             func() error // finishes the earlier files
	awaitEarlier          func() error // waits for their scans, if its own runs beside them
}

// Open opens an input, and undoes any compression. When ctx is done, all reading
// ends with its error.
func Open(ctx context.Context, in Input, opts Options) (*File, error) {
	f, err := openStream(ctx, in, opts, opts.limit())
	if err != nil {
		return nil, err
	}
	if err := f.openSheet(); err != nil {
		f.Close()
		return nil, f.wrap(err)
	}
	return f, nil
}

// openStream opens an input, with so much memory for decompressing it.
func openStream(ctx context.Context, in Input, opts Options, memory source.Limit) (*File, error) {
	f := &File{input: in, name: in.Name, opts: opts, outer: ctx}
	f.ctx, f.cancel = context.WithCancel(ctx)
	path := in.Name
	if in.Reader != nil {
		path = "-"
	} else if path == "-" { // which source takes for the reader
		path = "./-"
	}
	var err error
	f.stream, err = source.Open(f.ctx, path, source.Options{
		Stdin: in.Reader, Content: in.Content, Progress: opts.Progress, Memory: memory, TempDir: opts.TempDir, Listing: in.listing,
	})
	if err != nil {
		f.cancel()
		return nil, f.wrap(err)
	}
	return f, nil
}

// reopen opens the input again, without notes or progress.
func (f *File) reopen(ctx context.Context) (*File, error) {
	opts := f.opts
	opts.Note, opts.Progress = nil, nil
	return Open(ctx, f.input, opts)
}

// Name returns the file's name as messages give it.
func (f *File) Name() string { return f.name }

// Size returns the length of the file as stored, or -1 for a pipe.
func (f *File) Size() int64 { return f.stream.Size() }

// Rereadable reports whether opening the same name again gives the same content.
func (f *File) Rereadable() bool { return f.input.Reader == nil && f.Size() >= 0 }

// HasPrefix reports whether the decompressed content starts with magic. It
// consumes nothing, and must come before any other reading.
func (f *File) HasPrefix(magic string) bool {
	if f.rest != nil { // it was opened ahead
		return bytes.HasPrefix(f.head, []byte(magic))
	}
	return f.stream.HasPrefix(magic)
}

// Read reads the decompressed bytes.
func (f *File) Read(p []byte) (int, error) { return f.stream.Read(p) }

// Close releases the file.
func (f *File) Close() {
	f.cancel()
	f.stream.Close()
	f.forHead.giveBack()
	f.forScan.giveBack()
}

func (f *File) isParquet() bool {
	return f.rest == nil && (f.opts.Format == Parquet || f.opts.Format == DetectFormat && f.HasPrefix("PAR1\x15"))
}

// Head returns the start of the decoded text, after the rows that the options
// skip, and consumes nothing. It returns nil for Parquet.
func (f *File) Head() ([]byte, error) {
	if f.rest == nil && f.headErr == nil && !f.isParquet() {
		f.headErr = f.wrap(f.readHead())
	}
	return f.head, f.headErr
}

func (f *File) readHead() (err error) {
	if f.rest, err = f.stream.Text(f.opts.Encoding); err != nil {
		return err
	}
	if err := f.extendHead(textscan.ChunkSize); err != nil {
		return err
	}
	if source.HasLoneCR(f.head) {
		f.rest, f.head = source.LineFeeds(io.MultiReader(bytes.NewReader(f.head), f.rest)), nil
	}
	if source.StartsBox(f.head) {
		f.rest, f.head = source.PlainBox(io.MultiReader(bytes.NewReader(f.head), f.rest)), nil
	}
	return f.skipTo(f.opts.SkipRows)
}

// SkipLines drops n lines from the start of the text that Head has returned.
func (f *File) SkipLines(n int64) error { return f.wrap(f.skipTo(f.skipped + n)) }

// skipTo drops lines until so many have been dropped in all.
func (f *File) skipTo(lines int64) error {
	for {
		for f.skipped < lines && len(f.head) > 0 {
			var found bool
			if _, f.head, found = bytes.Cut(f.head, []byte{'\n'}); found {
				f.skipped++
			}
		}
		if err := f.extendHead(textscan.ChunkSize); err != nil || f.skipped >= lines || len(f.head) == 0 {
			return err
		}
	}
}

func (f *File) extendHead(length int) (err error) {
	f.head, err = textscan.Fill(f.head, f.rest, length)
	if f.whole = errors.Is(err, io.EOF); f.whole {
		return nil
	}
	return err
}

// Line is a line of text.
type Line struct {
	Number int64  // from 1
	Text   []byte // UTF-8, without the line end; valid until the next line
}

// Lines returns the lines of the text. An error ends them.
func (f *File) Lines() iter.Seq2[Line, error] {
	return func(yield func(Line, error) bool) {
		if _, err := f.Head(); err != nil {
			yield(Line{}, err)
			return
		}
		if f.rest == nil {
			yield(Line{}, f.wrap(errors.New("is Parquet, not text")))
			return
		}
		chunker := textscan.NewChunker(f.head, f.rest, f.opts.chunk(), textscan.CutLines)
		line, buf := Line{Number: f.skipped}, chunker.NewBuffer()
		var repaired []byte
		for {
			chunk, _, err := chunker.Next(buf)
			if err != nil {
				if !errors.Is(err, io.EOF) {
					yield(Line{}, f.wrapAt(line.Number+1, err))
				}
				return
			}
			if !utf8.Valid(chunk) {
				repaired = source.Repair(repaired[:0], chunk)
				chunk = repaired
			}
			for text := range bytes.Lines(chunk) {
				line.Number++
				for line.Text = text[:len(text)-1]; bytes.HasSuffix(line.Text, []byte{'\r'}); {
					line.Text = line.Text[:len(line.Text)-1]
				}
				if !yield(line, nil) {
					return
				}
			}
		}
	}
}

// lineOf returns the number of the line at an offset in the head.
func (f *File) lineOf(offset int) int64 { return f.skipped + textscan.CountLines(f.head[:offset]) + 1 }

func (f *File) notef(line int64, format string, args ...any) {
	if f.opts.Note != nil {
		f.opts.Note((&table.Error{File: f.name, Line: line, Err: fmt.Errorf(format, args...)}).Error())
	}
}

// wrap adds the file's name to an error, unless it is the context's.
func (f *File) wrap(err error) error { return table.InFile(f.name, err) }

// wrapAt is like wrap for an error from a chunker that has reached a line.
func (f *File) wrapAt(line int64, err error) error {
	if textErr, ok := errors.AsType[*textscan.TextError](err); ok {
		return &table.Error{File: f.name, Line: line, Err: textErr.Err}
	}
	return f.wrap(err)
}
