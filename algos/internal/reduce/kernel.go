package reduce

import (
	"context"
	"slices"

	"github.com/bigcover/bigcover/algos/internal/pieces"
	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Kernel is what is left of a problem after some reductions, in scratch files, with a
// cover of it and the way back. Each reduction replaces the problem by a smaller one,
// and carries the cover along. If one fails or is cancelled, Lift still works.
type Kernel[V stream.Vertex] struct {
	// Problem has nothing taken, and Graph is its source.
	problem.Problem[V]
	Graph pieces.Graph[V]
	Cover *problem.Cover
	// Outside is the size that Lift adds to a cover.
	Outside uint64

	// ways lead back from each problem to the one before.
	ways []way
	// files holds the graph, state its bits, and keeper the ways.
	files, state, keeper *work.Arena
}

// way is the way back from one reduction.
type way struct {
	// vertices is the size of the larger problem.
	vertices uint64
	// lift fills a cover of that, which starts empty.
	lift func(ctx context.Context, large, small bitvec.Bits) error
}

// Close frees k.
func (k *Kernel[V]) Close() {
	k.files.Close()
	k.state.Close()
	k.keeper.Close()
}

// replace makes graph the problem, with a cover that project fills from the old one. If
// there are weights, it fills those too, from the given ones. Files holds the graph, and is k's from then on.
func (k *Kernel[V]) replace(ctx context.Context, files *work.Arena, graph pieces.Graph[V], back way, outside, degreeTwo uint64, weights *problem.Weights, project func(small *problem.Cover) error) error {
	state, size := files.Job().Arena("the kernel"), graph.Size()
	k.files.Close()
	k.files = files
	cover := &problem.Cover{Bits: bitvec.New(state, size.Vertices, work.AtRandom)}
	state.Defer(work.Track(ctx, cover.Keep))
	err := state.Err()
	if err == nil && weights != nil {
		cover.Weights, err = problem.NewWeights(state, size.Vertices, weights.Largest)
	}
	if err == nil {
		err = work.Step(ctx, "carrying a cover", func() error { return project(cover) })
	}
	if err == nil {
		cover.Size, err = cover.Weights.Sum(ctx, cover.Bits)
	}
	if err != nil {
		state.Close()
		return err
	}
	cover.Bound = max(k.Cover.Bound, outside) - outside
	k.state.Close()
	k.state, k.Graph, k.Cover, k.Outside, k.ways = state, graph, cover, k.Outside+outside, append(k.ways, back)
	k.Problem = problem.Problem[V]{
		Source: graph.Source, Arcs: size.Arcs, Weights: cover.Weights, Taken: bitvec.New(state, size.Vertices, work.AtRandom), Tally: k.Tally,
		Core: &problem.Core[V]{Vertices: size.Vertices, Edges: size.Arcs / 2, DegreeTwo: degreeTwo, Members: bitvec.New(state, size.Vertices, work.InOrder)},
	}
	if err := state.Err(); err != nil {
		return err
	}
	return k.Core.Members.Invert(ctx, size.Vertices)
}

// Lift carries the cover and the bound of k back to the first problem, and gives
// cover whichever of them are better than its own.
func (k *Kernel[V]) Lift(ctx context.Context, cover *problem.Cover) error {
	if cover.Bound = max(cover.Bound, k.Outside+k.Cover.Bound); k.Outside+k.Cover.Size >= cover.Size {
		return nil
	}
	return work.Step(ctx, "lifting a cover", func() error { return k.lift(ctx, cover) })
}

func (k *Kernel[V]) lift(ctx context.Context, cover *problem.Cover) error {
	arenas := [2]*work.Arena{k.keeper.Job().Arena("lifting a cover"), k.keeper.Job().Arena("lifting a cover")}
	defer arenas[0].Close()
	defer arenas[1].Close()
	small := k.Cover.Bits
	for i, back := range slices.Backward(k.ways) {
		arenas[i%2].Close()
		large := bitvec.New(arenas[i%2], back.vertices, work.InOrder)
		if err := arenas[i%2].Err(); err != nil {
			return err
		}
		if err := back.lift(ctx, large, small); err != nil {
			return err
		}
		small = large
	}
	if err := cover.Bits.CopyFrom(ctx, small); err != nil {
		return err
	}
	size, err := cover.Weights.Sum(ctx, cover.Bits)
	cover.Size, cover.Minimal = size, false
	return err
}

// Cut gives k other borders, with one at the vertex start.
func (k *Kernel[V]) Cut(ctx context.Context, plan pieces.Plan, start uint64) (err error) {
	k.Graph, err = pieces.Cut(ctx, k.Graph.Source, plan, []uint64{start, k.Vertices()})
	return err
}

// Arrange renumbers k by its clumps, and cuts it into pieces.
func (k *Kernel[V]) Arrange(ctx context.Context, plan pieces.Plan, key hash.Key) error {
	files, n := k.keeper.Job().Arena("the kernel"), k.Vertices()
	graph, numbers, err := pieces.Arrange(ctx, files, k.keeper, k.Graph.Source, k.Tally, plan, key, k.files.Close)
	if err != nil {
		files.Close()
		return err
	}
	back := way{n, func(ctx context.Context, large, small bitvec.Bits) error {
		return pieces.Walk(ctx, n, nil, []*pieces.Column[V]{numbers}, func(first uint64, values [][]V) {
			for i, v := range values[0] {
				u := first + uint64(i)
				large[u>>6] |= small.Bit(uint64(v)) << (u & 63)
			}
		})
	}}
	return k.replace(ctx, files, graph, back, 0, k.Core.DegreeTwo, k.Weights, func(small *problem.Cover) error {
		return pieces.Walk(ctx, n, nil, []*pieces.Column[V]{numbers}, func(first uint64, values [][]V) {
			for i, v := range values[0] {
				carry(small, uint64(v), k.Cover.Bits, k.Weights, first+uint64(i))
			}
		})
	})
}

// carry gives vertex v of a small problem what u has in a larger one.
func carry(small *problem.Cover, v uint64, cover bitvec.Bits, weights *problem.Weights, u uint64) {
	if small.Bits[v>>6] |= cover.Bit(u) << (v & 63); weights != nil {
		small.Weights.Set(v, weights.At(u))
	}
}

// aside returns state that is written once and read once, in order. Unless it is short it
// waits on disk, and leaves memory to the steps between.
func aside[T sys.Plain](owner *work.Arena, n uint64) []T {
	const short = 1 << 20
	if n*uint64(sys.SizeOf[T]()) <= short {
		return work.State[T](owner, n, work.InOrder)
	}
	return work.Spill[T](owner, n, work.InOrder)
}

// stash keeps bits in a scratch file, until they are needed on the way back.
type stash struct{ *pieces.Column[uint64] }

func newStash(ctx context.Context, owner *work.Arena, bits bitvec.Bits) (stash, error) {
	column, err := pieces.NewColumn[uint64](owner)
	if err != nil {
		return stash{}, err
	}
	return stash{column}, work.Step(ctx, "putting bits aside", func() error {
		for from := 0; from < len(bits) && err == nil; from += 1 << 16 {
			err = column.Write(bits[from:min(from+1<<16, len(bits))], uint64(from))
			work.From(ctx).Trim()
		}
		return err
	})
}

// each visits the words of the first n bits.
func (s stash) each(ctx context.Context, n uint64, visit func(i, word uint64)) error {
	return pieces.Walk(ctx, bitvec.Words(n), nil, []*pieces.Column[uint64]{s.Column}, func(first uint64, values [][]uint64) {
		for i, word := range values[0] {
			visit(first+uint64(i), word)
		}
	})
}
