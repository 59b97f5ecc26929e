package format

import (
	"io"

	"github.com/softheap/softheap/internal/source"
)

// Input is a file, or a reader with a name for messages.
type Input struct {
	Name   string
	Reader io.Reader // if nil, Name is a path
	// Content, if set, is read in place of the file of that name, as an object in a bucket is.
	Content *io.SectionReader
	// InFolder says that the caller found it in a folder, as a Listing would.
	InFolder bool

	listing *source.Listing // that it is from, if any
}

// Listing is the inputs that some others stand for. A folder stands for its files,
// and so does a zip archive of several.
type Listing struct {
	Inputs []Input
	// Size is their length as stored, or 0 if one of them has none.
	Size int64

	parts []*source.Listing
}

// List expands inputs, on up to so many threads. The caller must Close the listing
// after the last of its files.
func List(inputs []Input, threads int) (*Listing, error) {
	l := new(Listing)
	sized := true
	for len(inputs) > 0 {
		if inputs[0].Reader != nil {
			l.Inputs, inputs, sized = append(l.Inputs, inputs[0]), inputs[1:], false
			continue
		}
		var names []string
		for ; len(inputs) > 0 && inputs[0].Reader == nil; inputs = inputs[1:] {
			names = append(names, inputs[0].Name)
		}
		part, err := source.List(names, threads)
		if err != nil {
			l.Close()
			return nil, err
		}
		for _, name := range part.Names {
			l.Inputs = append(l.Inputs, Input{Name: name, listing: part})
		}
		l.parts = append(l.parts, part)
		l.Size += part.Size
		sized = sized && part.Size > 0
	}
	if !sized {
		l.Size = 0
	}
	return l, nil
}

// Close releases the archives.
func (l *Listing) Close() {
	for _, part := range l.parts {
		part.Close()
	}
}
