package reduce

import (
	"context"

	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/pair"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Shrunk is the core of a problem, renumbered, in scratch files.
type Shrunk[V stream.Vertex] struct {
	problem.Problem[V]
	// members is the vertices of the larger problem that it has, of which there are n.
	members bitvec.Bits
	n       uint64
}

// Shrink writes the core of p out in one pass. The result lasts until owner is closed.
func Shrink[V stream.Vertex](ctx context.Context, owner *work.Arena, p problem.Problem[V]) (*Shrunk[V], error) {
	source, err := writeCore(ctx, owner, p)
	if err != nil {
		return nil, err
	}
	n, core := p.Core.Vertices, *p.Core
	s := &Shrunk[V]{members: core.Members, n: p.Vertices()}
	s.Problem = problem.Problem[V]{Source: source, Arcs: 2 * core.Edges, Taken: bitvec.New(owner, n, work.AtRandom), Core: &core, Tally: p.Tally}
	core.Members = bitvec.New(owner, n, work.InOrder)
	if err := owner.Err(); err != nil {
		return nil, err
	}
	return s, core.Members.Invert(ctx, n)
}

// Project adds the core's part of a set of the larger problem to one of its own.
func (s *Shrunk[V]) Project(ctx context.Context, small, large bitvec.Bits) error {
	return s.each(ctx, func(u, number uint64) { small[number>>6] |= large.Bit(u) << (number & 63) })
}

// Lift adds a set of the core to one of the larger problem.
func (s *Shrunk[V]) Lift(ctx context.Context, large, small bitvec.Bits) error {
	return s.each(ctx, func(u, number uint64) { large[u>>6] |= small.Bit(number) << (u & 63) })
}

// each calls visit with each vertex of the core and its number there.
func (s *Shrunk[V]) each(ctx context.Context, visit func(u, number uint64)) error {
	var number uint64
	return work.Each(ctx, int(s.n), func(from, to int) {
		for u := range s.members.Ones(uint64(from), uint64(to)) {
			visit(u, number)
			number++
		}
	})
}

func writeCore[V stream.Vertex](ctx context.Context, owner *work.Arena, p problem.Problem[V]) (stream.Source[V], error) {
	arena := owner.Job().Arena("shrinking")
	defer arena.Close()
	members := p.Core.Members
	numbers, n, err := bitvec.NewRanks(ctx, arena, members)
	if err != nil {
		return nil, err
	}
	return pair.Scratch(owner, n, p.Source.Size().Sorted, func(w *pair.Writer[V]) error {
		return p.Scan(ctx, stream.Pass[V]{Phase: "shrinking", Wanted: members.AnySet, Prepare: func(b *stream.Block[V], buffer *stream.Buffer) (func() error, error) {
			p.Tally.Requests.Add(uint64(len(b.Neighbours)))
			kept := problem.KeepEdges(b, buffer, p.Removed())
			bitvec.Renumber(numbers, kept.Neighbours)
			return func() error {
				for u := range members.Ones(b.First(), b.End()) {
					w.Start(numbers.Of(u), kept.Offsets[u-b.First()])
				}
				w.Neighbours(kept.Neighbours)
				return w.Err()
			}, nil
		}})
	})
}
