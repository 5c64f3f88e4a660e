package algos

import (
	"cmp"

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

// measure finds the size of the core in one pass, and its degrees if asked.
func (r *run[V]) measure(keepDegrees bool) (err error) {
	var d *degrees[V]
	var hubs engine.Bits
	temporary := r.job.Arena("the degrees")
	defer temporary.Close()
	if keepDegrees {
		d = &degrees[V]{arena: r.job.Arena("the degrees")}
		r.degrees = d
		d.small = work.State[uint8](d.arena, r.n, work.AtRandom)
		d.large = work.State[V](d.arena, min(r.n, r.source.Size().Arcs/saturated), work.InOrder)[:0]
		hubs = engine.NewBits(temporary, r.n, work.InOrder)
		if err := cmp.Or(d.arena.Err(), temporary.Err()); err != nil {
			return err
		}
	}
	var arcs uint64
	core, pass := &Core{}, engine.Pass[V]{Phase: "degrees", Wanted: r.cover.AnyClear, Prepare: r.countNeighbours}
	if r.pruned == 0 {
		pass.Mode = engine.DegreesOnly
	}
	pass.Visit = func(b *engine.Block[V], notes *engine.Notes[V]) error {
		values, err := notes.Values(b)
		for i, degree := range values {
			if core.Vertices += min(degree, 1); degree >= saturated && d != nil {
				hubs.Set(b.First + uint64(i))
				d.large = append(d.large, V(degree))
			}
		}
		arcs += notes.Count
		return err
	}
	if err := r.scan(pass); err != nil {
		return err
	}
	core.Edges, r.core = arcs/2, core
	if d != nil && len(d.large) > 0 {
		d.hubs, _, err = engine.NewRanks(r.ctx, r.state, hubs)
	}
	return err
}

// countNeighbours notes the degree of each vertex of b.
func (r *run[V]) countNeighbours(b *engine.Block[V], notes *engine.Notes[V]) error {
	values, err := notes.Values(b)
	if err != nil {
		return err
	}
	if r.pruned == 0 {
		for i := range values {
			values[i] = b.Offsets[i+1] - b.Offsets[i]
		}
	} else {
		clear(values)
		requests := 0
		for u := range r.cover.Zeros(b.First, b.End()) {
			list := b.List(u)
			values[u-b.First] = countClear(r.cover, list)
			requests += len(list)
		}
		r.requests.Add(uint64(requests))
	}
	var arcs uint64
	for _, degree := range values {
		arcs += degree
	}
	if notes.Count = arcs; r.degrees != nil {
		small := r.degrees.small[b.First:b.End()]
		for i, degree := range values {
			small[i] = uint8(min(degree, saturated))
		}
	}
	return nil
}
