package engine

import (
	"context"
	"errors"
	"sync/atomic"
)

// Graph is a source of either width, as the public packages pass it around.
type Graph interface {
	// Vertices returns the number of vertices, which are numbered from 0.
	Vertices() uint64
	// Edges returns the number of edges. A random generator needs a scan to
	// count them, once; every other graph knows.
	Edges(ctx context.Context) (uint64, error)

	parts() *Parts
}

// Parts is the inside of a Graph. Exactly one of Narrow and Wide is set.
type Parts struct {
	Narrow Source[uint32]
	Wide   Source[uint64]
	// Forced, if set, holds vertices that every cover must have.
	Forced *Set
	// Optimum is the size of a minimum cover, where a generator knows it. It is
	// for reports: no algorithm sees it.
	Optimum *uint64

	counted atomic.Uint64 // the arcs and one, once known
}

// NewGraph wraps a source.
func NewGraph[V Vertex](source Source[V]) Graph {
	p := &Parts{}
	switch source := any(source).(type) {
	case Source[uint32]:
		p.Narrow = source
	case Source[uint64]:
		p.Wide = source
	}
	return p
}

// PartsOf opens a Graph up.
func PartsOf(g Graph) *Parts { return g.parts() }

func (p *Parts) parts() *Parts { return p }

// Size returns what the source knows of itself.
func (p *Parts) Size() Size {
	size := Size{}
	if p.Narrow != nil {
		size = p.Narrow.Size()
	} else {
		size = p.Wide.Size()
	}
	if counted := p.counted.Load(); counted != 0 {
		size.Arcs, size.Exact = counted-1, true
	}
	return size
}

// Vertices returns the number of vertices.
func (p *Parts) Vertices() uint64 { return p.Size().Vertices }

// Edges returns the number of edges.
func (p *Parts) Edges(ctx context.Context) (uint64, error) {
	if size := p.Size(); size.Exact {
		return size.Arcs / 2, nil
	}
	var arcs uint64
	var err error
	if p.Narrow != nil {
		arcs, err = CountArcs(ctx, p.Narrow)
	} else {
		arcs, err = CountArcs(ctx, p.Wide)
	}
	if err == nil {
		p.counted.Store(arcs + 1)
	}
	return arcs / 2, err
}

// CountArcs returns the total length of the lists, by a scan if need be.
func CountArcs[V Vertex](ctx context.Context, source Source[V]) (arcs uint64, err error) {
	if size := source.Size(); size.Exact {
		return size.Arcs, nil
	}
	err = Pass[V]{Phase: "counting edges", Mode: DegreesOnly, Visit: func(b *Block[V], _ *Notes[V]) error {
		arcs += uint64(len(b.Neighbours))
		return nil
	}}.Run(ctx, source)
	return arcs, err
}

// SourceOf returns the source of g with vertices of type V, converting them as
// they are read if its own are not.
func SourceOf[V Vertex](g Graph) (Source[V], error) {
	p := g.parts()
	if source, ok := any(p.Narrow).(Source[V]); ok {
		return source, nil
	}
	if source, ok := any(p.Wide).(Source[V]); ok {
		return source, nil
	}
	if p.Narrow != nil {
		return converted[V, uint32]{p.Narrow}, nil
	}
	if p.Vertices() > 1<<32 {
		return nil, errors.New("the graph has more than 2^32 vertices: scan it as uint64")
	}
	return converted[V, uint64]{p.Wide}, nil
}
