package list

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/testkit"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

func TestASetterSetsEveryBitInTime(t *testing.T) {
	const n = 1<<26 + 12345
	ctx := testkit.Context(t, work.Config{})
	arena := work.From(ctx).Arena("a test")
	defer arena.Close()
	got, want := bitvec.New(arena, n, work.AtRandom), bitvec.New(arena, n, work.AtRandom)
	setter, random := newSetter[uint32](arena, got, stream.Size{Vertices: n}), rand.New(rand.NewPCG(1, 1))
	for first := uint64(0); first < n; first += 1 << 20 {
		end := min(first+1<<20, n)
		if setter.settle(end); !slices.Equal(got[:bitvec.Words(end)], want[:bitvec.Words(end)]) {
			t.Fatalf("a bit below %d is wrong", end)
		}
		list := make([]uint32, 50000)
		for i := range list {
			list[i] = uint32(first + 1 + random.Uint64N(n-first-1))
			want.Set(uint64(list[i]))
		}
		setter.setAbove(first, list)
	}
}
