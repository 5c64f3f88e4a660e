package reduce

import (
	"context"
	"math/bits"
	"slices"

	"github.com/bigcover/bigcover/algos/internal/pieces"
	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/pair"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Shrink writes the core of p out in one pass, renumbered, with vertices of type V.
// The kernel starts with the core's part of cover.
func Shrink[V, From stream.Vertex](ctx context.Context, p problem.Problem[From], cover *problem.Cover) (*Kernel[V], error) {
	job := work.From(ctx)
	k := &Kernel[V]{Cover: cover, files: job.Arena("the kernel"), state: job.Arena("the kernel"), keeper: job.Arena("the way back")}
	k.Tally = p.Tally
	err := shrink(ctx, k, p, cover.Bits, nil, p.Settled, func(ctx context.Context, large bitvec.Bits) error { return large.Union(ctx, p.Taken) })
	if err != nil {
		k.Close()
		return nil, err
	}
	return k, nil
}

// shrink makes the core of p the problem of k, in the pieces that have the given ends.
// On the way back, complete adds the other vertices of a cover, whose size is outside.
func shrink[V, From stream.Vertex](ctx context.Context, k *Kernel[V], p problem.Problem[From], cover bitvec.Bits, ends []uint64, outside uint64, complete func(context.Context, bitvec.Bits) error) error {
	n := p.Vertices()
	members, err := newStash(ctx, k.keeper, p.Core.Members)
	if err != nil {
		return err
	}
	each := func(ctx context.Context, visit func(u, number uint64)) error {
		var number uint64
		return members.each(ctx, n, func(i, word uint64) {
			for ; word != 0; word, number = word&(word-1), number+1 {
				visit(64*i+uint64(bits.TrailingZeros64(word)), number)
			}
		})
	}
	files := k.keeper.Job().Arena("the kernel")
	graph, err := writeCore[V](ctx, files, p, ends)
	if err != nil {
		files.Close()
		return err
	}
	back := way{n, func(ctx context.Context, large, small bitvec.Bits) error {
		if err := each(ctx, func(u, number uint64) { large[u>>6] |= small.Bit(number) << (u & 63) }); err != nil {
			return err
		}
		return complete(ctx, large)
	}}
	return k.replace(ctx, files, graph, back, outside, p.Core.DegreeTwo, p.Weights, func(small *problem.Cover) error {
		return each(ctx, func(u, number uint64) { carry(small, number, cover, p.Weights, u) })
	})
}

func writeCore[V, From stream.Vertex](ctx context.Context, owner *work.Arena, p problem.Problem[From], ends []uint64) (g pieces.Graph[V], err error) {
	arena := owner.Job().Arena("shrinking")
	defer arena.Close()
	members := p.Core.Members
	numbers, n, err := bitvec.NewRanks(ctx, arena, members)
	if err != nil {
		return g, err
	}
	g.Ends = work.Recall(ctx, func() (own []uint64) {
		for _, end := range ends {
			if end < p.Vertices() {
				own = append(own, numbers.Of(end))
			}
		}
		return slices.DeleteFunc(slices.Compact(append(own, n)), func(end uint64) bool { return end == 0 })
	})
	g.Source, err = pair.Scratch(ctx, owner, n, p.Source.Size().Sorted, func(w *pair.Writer[V]) error {
		return p.Scan(ctx, stream.Pass[From]{Phase: "shrinking", Wanted: members.AnySet, Prepare: func(b *stream.Block[From], buffer *stream.Buffer) (func() error, error) {
			p.Tally.Requests.Add(uint64(len(b.Neighbours)))
			kept := problem.KeepEdges(b, buffer, p.Removed())
			bitvec.Renumber(numbers, kept.Neighbours)
			lists := sys.Cast[V](kept.Neighbours)[:len(kept.Neighbours)]
			if sys.SizeOf[V]() < sys.SizeOf[From]() { // narrowed in place
				for i, v := range kept.Neighbours {
					lists[i] = V(v)
				}
			}
			return func() error {
				number := numbers.Of(b.First())
				for u := range members.Ones(b.First(), b.End()) {
					w.Start(number, kept.Offsets[u-b.First()])
					number++
				}
				w.Neighbours(lists)
				return w.Err()
			}, nil
		}})
	})
	return g, err
}
