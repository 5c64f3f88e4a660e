package engine_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/pair"
	"github.com/bigcover/bigcover/internal/testkit"
	"github.com/bigcover/bigcover/internal/work"
)

func TestSourcesConform(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ctx, lists := testkit.AnyLimits(t), testkit.AnyGraph(t, 80)
		n, source := uint64(len(lists)), engine.PartsOf(lists.Narrow()).Narrow
		testkit.Conform(t, ctx, lists.Narrow(), lists)
		testkit.Conform(t, ctx, lists.Wide(), lists)

		narrowed, err := engine.SourceOf[uint32](lists.Wide())
		testkit.Must(t, err)
		testkit.Conform(t, ctx, engine.NewGraph(narrowed), lists)

		removed := make(engine.Bits, engine.Words(n))
		var kept, lacking [][2]uint64
		for u := range n {
			if u%3 == 1 {
				removed.Set(u)
			}
			for v := range u {
				if !slices.Contains(lists[u], v) {
					lacking = append(lacking, [2]uint64{u, v})
				} else if u%3 != 1 && v%3 != 1 {
					kept = append(kept, [2]uint64{u, v})
				}
			}
		}
		testkit.Conform(t, ctx, engine.NewGraph(engine.Without(source, removed)), testkit.FromEdges(int(n), kept))
		testkit.Conform(t, ctx, engine.NewGraph(engine.Complement(source, uint64(len(lists.Edges())))), testkit.FromEdges(int(n), lacking))

		arena := work.From(ctx).Arena("a test")
		defer arena.Close()
		residue, err := pair.Scratch(arena, n, true, func(w *pair.Writer[uint32]) error {
			_, err := w.Copy(ctx, source)
			return err
		})
		testkit.Must(t, err)
		testkit.Conform(t, ctx, engine.NewGraph[uint32](residue), lists)
		defer testkit.Squeeze(ctx, work.ScanMemory).Close() // look-ups then read instead of mapping
		testkit.Conform(t, ctx, engine.NewGraph[uint32](residue), lists)
	})
}

func TestBitsAgreeWithBooleans(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ctx := testkit.AnyLimits(t)
		want := rapid.SliceOfN(rapid.Bool(), 1, 300).Draw(t, "bits")
		n := uint64(len(want))
		first := rapid.Uint64Range(0, n).Draw(t, "first")
		end := rapid.Uint64Range(first, n).Draw(t, "end")
		bits, marks := make(engine.Bits, engine.Words(n)), make(engine.Bits, engine.Words(n-first))
		var ones, zeros []uint64
		for v := range n {
			switch inside := first <= v && v < end; {
			case want[v] && inside:
				marks.Set(v - first)
				ones = append(ones, v)
			case want[v]:
				bits.Set(v)
			case inside:
				zeros = append(zeros, v)
			}
		}
		bits.Merge(first, marks)
		if !slices.Equal(slices.Collect(bits.Ones(first, end)), ones) || !slices.Equal(slices.Collect(bits.Zeros(first, end)), zeros) ||
			bits.AnySet(first, end) != (len(ones) > 0) || bits.AnyClear(first, end) != (len(zeros) > 0) {
			t.Fatalf("wrong about %v", bits)
		}
		ranks, count, err := engine.NewRanks(ctx, work.From(ctx).Arena("a test"), bits)
		testkit.Must(t, err)
		testkit.Must(t, bits.Invert(ctx, n))
		if inverse, _ := bits.Count(ctx); count+inverse != n || ranks.Of(n-1)+uint64(len(slices.Collect(bits.Ones(0, n-1)))) != n-1 {
			t.Fatalf("wrong counts of %v", bits)
		}
	})
}

func TestASetterSetsEveryBitInTime(t *testing.T) {
	const n = 1<<26 + 12345
	ctx := testkit.Context(t, work.Config{})
	arena := work.From(ctx).Arena("a test")
	defer arena.Close()
	got, want := engine.NewBits(arena, n, work.AtRandom), engine.NewBits(arena, n, work.AtRandom)
	setter, random := engine.NewSetter[uint32](arena, got, n), rand.New(rand.NewPCG(1, 1))
	for first := uint64(0); first < n; first += 1 << 20 {
		end := min(first+1<<20, n)
		if setter.Settle(end); !slices.Equal(got[:engine.Words(end)], want[:engine.Words(end)]) {
			t.Fatalf("a bit below %d is wrong", end)
		}
		list := make([]uint32, 50000)
		for i := range list {
			list[i] = uint32(first + 1 + random.Uint64N(n-first-1))
			want.Set(uint64(list[i]))
		}
		setter.SetAbove(first, list)
	}
}

func TestCountClearMatchesANaiveCount(t *testing.T) {
	set := make(engine.Bits, 1<<19)
	rapid.Check(t, func(t *rapid.T) {
		ctx, lists := testkit.AnyLimits(t), testkit.Random(200, rapid.IntRange(0, 9000).Draw(t, "edges"), rapid.Uint64().Draw(t, "seed"))
		set, skip := set[:rapid.SampledFrom([]int{4, len(set)}).Draw(t, "words")], engine.Bits(rapid.SliceOfN(rapid.Uint64(), 4, 4).Draw(t, "wanted"))
		for i := range skip {
			set[i], skip[i] = ^rapid.Uint64().Draw(t, "clear"), ^skip[i]
		}
		enough := rapid.SampledFrom([]uint64{1, 2, engine.All}).Draw(t, "enough")
		testkit.Must(t, engine.Pass[uint32]{Prepare: func(b *engine.Block[uint32], notes *engine.Notes[uint32]) error {
			_, err := notes.CountClear(b, set, skip, enough)
			for u := range skip.Zeros(b.First, b.End()) {
				if want := len(slices.DeleteFunc(slices.Clone(lists[u]), set.Has)); min(notes.Degrees[u-b.First], enough) != min(uint64(want), enough) {
					return fmt.Errorf("vertex %d has the count %d, want %d", u, notes.Degrees[u-b.First], want)
				}
			}
			return err
		}}.Run(ctx, engine.PartsOf(lists.Narrow()).Narrow))
	})
}
