package source

import (
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func makeFiles(t *testing.T, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestList(t *testing.T) {
	makeFiles(t, map[string]string{
		"d/b": "1", "d/a/x": "2", "d/_k=1/y": "3", "d/_SUCCESS": "", "d/.b.crc": "", "d/_temporary/z": "", "d/~$a.xlsx": "",
		"many.zip": zipOf("z/2", "4", "z/1", "5", "top", "6", "_SUCCESS", ""), "one.zip": zipOf("a", "7"),
		"twice.zip": zipOf("a", "", "a", ""), "markers/_SUCCESS": "", "delta/_delta_log/0.json": "", "delta/a": "",
	})
	_ = os.Symlink("..", "d/a/up") // where that is allowed
	for names, want := range map[string]string{
		"d":                "d/_k=1/y=3 d/a/x=2 d/b=1",
		"d/_SUCCESS d/b":   "d/_SUCCESS= d/b=1",
		"many.zip one.zip": "many.zip/top=6 many.zip/z/1=5 many.zip/z/2=4 one.zip=7",
		"many.zip/z":       "many.zip/z/1=5 many.zip/z/2=4",
		"./many.zip/top":   "many.zip/top=6",
		"many.zip/t":       `many.zip: holds no file "t"`,
		"twice.zip":        `twice.zip: holds two files named "a"`,
		"markers":          "markers: holds no files, other than hidden ones and markers",
		"delta":            "delta: is a table of Delta Lake, whose files may hold rows that were deleted or replaced: export it, or name the files",
	} {
		l, err := List(strings.Fields(names), 1)
		if err != nil {
			if err.Error() != want {
				t.Errorf("%s: %v", names, err)
			}
			continue
		}
		var got []string
		for _, name := range l.Names {
			s, err := Open(t.Context(), name, Options{Listing: l})
			if err != nil {
				t.Fatal(err)
			}
			content, _ := io.ReadAll(s)
			s.Close()
			got = append(got, filepath.ToSlash(name)+"="+string(content))
		}
		if l.Close(); strings.Join(got, " ") != want {
			t.Errorf("%s: got %q", names, got)
		}
	}
}

func TestListDoesNotDependOnThreads(t *testing.T) {
	files := map[string]string{"bad/20/_delta_log/0.json": "", "bad/45/.hoodie/0": "", "d/30/many.zip": zipOf("a", "1", "b", "2")}
	var folders []string
	for i := 10; i < 50; i++ {
		folders = append(folders, fmt.Sprintf("d/%d", i))
		files[fmt.Sprintf("d/%d/rows", i)] = strings.Repeat("1", i)
		files[fmt.Sprintf("bad/%d/rows", i)] = "1"
	}
	makeFiles(t, files)
	describe := func(names []string, threads int) string {
		l, err := List(names, threads)
		if err != nil {
			return err.Error()
		}
		defer l.Close()
		return fmt.Sprint(l.Names, l.Size, l.found, slices.Sorted(maps.Keys(l.members)), len(l.archives))
	}
	for _, names := range [][]string{{"d"}, folders, append(folders, "-"), {"bad"}} {
		if got, want := describe(names, 4), describe(names, 1); got != want {
			t.Errorf("four threads list\n%s\nand one\n%s", got, want)
		}
	}
}

func TestWildcards(t *testing.T) {
	makeFiles(t, map[string]string{"a.csv": "", "b[1].csv": "", ".c.csv": "", "d/e.csv": ""})
	got := expandWildcards([]string{"*.csv", "b[1].*", "?/*", "none*", "-"})
	if want := "a.csv b[1].csv b[1].csv d/e.csv none* -"; filepath.ToSlash(strings.Join(got, " ")) != want {
		t.Errorf("got %q", got)
	}
}
