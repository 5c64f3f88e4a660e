package algos

import (
	"math"

	"github.com/bigcover/bigcover/internal/engine"
)

// The three are MVC-WP of Xu, Sun, Koenig and Kumar (2018), with p0 from the
// Erdős-Rényi model, from the scale-free model, and 1.

func wpErdosRenyi[V engine.Vertex](r *run[V]) error {
	return warningPropagation(r, p0ErdosRenyi(r.core.meanDegree()))
}

func wpScaleFree[V engine.Vertex](r *run[V]) error {
	return warningPropagation(r, p0ScaleFree(r.core.meanDegree()))
}

func wpOne[V engine.Vertex](r *run[V]) error { return warningPropagation(r, 1) }

// warningPropagation is the paper's Algorithm 1. A message of 1 from u to v warns
// v that u means to stay outside the cover. It starts as 1 with the chance
// p0^(degree of u - 1), and in each round becomes 1 exactly if no other neighbour
// warns u. In the end a vertex that no one warns stays outside, unless a
// neighbour has done so first.
func warningPropagation[V engine.Vertex](r *run[V], p0 float64) error {
	rounds := 3
	if r.options.Iterations != nil {
		rounds = *r.options.Iterations
	}
	w, err := propagate(r, p0, rounds)
	if err != nil {
		return err
	}
	cover, warned := r.cover, w.counters.once
	return r.inOrder(func(b *engine.Block[V]) (requests int) {
		for u := range cover.Zeros(b.First, b.End()) {
			if warned.Has(u) {
				cover.Set(u)
				continue
			}
			setAll(cover, b.List(u))
			requests += len(b.List(u))
		}
		return requests
	})
}

// propagate draws the messages and makes the rounds. The paper leaves the order
// within a round open. Where most messages start as 0 the covers are a little
// smaller with the inward ones first, and otherwise with the outward ones first.
func propagate[V engine.Vertex](r *run[V], p0 float64, rounds int) (*warnings[V], error) {
	w, err := newWarnings(r)
	inwardFirst := p0 < 0.5
	if err == nil {
		err = w.start(newOdds(func(degree uint64) float64 { return math.Pow(p0, float64(degree)-1) }), !inwardFirst && rounds > 0)
	}
	for ; rounds > 0 && err == nil; rounds-- {
		err = w.updateInward(inwardFirst || rounds > 1)
	}
	return w, err
}
