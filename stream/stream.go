package stream

import (
	"context"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/work"
)

// Graph is an undirected graph with no loops or repeated edges. Its methods are
//
//	Vertices() uint64                       // they are numbered from 0
//	Edges(context.Context) (uint64, error)  // a random generator scans once to count
//
// It is safe for concurrent use. Only bigcover's packages implement it.
type Graph = engine.Graph

// Set is a set of vertices at a bit each, which moves to a scratch file if it
// does not fit in memory. Close it to give the memory back. Its methods are
//
//	Has(v uint64) bool
//	Add(v uint64)
//	All() iter.Seq[uint64]  // ascending
//	Vertices() uint64       // of its graph
//	Close()
type Set = engine.Set

// NewSet returns an empty set of the vertices of g.
func NewSet(ctx context.Context, g Graph) (*Set, error) {
	return engine.NewSet(ctx, "a set of vertices", g.Vertices(), work.AtRandom)
}

// Vertex is the type of a vertex number. uint32 is the faster, and serves
// graphs of up to 2^32 vertices; uint64 serves all.
type Vertex interface{ uint32 | uint64 }

// FromEdges builds a graph of n vertices in memory, outside the memory cap.
// Direction and repeats do not matter, and loops are dropped.
func FromEdges[V Vertex](n uint64, edges [][2]V) (Graph, error) {
	source, err := engine.FromEdges(n, edges)
	if err != nil {
		return nil, err
	}
	return engine.NewGraph(source), nil
}

// Block is a run of consecutive vertices with their neighbour lists.
type Block[V Vertex] struct{ block engine.Block[V] }

// First returns the first vertex of b.
func (b *Block[V]) First() uint64 { return b.block.First }

// End returns the vertex after the last one of b.
func (b *Block[V]) End() uint64 { return b.block.End() }

// List returns the neighbours of a vertex of b. The slice is read-only, and
// valid only during the call that received b.
func (b *Block[V]) List(u uint64) []V { return b.block.List(u) }

// Scan calls visit for each block of g in order, one at a time, while other
// workers read ahead. Every edge is seen twice, once from each end. It stops at
// the first error of visit, of the graph's files or of ctx, and returns it.
func Scan[V Vertex](ctx context.Context, g Graph, visit func(*Block[V]) error) error {
	return run(ctx, g, engine.Pass[V]{Visit: adapt(visit)})
}

// ScanParallel is Scan with blocks in any order, on all workers at once.
func ScanParallel[V Vertex](ctx context.Context, g Graph, visit func(*Block[V]) error) error {
	return run(ctx, g, engine.Pass[V]{Prepare: adapt(visit)})
}

func adapt[V Vertex](visit func(*Block[V]) error) func(*engine.Block[V], *engine.Notes[V]) error {
	return func(b *engine.Block[V], _ *engine.Notes[V]) error { return visit(&Block[V]{*b}) }
}

func run[V Vertex](ctx context.Context, g Graph, pass engine.Pass[V]) error {
	source, err := engine.SourceOf[V](g)
	if err != nil {
		return err
	}
	pass.Phase = "scanning"
	return pass.Run(ctx, source)
}
