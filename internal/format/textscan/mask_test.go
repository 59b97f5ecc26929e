package textscan

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/softheap/softheap/internal/kernel/cpupath"
)

func checkMasks(t *testing.T, text []byte, first byte, size uint8) {
	t.Helper()
	members := string([]byte{first, first + 0x31, first + 0x87}[:1+size%3])
	var want []uint32
	for i, c := range text {
		if strings.IndexByte(members, c) >= 0 {
			want = append(want, 1000+uint32(i))
		}
	}
	for path := range cpupath.Each() {
		if got := Positions(nil, NewSet(members).Mask([]uint64{7}, text), 1000); !slices.Equal(got, want) {
			t.Fatalf("%v, %q in %q: got %v, want %v", path, members, text, got, want)
		}
	}
}

func TestMasksOnEveryPath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for length := 0; length < 40_000; length += 1 + length/100*length/4 {
		for _, rarity := range []int{1, 2, 5, 12, 25, 80} {
			first, text := byte(r.Uint32()), make([]byte, length)
			for i := range text {
				if text[i] = first ^ 1<<r.IntN(8); r.IntN(rarity) == 0 {
					text[i] = first + []byte{0, 0, 0x31, 0x87}[r.IntN(4)]
				}
			}
			checkMasks(t, text, first, uint8(r.Uint32()))
		}
	}
}

func TestPositionsStayWithinTheirStorage(t *testing.T) {
	const untouched = 0xdeadbeef
	r := rand.New(rand.NewPCG(3, 4))
	for path := range cpupath.Each() {
		for range 300 {
			mask := make([]uint64, 1+r.IntN(20))
			for i := range mask {
				mask[i] = []uint64{0, 1, r.Uint64(), r.Uint64() >> r.IntN(64), 1<<64 - 1}[r.IntN(5)]
			}
			room := countBits(mask) + overrun
			storage := slices.Repeat([]uint32{untouched}, room+256)
			Positions(storage[:0:room], mask, 0)
			if slices.ContainsFunc(storage[room:], func(x uint32) bool { return x != untouched }) {
				t.Fatalf("%v stored beyond %d entries for %x", path, room, mask)
			}
		}
	}
}

func FuzzMasks(f *testing.F) {
	f.Add([]byte(strings.Repeat("a,\x00b", 40)), byte(0), uint8(2))
	f.Fuzz(checkMasks)
}

func countBits(mask []uint64) (n int) {
	for _, w := range mask {
		n += bits.OnesCount64(w)
	}
	return n
}
