package summaryfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
)

type file struct {
	header Header
	groups []Group
}

var sample = file{
	Header{Eps: 0.01, By: []string{"host", "path"}, Columns: []Column{{Name: "time", Unit: "ms", Float: true, Implied: true}, {Name: "size", Uncounted: 300}}, Groups: 2},
	[]Group{
		{[]string{"a", ""}, []Series{{1, 2, []byte("one")}, {0, 0, []byte("two")}}},
		{[]string{"b", "/\x00é"}, []Series{{1 << 40, 0, bytes.Repeat([]byte("x"), 200)}, {0, 0, []byte("y")}}},
	},
}

const mostHeld = 1 << 10

func encode(t testing.TB, files ...file) []byte {
	var out bytes.Buffer
	for _, f := range files {
		w, err := NewWriter(&out, f.header)
		w.MostHeld = mostHeld
		for _, g := range f.groups {
			w.StartGroup(g.Key)
			for _, s := range g.Series {
				err = errors.Join(err, w.Add(s))
			}
			err = errors.Join(err, w.EndGroup())
		}
		w.Close()
		if err != nil {
			t.Fatal(err)
		}
	}
	return out.Bytes()
}

func decode(data []byte) (files []file, err error) {
	r := NewReader(bytes.NewReader(data), 1<<20)
	for {
		var f file
		if f.header, err = r.Header(); errors.Is(err, io.EOF) {
			return files, nil
		} else if err != nil {
			return nil, err
		}
		for range f.header.Groups {
			g, err := r.Group()
			if err != nil {
				return nil, err
			}
			for i := range g.Series {
				g.Series[i].Summary = slices.Clone(g.Series[i].Summary)
			}
			f.groups = append(f.groups, g)
		}
		files = append(files, f)
	}
}

func TestFilesEndToEndReadBack(t *testing.T) {
	if got, err := decode(encode(t, sample, sample)); err != nil || !reflect.DeepEqual(got, []file{sample, sample}) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestRecordsTooLongToHoldReadBack(t *testing.T) {
	wide := file{header: Header{Eps: 0.1, Columns: make([]Column, 6), Groups: 3}}
	for _, size := range []int{mostHeld, 9, mostHeld / 3} {
		var g Group
		for i := range wide.header.Columns {
			g.Series = append(g.Series, Series{Summary: bytes.Repeat([]byte{byte(size + i)}, size)})
		}
		wide.groups = append(wide.groups, g)
	}
	if got, err := decode(encode(t, wide)); err != nil || !reflect.DeepEqual(got, []file{wide}) {
		t.Errorf("they differ, with the error %v", err)
	}
}

func TestEveryCutAndEveryFlippedBitIsAnError(t *testing.T) {
	data := encode(t, sample)
	for i := range data {
		if _, err := decode(data[:i]); i > 0 && !errors.Is(err, ErrCutOff) {
			t.Errorf("cut at %d: %v", i, err)
		}
		for bit := range 8 {
			data[i] ^= 1 << bit
			if _, err := decode(data); err == nil {
				t.Errorf("bit %d of byte %d went unnoticed", bit, i)
			}
			data[i] ^= 1 << bit
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	noEps := sample
	noEps.header.Eps = 0
	for want, data := range map[string][]byte{
		"format 7":   []byte(Magic + "\x07\x00"),
		"other data": append(encode(t, sample), "1,2\n"...),
		"too large":  binary.AppendUvarint([]byte(Magic+"\x01\x00"), 1<<40),
		"malformed":  encode(t, noEps),
	} {
		if _, err := decode(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// FuzzRecords seals its records itself, or the checksums would stop nearly all.
func FuzzRecords(f *testing.F) {
	f.Add([]byte("\x00\x00\x00\x00\x00\x00\xe0\x3f\x01\x01k\x01\x01v\x02msf\x01"), []byte("\x01a\x00\x00\x01s"), []byte{})
	f.Add([]byte{}, []byte{}, encode(f, sample))
	f.Fuzz(func(t *testing.T, header, group, raw []byte) {
		sealed := bytes.NewBufferString(Magic + "\x01\x00")
		w := Writer{w: sealed}
		for _, record := range [][]byte{header, group} {
			if w.record = slices.Clone(record); w.seal() != nil {
				t.Fatal("cannot write to memory")
			}
		}
		for _, data := range [][]byte{sealed.Bytes(), raw} {
			files, err := decode(data)
			if err != nil {
				continue
			}
			if again, err := decode(encode(t, files...)); err != nil || !reflect.DeepEqual(again, files) {
				t.Errorf("read %+v, but after writing it %+v, %v", files, again, err)
			}
		}
	})
}
