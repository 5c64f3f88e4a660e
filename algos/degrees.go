package algos

import (
	"cmp"
	"sync/atomic"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/work"
)

// saturated is the byte of a vertex whose count is in the table of large ones.
const saturated = 255

// counts is a number for each vertex in little more than a byte.
type counts[V engine.Vertex] struct {
	small []uint8
	// large has the counts of the hubs, in the order that hubs gives them.
	large []V
	hubs  engine.Ranks
}

func (c *counts[V]) of(v uint64) uint64 {
	if small := c.small[v]; small < saturated {
		return uint64(small)
	}
	return uint64(c.large[c.hubs.Of(v)])
}

// degrees is the degree of every vertex in the core. Its hubs outlast its arena.
type degrees[V engine.Vertex] struct {
	counts[V]
	arena *work.Arena
}

func (r *run[V]) dropDegrees() {
	if r.degrees != nil {
		r.degrees.arena.Close()
		r.degrees = nil
	}
}

// measure finds the size of the core in one pass, and what else of it the algorithm
// needs. Closed holds the cover, and any other vertices that are not in the core.
func (r *run[V]) measure(a *algorithm, closed engine.Bits) (err error) {
	var d *degrees[V]
	var hubs engine.Bits
	temporary := r.job.Arena("the degrees")
	defer temporary.Close()
	if a.is(improves) {
		if r.members = engine.NewBits(r.state, r.n, work.InOrder); r.state.Err() != nil {
			return r.state.Err()
		}
	}
	if a.is(needsDegrees) {
		d = &degrees[V]{arena: r.job.Arena("the degrees")}
		r.degrees = d
		d.small = work.State[uint8](d.arena, r.n, work.AtRandom)
		d.large = work.State[V](d.arena, min(r.n, r.source.Size().Arcs/saturated), work.InOrder)[:0]
		hubs = engine.NewBits(temporary, r.n, work.InOrder)
		if err := cmp.Or(d.arena.Err(), temporary.Err()); err != nil {
			return err
		}
	}
	var vertices, arcs atomic.Uint64
	pass := engine.Pass[V]{Phase: "degrees", Wanted: closed.AnyClear, Prepare: func(b *engine.Block[V], notes *engine.Notes[V]) error {
		inCore, theirArcs, err := r.noteDegrees(b, notes, closed)
		vertices.Add(inCore)
		arcs.Add(theirArcs)
		return err
	}}
	if r.pruned == 0 {
		pass.Mode = engine.DegreesOnly
	}
	pass.Visit = func(b *engine.Block[V], notes *engine.Notes[V]) error {
		r.degreeTwo += notes.Count
		if d == nil {
			if r.members != nil {
				r.members.Merge(b.First, notes.Marks)
			}
			return nil
		}
		for i := range notes.Marks.Ones(0, uint64(b.Len())) {
			hubs.Set(b.First + i)
			d.large = append(d.large, V(notes.Degrees[i]))
		}
		return nil
	}
	if err := r.scan(pass); err != nil {
		return err
	}
	r.core = &Core{Vertices: vertices.Load(), Edges: arcs.Load() / 2}
	if d != nil && len(d.large) > 0 {
		d.hubs, _, err = engine.NewRanks(r.ctx, r.state, hubs)
	}
	return err
}

// noteDegrees sums up the core's part of b. If degrees are kept it stores the
// bytes and marks the hubs; otherwise it marks the vertices of the core, and
// counts those of degree two.
func (r *run[V]) noteDegrees(b *engine.Block[V], notes *engine.Notes[V], closed engine.Bits) (vertices, arcs uint64, err error) {
	if err := r.countClear(b, notes, r.removed(), closed, engine.All); err != nil {
		return 0, 0, err
	}
	for i, degree := range notes.Degrees {
		u := b.First + uint64(i)
		degree &= closed.Bit(u) - 1
		vertices, arcs = vertices+min(degree, 1), arcs+degree
		if r.degrees == nil {
			notes.Count += ((degree ^ 2) - 1) >> 63
			notes.Marks[i>>6] |= min(degree, 1) << (i & 63)
		} else if r.degrees.small[u] = uint8(min(degree, saturated)); degree >= saturated {
			notes.Marks.Set(uint64(i))
		}
	}
	return vertices, arcs, nil
}
