package source

import (
	"bufio"
	"bytes"
	"compress/flate"
	"fmt"
	"io"
	"math/rand/v2"
	"testing"

	libraryflate "github.com/klauspost/compress/flate"

	"github.com/softheap/softheap/internal/kernel/cpupath"
)

// inflate also returns what is left of the input.
func inflate(t *testing.T, stored []byte, buffer int) (content, rest []byte, err error) {
	if !cpupath.HasVectors() {
		t.Skip("the library inflates")
	}
	var f inflater
	r := bufio.NewReaderSize(bytes.NewReader(stored), buffer)
	f.reset(r)
	content, err = io.ReadAll(&f)
	rest, _ = io.ReadAll(r)
	return content, rest, err
}

// deflated returns bytes with rare literals and matches of every length and
// distance, and their compressed form.
func deflated(n, level int) (content, stored []byte) {
	random := rand.New(rand.NewPCG(uint64(n), 1))
	for content = []byte{0}; len(content) < n; {
		distance, literal := 1+random.IntN(min(len(content), 1<<random.IntN(16))), random.IntN(2) == 0
		for range 1 + random.IntN(1<<random.IntN(10)) {
			if content = append(content, content[len(content)-distance]); literal {
				content[len(content)-1] = byte(8 * random.ExpFloat64())
			}
		}
	}
	var b bytes.Buffer
	w, _ := flate.NewWriter(&b, level)
	_, _ = w.Write(content[:n/2])
	w.Flush()
	_, _ = w.Write(content[n/2:])
	w.Close()
	return content, b.Bytes()
}

func TestInflate(t *testing.T) {
	for _, n := range []int{1, 40, 3000, 400_000} {
		for _, level := range []int{flate.HuffmanOnly, 0, 1, 6} {
			want, stored := deflated(n, level)
			for _, buffer := range []int{16, 100, 64 << 10} {
				if got, rest, err := inflate(t, append(stored, "trailer"...), buffer); !bytes.Equal(got, want) || string(rest) != "trailer" || err != nil {
					t.Errorf("%d bytes at level %d, read by %d: wrong, or %.20q left, or %v", n, level, buffer, rest, err)
				}
			}
		}
	}
}

// sameAsLibrary allows for incomplete codes, which the library refuses even unused.
func sameAsLibrary(t *testing.T, stored []byte) {
	got, _, err := inflate(t, stored, 4096)
	want, wantErr := io.ReadAll(flate.NewReader(bytes.NewReader(stored)))
	if wantErr == nil && (err != nil || !bytes.Equal(got, want)) || err == nil && !bytes.HasPrefix(got, want) {
		t.Fatalf("%x: %v, and the library says %v", stored, err, wantErr)
	}
}

func TestInflateOnDamage(t *testing.T) {
	_, stored := deflated(3000, 6)
	for bit := 0; bit < 8*len(stored); bit += 3 {
		damaged := bytes.Clone(stored)
		damaged[bit/8] ^= 1 << (bit % 8)
		sameAsLibrary(t, damaged)
	}
}

func FuzzInflate(f *testing.F) {
	_, stored := deflated(1000, 6)
	f.Add(stored)
	f.Fuzz(sameAsLibrary)
}

// BenchmarkInflate unpacks rows like those of a request log.
func BenchmarkInflate(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	var stored bytes.Buffer
	w, _ := flate.NewWriter(&stored, flate.DefaultCompression)
	size := 0
	for i := range 100_000 {
		n, _ := fmt.Fprintf(w, "2025-03-01T10:%02d:%02d.%03dZ,web-%d,/api/v1/item%d,200,%.3f,%d\n",
			i/6000, i/100%60, i%100*10, random.IntN(20), random.IntN(100), 30*random.ExpFloat64(), random.IntN(100_000))
		size += n
	}
	w.Close()
	run := func(name string, open func(*bufio.Reader) io.Reader) {
		b.Run("impl="+name, func(b *testing.B) {
			b.SetBytes(int64(size))
			for b.Loop() {
				n, err := io.Copy(io.Discard, open(bufio.NewReaderSize(bytes.NewReader(stored.Bytes()), packedSize)))
				if n != int64(size) || err != nil {
					b.Fatal(n, err)
				}
			}
		})
	}
	run("klauspost", func(r *bufio.Reader) io.Reader { return libraryflate.NewReader(r) })
	if cpupath.HasVectors() {
		var f inflater
		run("softheap", func(r *bufio.Reader) io.Reader {
			f.reset(r)
			return &f
		})
	}
}
