package source

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/softheap/softheap/internal/guard"
)

// Listing is the files that the names on a command line stand for. A folder is its
// files, and so is a zip archive of several, whose names go on from its own.
type Listing struct {
	Names []string
	// Size is their length as stored, or 0 if one of them has none.
	Size int64

	threads  int
	unsized  bool
	found    map[string]bool // the names that were found in a folder or an archive
	members  map[string]*zip.File
	archives []*os.File
}

// List expands names, on up to so many threads. One that it cannot make out is kept,
// for Open to refuse. The caller must Close the listing after the last of its files.
func List(names []string, threads int) (*Listing, error) {
	if runtime.GOOS == "windows" { // whose shells leave that to each program
		names = expandWildcards(names)
	}
	l := newListing(threads)
	if err := l.addEach(names, (*Listing).addGiven); err != nil {
		l.Close()
		return nil, err
	}
	if l.unsized {
		l.Size = 0
	}
	return l, nil
}

func newListing(threads int) *Listing {
	return &Listing{threads: threads, found: map[string]bool{}, members: map[string]*zip.File{}}
}

// addEach calls add for each name. Many names are shared out among the threads, each
// with a listing of its own, but the files and the error are those of one after another.
func (l *Listing) addEach(names []string, add func(l *Listing, name string) error) error {
	const worthAThread = 8
	parts := make([]*Listing, min(l.threads, len(names)/worthAThread))
	if len(parts) < 2 {
		for _, name := range names {
			if err := add(l, name); err != nil {
				return err
			}
		}
		return nil
	}
	err := guard.Parallel(len(parts), func(i int) error {
		parts[i] = newListing(1)
		return parts[i].addEach(names[i*len(names)/len(parts):(i+1)*len(names)/len(parts)], add)
	})
	for _, part := range parts {
		l.Names = append(l.Names, part.Names...)
		l.Size += part.Size
		l.unsized = l.unsized || part.unsized
		l.archives = append(l.archives, part.archives...)
		maps.Copy(l.found, part.found)
		maps.Copy(l.members, part.members)
	}
	return err
}

// addGiven lists a name from the command line.
func (l *Listing) addGiven(name string) error {
	before := len(l.Names)
	if err := l.add(name, nil); err != nil {
		return err
	}
	if len(l.Names) == before {
		return fmt.Errorf("%s: holds no files, other than hidden ones and markers", name)
	}
	for _, found := range l.Names[before:] {
		l.found[found] = found != name && found != filepath.Clean(name)
	}
	return nil
}

// Found reports whether a file is listed for a folder or an archive that holds it.
func (l *Listing) Found(name string) bool { return l != nil && l.found[name] }

func (l *Listing) member(name string) *zip.File {
	if l == nil {
		return nil
	}
	return l.members[name]
}

// Close releases the archives.
func (l *Listing) Close() {
	for _, file := range l.archives {
		file.Close()
	}
}

// expandWildcards does as a Unix shell would, but takes brackets as they are.
func expandWildcards(names []string) (expanded []string) {
	for _, name := range names {
		var matches []string
		if strings.ContainsAny(name, "*?") {
			matches, _ = filepath.Glob(strings.ReplaceAll(name, "[", "[[]")) // which makes any pattern sound
		}
		if !strings.HasPrefix(filepath.Base(name), ".") {
			matches = slices.DeleteFunc(matches, func(match string) bool { return strings.HasPrefix(filepath.Base(match), ".") })
		}
		if len(matches) == 0 {
			matches = []string{name}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}

// add lists what a name stands for. It lies in the given folders.
func (l *Listing) add(name string, within []fs.FileInfo) error {
	info, err := os.Stat(name)
	switch {
	case name == "-":
	case err != nil:
		if done, err := l.addFromArchive(name); done {
			return err
		}
	case info.IsDir():
		return l.addFolder(name, info, within)
	case info.Mode().IsRegular():
		if !NamedAsCompressed(name) {
			if done, err := l.addArchive(name, ""); done {
				return err
			}
		}
		l.Names, l.Size = append(l.Names, name), l.Size+info.Size()
		return nil
	case len(within) > 0: // a socket or a pipe, which may never answer
		return nil
	}
	l.Names, l.unsized = append(l.Names, name), true
	return nil
}

func (l *Listing) addFolder(name string, info fs.FileInfo, within []fs.FileInfo) error {
	if slices.ContainsFunc(within, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }) {
		return nil // a link back up
	}
	entries, err := os.ReadDir(name)
	if err != nil {
		return fmt.Errorf("%s: %w", name, withoutPath(err))
	}
	var inner []string
	for _, entry := range entries {
		if err := CheckSubfolder(entry.Name()); err != nil && entry.IsDir() {
			return fmt.Errorf("%s: %w", name, err)
		}
		if !IsAside(entry.Name()) {
			inner = append(inner, filepath.Join(name, entry.Name()))
		}
	}
	within = append(slices.Clip(within), info)
	return l.addEach(inner, func(l *Listing, name string) error { return l.add(name, within) })
}

// NamedAsCompressed reports whether a file's name says that it is one compressed
// stream. It spares a look into each of thousands of files before any is read.
func NamedAsCompressed(name string) bool {
	return slices.Contains([]string{".gz", ".zst", ".bz2", ".xz", ".lz4"}, filepath.Ext(name))
}

// tableLogs names the folders that say which of the files beside them are current.
var tableLogs = map[string]string{"_delta_log": "Delta Lake", ".hoodie": "Apache Hudi"}

// CheckSubfolder returns an error about a folder if the name of one inside it shows
// that its files cannot simply all be read.
func CheckSubfolder(name string) error {
	if table := tableLogs[name]; table != "" {
		return fmt.Errorf("is a table of %s, whose files may hold rows that were deleted or replaced: export it, or name the files", table)
	}
	return nil
}

// IsAside reports whether a file or folder is not data, going by its name: it is
// hidden, a marker such as Hadoop's _SUCCESS, or left by Windows or Excel.
func IsAside(name string) bool {
	return strings.HasPrefix(name, ".") && name != "." && name != ".." || strings.HasPrefix(name, "_") && !strings.Contains(name, "=") ||
		strings.HasPrefix(name, "~$") || strings.HasSuffix(name, "_$folder$") || name == "Thumbs.db" || name == "desktop.ini"
}
