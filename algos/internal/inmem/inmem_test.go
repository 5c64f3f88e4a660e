package inmem

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/internal/testkit"
	"github.com/bigcover/bigcover/internal/work"
)

func graphOf(lists testkit.Lists) Graph {
	g := Graph{Offsets: []int32{0}}
	for _, list := range lists {
		for _, v := range list {
			g.Neighbours = append(g.Neighbours, int32(v))
		}
		g.Offsets = append(g.Offsets, int32(len(g.Neighbours)))
	}
	return g
}

// largest returns the size of a largest independent set, by brute force.
func largest(g Graph) int {
	lists := make(testkit.Lists, g.Len())
	for u := range g.Len() {
		for _, v := range g.List(u) {
			lists[u] = append(lists[u], uint64(v))
		}
	}
	return len(lists) - int(lists.Optimum())
}

func checkIndependent(t *testing.T, g Graph, set []bool) {
	t.Helper()
	for u := range g.Len() {
		for _, v := range g.List(u) {
			if set[u] && set[v] {
				t.Fatalf("%v has both ends of %d-%d of %v", set, u, v, g)
			}
		}
	}
}

// eachGraph visits seeded graphs of up to 24 vertices, some with twins planted.
func eachGraph(t *testing.T, graphs uint64, visit func(ctx context.Context, arena *work.Arena, g Graph)) {
	ctx := testkit.Context(t, work.Config{Workers: 1})
	arena := work.From(ctx).Arena("a test")
	for seed := range graphs {
		random := rand.New(rand.NewPCG(seed, 1))
		n := 3 + random.IntN(20)
		edges := testkit.Random(n, random.IntN(4*n), seed).Edges()
		if seed%3 == 0 {
			for _, v := range random.Perm(n)[:3] {
				edges = append(edges, [2]uint64{uint64(v), uint64(n)}, [2]uint64{uint64(v), uint64(n + 1)})
			}
			n += 2
		}
		visit(ctx, arena, graphOf(testkit.FromEdges(n, edges)))
		arena.Close()
	}
}

func TestEachRuleKeepsTheOptimum(t *testing.T) {
	everywhere := func(rule func(*reducer, int32) bool) func(context.Context, *work.Arena, *reducer) error {
		return func(_ context.Context, _ *work.Arena, r *reducer) error {
			for v := range int32(len(r.removed)) {
				_ = !r.removed[v] && rule(r, v)
			}
			return nil
		}
	}
	for name, rule := range map[string]func(context.Context, *work.Arena, *reducer) error{
		"degrees up to two":     func(_ context.Context, _ *work.Arena, r *reducer) error { r.reduceLow(); return nil },
		"simplicial, funnel":    everywhere((*reducer).funnel),
		"twin":                  everywhere((*reducer).twin),
		"dominated, unconfined": everywhere((*reducer).unconfined),
		"matching": func(ctx context.Context, a *work.Arena, r *reducer) error {
			_, err := r.reduceByMatching(ctx, a, 1<<40)
			return err
		},
		"all": func(ctx context.Context, a *work.Arena, r *reducer) error { return r.reduce(ctx, a, 1<<40) },
	} {
		t.Run(name, func(t *testing.T) {
			applied := 0
			eachGraph(t, 3000, func(ctx context.Context, arena *work.Arena, g Graph) {
				r, err := newReducer(arena, g)
				testkit.Must(t, err)
				testkit.Must(t, rule(ctx, arena, r))
				kernel, vertices, _, err := r.kernel(arena)
				testkit.Must(t, err)
				if applied += min(int(g.Len()-kernel.Len()), 1); r.gain+largest(kernel) != largest(g) || r.halfIntegral && 2*largest(kernel) > len(vertices) {
					t.Fatalf("%v has %d, but became %v with a gain of %d", g, largest(g), kernel, r.gain)
				}
				set := make([]bool, kernel.Len())
				solveExactly(ctx, kernel, 0, kernel.Len(), set, 1<<40)
				for i, v := range vertices {
					r.independent[v] = set[i]
				}
				r.lift(0)
				if checkIndependent(t, g, r.independent); count(r.independent) != largest(g) {
					t.Fatalf("%v lifts to %v", g, r.independent)
				}
			})
			if applied < 500 {
				t.Errorf("the rule applied to only %d graphs", applied)
			}
		})
	}
}

func TestPeelingAndMergingKeepASetIndependent(t *testing.T) {
	eachGraph(t, 2000, func(ctx context.Context, arena *work.Arena, g Graph) {
		r, err := newReducer(arena, g)
		testkit.Must(t, err)
		_, vertices, _, err := r.kernel(arena)
		testkit.Must(t, err)
		r.peel(ctx, vertices, 1<<40)
		checkIndependent(t, g, r.independent)
		greedy := make([]bool, g.Len())
		g.fill(greedy)
		least := max(count(greedy), count(r.independent))
		g.merge(greedy, r.independent, make([]int32, g.Len()))
		if checkIndependent(t, g, greedy); count(greedy) < least {
			t.Fatalf("merging on %v gave %d, less than %d", g, count(greedy), least)
		}
	})
}

func TestCliquesBoundTheOptimum(t *testing.T) {
	eachGraph(t, 2000, func(_ context.Context, arena *work.Arena, g Graph) {
		p, random, before := newPartition(arena, g), rand.New(rand.NewPCG(1, 1)), g.Len()
		for range 4 {
			cliques := p.improve(0, g.Len(), random)
			if int(cliques) < largest(g) || cliques > before {
				t.Fatalf("%v: %d cliques after %d, for the optimum %d", g, cliques, before, largest(g))
			}
			before = cliques
		}
	})
}

func TestAnnealingFindsTheOptimumOfSmallGraphs(t *testing.T) {
	missed := 0
	eachGraph(t, 500, func(ctx context.Context, arena *work.Arena, g Graph) {
		a := newAnnealer(arena, g)
		a.run(ctx, make([]bool, g.Len()), []component{{end: g.Len()}}, hash.NewKey(1), 1<<17)
		if checkIndependent(t, g, a.best); count(a.best) < largest(g) {
			missed++
		}
	})
	if missed > 5 {
		t.Errorf("missed %d of 500", missed)
	}
}

func TestBranchingOutOfWorkProvesNothing(t *testing.T) {
	g := graphOf(testkit.Random(200, 1000, 1))
	set := make([]bool, g.Len())
	if solveExactly(context.Background(), g, 0, g.Len(), set, 10000) || !slices.Contains(set, true) {
		t.Error("claimed a proof, or found nothing")
	}
	checkIndependent(t, g, set)
}

func TestSolveKeepsToItsStatedMemory(t *testing.T) {
	for _, g := range []Graph{graphOf(testkit.Random(100000, 250000, 1)), graphOf(testkit.Random(3000, 600000, 1))} {
		ctx := testkit.Context(t, work.Config{})
		squeezed := testkit.Squeeze(ctx, int64(int(g.Len())*BytesPerVertex+len(g.Neighbours)*BytesPerArc+4096))
		set := make([]bool, g.Len())
		_, err := Solve(ctx, g, set, Options{Effort: 10, Work: 1 << 20})
		testkit.Must(t, err)
		checkIndependent(t, g, set)
		squeezed.Close()
	}
}
