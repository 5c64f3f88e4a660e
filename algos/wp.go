package algos

import (
	"math"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/simd"
	"github.com/bigcover/bigcover/internal/work"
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
//
// Both messages of an edge are kept with its smaller end, so that they are one
// sequential stream; only the counts of warnings are used at random.
func warningPropagation[V engine.Vertex](r *run[V], p0 float64) error {
	w, err := startWarnings(r, p0)
	if err != nil {
		return err
	}
	rounds := 3
	if r.options.Iterations != nil {
		rounds = *r.options.Iterations
	}
	for range rounds {
		if err := w.round(); err != nil {
			return err
		}
	}
	cover := r.cover
	return r.inOrder(func(b *engine.Block[V]) (requests int) {
		for u := range cover.Zeros(b.First, b.End()) {
			if w.level(u) != levelNone {
				cover.Set(u)
				continue
			}
			setAll(cover, b.List(u))
			requests += len(b.List(u))
		}
		return requests
	})
}

// warnings is the state of MVC-WP.
type warnings[V engine.Vertex] struct {
	*run[V]
	tally[V]
	messages messages
}

// startWarnings draws the first messages.
func startWarnings[V engine.Vertex](r *run[V], p0 float64) (*warnings[V], error) {
	w := &warnings[V]{run: r, tally: newTally(r.state, r.degrees)}
	// Last, and so the first to go to disk.
	w.messages.bytes = work.State[byte](r.state, r.core.Edges/4+16, work.InOrder)
	if err := r.state.Err(); err != nil {
		return nil, err
	}
	sends := newOdds(func(degree uint64) float64 { return math.Pow(p0, float64(degree)-1) })
	err := r.scan(engine.Pass[V]{
		Phase: "first warnings", Wanted: r.cover.AnyClear,
		Prepare: func(b *engine.Block[V], notes *engine.Notes[V]) error { return w.draw(b, notes, sends) },
		Visit: func(_ *engine.Block[V], notes *engine.Notes[V]) error {
			w.record(&notes.Lists, notes.Bytes)
			return nil
		},
	})
	r.dropDegrees()
	return w, err
}

// laterNeighbours notes, for each vertex of the core, those of its neighbours in
// the core that have a larger number: the edges that are kept with it.
func (w *warnings[V]) laterNeighbours(b *engine.Block[V], notes *engine.Notes[V]) error {
	w.requests.Add(uint64(len(b.Neighbours)))
	return notes.KeepEdges(b, w.removed(), true)
}

// draw notes the first two messages of each edge, from one draw for both.
func (w *warnings[V]) draw(b *engine.Block[V], notes *engine.Notes[V], sends *odds) error {
	if err := w.laterNeighbours(b, notes); err != nil {
		return err
	}
	later := &notes.Lists
	if err := notes.GrowBytes(len(later.Neighbours) + 8); err != nil {
		return err
	}
	drawn := notes.Bytes
	// The look-ups come first and alone, so that many are in flight at once.
	simd.Gather(drawn, w.degrees.small, later.Neighbours)
	for u := b.First; u < b.End(); u++ {
		list := later.List(u)
		if len(list) == 0 {
			continue
		}
		key, own := w.key.Sub(u), sends.at(w.degrees.of(u))
		for i, v := range list {
			bits, other := key.Draw(uint64(v)), sends.table[drawn[i]]
			if bits>>32 < sends.table[saturated] && drawn[i] == saturated {
				other = sends.at(w.degrees.of(uint64(v)))
			}
			drawn[i] = byte((bits&math.MaxUint32-own)>>63 | (bits>>32-other)>>63<<1)
		}
		drawn = drawn[len(list):]
	}
	return nil
}
