package storage

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/softheap/softheap/internal/source"
)

// Match returns the files that patterns stand for, with folders replaced by their
// files. Local names become absolute, since a worker starts in another folder.
func Match(ctx context.Context, patterns []string) ([]File, error) {
	var files []File
	for _, pattern := range patterns {
		match := matchLocal
		if IsObject(pattern) {
			match = matchObjects
		}
		found, err := match(ctx, pattern)
		if err == nil && len(found) == 0 {
			err = errors.New("matches no file")
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", pattern, err)
		}
		files = append(files, found...)
	}
	return files, nil
}

func matchLocal(_ context.Context, pattern string) ([]File, error) {
	names, err := glob(pattern)
	if err != nil {
		return nil, err
	}
	for i, name := range names {
		if info, err := os.Stat(name); err == nil && !info.IsDir() && !info.Mode().IsRegular() {
			return nil, errors.New("is a pipe or a device, which workers cannot read")
		}
		names[i], err = filepath.Abs(name)
		if err != nil {
			return nil, err
		}
	}
	listing, err := source.List(names, 1)
	if err != nil {
		return nil, err
	}
	defer listing.Close()
	var files []File
	for _, name := range listing.Names {
		file := File{Name: name, InFolder: listing.Found(name)}
		if info, err := os.Stat(name); err == nil { // else it lies in an archive, or Open will say what is wrong
			file.Size = info.Size()
		}
		files = append(files, file)
	}
	return files, nil
}

func glob(pattern string) ([]string, error) {
	if _, err := os.Stat(pattern); err == nil {
		return []string{pattern}, nil // a name, which may hold brackets
	}
	names, err := filepath.Glob(pattern)
	if strings.HasPrefix(filepath.Base(pattern), "*") { // as in a shell
		names = slices.DeleteFunc(names, func(name string) bool { return strings.HasPrefix(filepath.Base(name), ".") })
	}
	return names, err
}

const wildcards = `*?[{\`

// starsBeforeText finds the stars of "logs/**.csv", which in Beam match any depth.
var starsBeforeText = regexp.MustCompile(`\*\*([^/])`)

func matchObjects(ctx context.Context, pattern string) ([]File, error) {
	at, err := locate(pattern)
	if err != nil {
		return nil, err
	}
	key := strings.TrimSuffix(at.key, "/")
	if key != "" && key == at.key {
		object, err := at.service.Stat(ctx, at.bucket, key)
		if err == nil {
			return []File{at.named(object)}, nil
		}
		// With wildcards it is hardly a name, and some servers refuse to look for one.
		if !errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(key, wildcards) {
			return nil, err
		}
	}

	prefix, keys := "", starsBeforeText.ReplaceAllString(key, "**/*$1")
	if first := strings.IndexAny(key, wildcards); first >= 0 {
		prefix = key[:first]
	} else if key != "" {
		prefix = key + "/"
	}
	if !doublestar.ValidatePattern(keys) {
		return nil, doublestar.ErrBadPattern
	}
	objects, err := at.service.List(ctx, at.bucket, prefix)
	if err != nil {
		return nil, err
	}
	// The first file decides the columns, so the order is that of local folders.
	slices.SortFunc(objects, func(a, b File) int { return slices.Compare(strings.Split(a.Name, "/"), strings.Split(b.Name, "/")) })
	var files []File
	for _, object := range objects {
		object.InFolder = !doublestar.MatchUnvalidated(keys, object.Name)
		if object.InFolder && keys != "" && !doublestar.MatchUnvalidated(keys+"/**", object.Name) {
			continue
		}
		isData, err := isData(object.Name[strings.LastIndex(prefix, "/")+1:], keys)
		if err != nil {
			return nil, err
		}
		if isData {
			files = append(files, at.named(object))
		}
	}
	return files, nil
}

// isData applies the rules for a local folder to the part of a key that was not typed in full.
func isData(path, pattern string) (bool, error) {
	if path == "" || strings.HasSuffix(path, "/") {
		return false, nil // what some tools leave to stand for a folder
	}
	for name := range strings.SplitSeq(path, "/") {
		if err := source.CheckSubfolder(name); err != nil {
			return false, err
		}
		if source.IsAside(name) && !isAskedFor(name, pattern) {
			return false, nil
		}
	}
	return true, nil
}

// isAskedFor reports whether a part of the pattern spells out the start of a name, as _part* does.
func isAskedFor(name, pattern string) bool {
	return slices.ContainsFunc(strings.Split(pattern, "/"), func(part string) bool {
		return part != "" && part[0] == name[0] && doublestar.MatchUnvalidated(part, name)
	})
}
