package source

import (
	"archive/zip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// addFromArchive lists a name that goes on from an archive's, and reports whether
// it is one.
func (l *Listing) addFromArchive(name string) (done bool, err error) {
	name = filepath.Clean(name)
	for outer := name; outer != filepath.Dir(outer); outer = filepath.Dir(outer) {
		if info, err := os.Stat(outer); err == nil && info.Mode().IsRegular() {
			return l.addArchive(outer, filepath.ToSlash(name[len(outer)+1:]))
		}
	}
	return false, nil
}

// addArchive lists the files of a zip archive that are at or below a path. It
// reports false for a file that is to be opened as it is.
func (l *Listing) addArchive(name, path string) (done bool, err error) {
	file, archive := openArchive(name)
	if archive == nil {
		return false, nil
	}
	members := dataFiles(archive)
	if path == "" && (len(members) < 2 || isDocument(archive)) {
		file.Close()
		return false, nil
	}
	l.archives = append(l.archives, file)
	before := len(l.Names)
	for _, member := range members {
		if path != "" && member.Name != path && !strings.HasPrefix(member.Name, path+"/") {
			continue
		}
		full := name + string(filepath.Separator) + filepath.FromSlash(member.Name)
		if len(l.Names) > before && l.Names[len(l.Names)-1] == full {
			return true, fmt.Errorf("%s: holds two files named %q", name, member.Name)
		}
		l.Names, l.members[full], l.Size = append(l.Names, full), member, l.Size+int64(member.CompressedSize64)
	}
	if len(l.Names) == before {
		return true, fmt.Errorf("%s: holds no file %q", name, path)
	}
	return true, nil
}

// openArchive returns nil unless a file is a sound zip archive. Open tells what is
// wrong with one that is not.
func openArchive(name string) (*os.File, *zip.Reader) {
	file, err := os.Open(name)
	if err != nil {
		return nil, nil
	}
	var start [len(zipMagic)]byte
	info, err := file.Stat()
	if err == nil && info.Size() > 0 { // a file of the kernel's has no size, and may be read only once
		if _, err := file.ReadAt(start[:], 0); err == nil && string(start[:]) == zipMagic {
			if archive, err := readZip(io.NewSectionReader(file, 0, info.Size())); err == nil {
				return file, archive
			}
		}
	}
	file.Close()
	return nil, nil
}
