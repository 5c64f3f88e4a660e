package algos

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/internal/testkit"
	"github.com/bigcover/bigcover/internal/work"
)

// naiveWP is Algorithm 1 of the paper, with a table of messages and full counters.
type naiveWP struct {
	g        testkit.Lists
	messages map[[2]uint64]int
	counters []int
}

func newNaiveWP(g testkit.Lists, p0 float64, key hash.Key) *naiveWP {
	w := &naiveWP{g: g, messages: map[[2]uint64]int{}, counters: make([]int, len(g))}
	for _, e := range g.Edges() {
		draw := key.Sub(e[0]).Draw(e[1])
		for side, bits := range []uint64{draw & math.MaxUint32, draw >> 32} {
			w.set(e[side], e[1-side], bits < hash.Threshold(math.Pow(p0, float64(len(g[e[side]])-1))))
		}
	}
	return w
}

func (w *naiveWP) set(from, to uint64, warns bool) {
	w.counters[to] -= w.messages[[2]uint64{from, to}]
	if w.messages[[2]uint64{from, to}] = 0; warns {
		w.messages[[2]uint64{from, to}] = 1
		w.counters[to]++
	}
}

func (w *naiveWP) round(inwardFirst bool) {
	for _, inward := range []bool{inwardFirst, !inwardFirst} {
		for _, e := range w.g.Edges() {
			from, to := e[0], e[1]
			if inward {
				from, to = to, from
			}
			w.set(from, to, w.counters[from]-w.messages[[2]uint64{to, from}] == 0)
		}
	}
}

func (w *naiveWP) cover() []uint64 {
	in := make([]bool, len(w.g))
	for u, list := range w.g {
		if in[u] = in[u] || w.counters[u] > 0; !in[u] {
			for _, v := range list {
				in[v] = true
			}
		}
	}
	return members(in)
}

// streamedWP returns the state after pruning and some rounds, which lasts for the test case.
func streamedWP(t *rapid.T, lists testkit.Lists, p0 float64, rounds int, seed uint64) *warnings[uint32] {
	ctx := testkit.AnyLimits(t)
	cover, err := engine.NewSet(ctx, "the cover", uint64(len(lists)), work.AtRandom)
	testkit.Must(t, err)
	r := newRun(ctx, engine.PartsOf(lists.Narrow()).Narrow, Options{Seed: seed}, &Result{Cover: cover})
	t.Cleanup(cover.Close)
	t.Cleanup(r.state.Close)
	a, _ := lookUp("wp-er")
	testkit.Must(t, r.before(a))
	w, err := propagate(r, p0, rounds)
	testkit.Must(t, err)
	return w
}

func TestMessagesAndCountersMatchAlgorithm1AfterEveryRound(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lists, seed := testkit.AnyGraph(t, 150), rapid.Uint64().Draw(t, "seed")
		if rapid.IntRange(0, 19).Draw(t, "hubs") == 7 { // degrees past a byte, and lists past a word
			lists = testkit.Random(300, 90000, seed)
		}
		p0 := rapid.SampledFrom([]float64{0, 0.3, 0.6, 0.9, 0.999, 1}).Draw(t, "p0")
		_, core := naiveCore(lists)
		naive := newNaiveWP(core, p0, hash.NewKey(seed))
		for rounds := range 5 {
			w := streamedWP(t, lists, p0, rounds, seed)
			// An edge whose larger end is pruned has a place too.
			for i, e := range slices.DeleteFunc(lists.Edges(), func(e [2]uint64) bool { return w.cover.Has(e[0]) }) {
				got := [2]int{int(w.messages.load(outward, uint64(i)) & 1), int(w.messages.load(inward, uint64(i)) & 1)}
				if want := [2]int{naive.messages[e], naive.messages[[2]uint64{e[1], e[0]}]}; got != want && (!w.cover.Has(e[1]) || got[inward] != 0) {
					t.Fatalf("after %d rounds the edge %v has the messages %v, want %v", rounds, e, got, want)
				}
			}
			for u, want := range naive.counters {
				if got := w.counters.once.Bit(uint64(u)) + w.counters.twice.Bit(uint64(u)); got != uint64(min(want, 2)) && !w.cover.Has(uint64(u)) {
					t.Fatalf("after %d rounds vertex %d has the counter %d, want %d up to two", rounds, u, got, want)
				}
			}
			naive.round(p0 < 0.5)
		}
	})
}

func TestWarningPropagationGivesTheNaiveCover(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lists, seed, rounds := testkit.AnyGraph(t, 150), rapid.Uint64().Draw(t, "seed"), rapid.IntRange(0, 4).Draw(t, "rounds")
		size := sizeOf(lists)
		for name, p0 := range map[string]float64{"wp-er": p0ErdosRenyi(size.meanDegree()), "wp-sf": p0ScaleFree(size.meanDegree()), "wp-1": 1} {
			naive := newNaiveWP(lists, p0, hash.NewKey(seed))
			for range rounds {
				naive.round(p0 < 0.5)
			}
			got := solve(t, testkit.AnyLimits(t), lists.Wide(), Options{Algorithm: name, Seed: seed, Iterations: &rounds, Prune: new(false)})
			if want := naiveMinimal(lists, naive.cover()); !slices.Equal(got.vertices, want) {
				t.Fatalf("%s: %v, want %v", name, got.vertices, want)
			}
		}
	})
}
