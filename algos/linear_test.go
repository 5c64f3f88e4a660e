package algos

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/internal/testkit"
)

// naiveLinear has the one-pass algorithms of the MVC-WP paper's comparison, and R.
func naiveLinear(name string, g testkit.Lists, key hash.Key) []uint64 {
	in, order := make([]bool, len(g)), make([]uint64, len(g))
	for u := range order {
		order[u] = uint64(u)
	}
	if name == "r" {
		slices.SortFunc(order, func(u, v uint64) int { return cmp.Compare(key.Draw(v), key.Draw(u)) })
	}
	size := sizeOf(g)
	for _, u := range order {
		open := slices.DeleteFunc(slices.Clone(g[u]), func(v uint64) bool { return in[v] })
		chance := map[string]float64{"r": 1, "mvc-l": 1 / float64(len(open)+1), "mpl": math.Pow(p0ErdosRenyi(size.meanDegree()), float64(len(open)))}
		for _, v := range open {
			switch {
			case in[u]:
			case name == "mvc-2":
				in[u], in[v] = true, true
			case name == "construct" && len(g[u]) > len(g[v]):
				in[u] = true
			case name == "construct" || key.Draw(u)>>32 < hash.Threshold(chance[name]):
				in[v] = true
			default:
				in[u] = true
			}
		}
	}
	return members(in)
}

func TestLinearAlgorithmsMatchNaiveOnes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ctx, lists, seed := testkit.AnyLimits(t), testkit.AnyGraph(t, 200), rapid.Uint64().Draw(t, "seed")
		for _, name := range []string{"mpl", "mvc-l", "mvc-2", "construct", "r"} {
			got := solve(t, ctx, lists.Narrow(), Options{Algorithm: name, Seed: seed, Prune: new(false), Minimal: new(false)})
			if want := naiveLinear(name, lists, hash.NewKey(seed)); !slices.Equal(got.vertices, want) {
				t.Fatalf("%s: %v, want %v", name, got.vertices, want)
			}
		}
	})
}

func TestP0FollowsItsDefinitions(t *testing.T) {
	for _, c := range []float64{0.1, 1, 2.1, math.E} {
		if w := lambertW(c); math.Abs(w*math.Exp(w)-c) > 1e-9 {
			t.Errorf("W(%v) = %v", c, w)
		}
	}
	if w := lambertW(100); math.Abs(w-3.38563) > 0.03 {
		t.Errorf("W(100) = %v by the series", w)
	}
	for mean, exponent := range map[float64]float64{1.369: 3, 1.111: 4, 1.9474: 2.5} {
		if got := inverseZ(mean); math.Abs(got-exponent) > 0.05 {
			t.Errorf("Z⁻¹(%v) = %v, want %v", mean, got, exponent)
		}
	}
	for _, c := range []float64{0, 1, 1.001, 2, 3, 1e3, 1e9} {
		for _, p0 := range []float64{p0ErdosRenyi(c), p0ScaleFree(c)} {
			if math.IsNaN(p0) || p0 < 0 || p0 > 1 {
				t.Errorf("p0 = %v at the mean degree %v", p0, c)
			}
		}
	}
}
