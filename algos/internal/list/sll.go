package list

import (
	"context"

	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/stream"
)

// SortedLeft is SLL of Angel, Campigotto and Laforest (2012): every edge is
// covered by its end of larger degree, and of smaller number on a tie.
func SortedLeft[V stream.Vertex](ctx context.Context, p problem.Problem[V], _ problem.Choices) (uint64, error) {
	return 0, byDegree(ctx, p, "sll", true)
}

// AntiSortedLeft is their ASLL: every edge is covered by the other end.
func AntiSortedLeft[V stream.Vertex](ctx context.Context, p problem.Problem[V], _ problem.Choices) (uint64, error) {
	return 0, byDegree(ctx, p, "asll", false)
}

// byDegree puts a vertex in if a neighbour comes after it, or before it, in the
// order of falling degree. The paper looks degrees up on disk; here they are bytes.
func byDegree[V stream.Vertex](ctx context.Context, p problem.Problem[V], phase string, after bool) error {
	degrees := p.Core.Degrees
	return p.Independently(ctx, phase, func(b *stream.Block[V], in bitvec.Bits) (requests int) {
		for u := b.First(); u < b.End(); u++ {
			list := b.List(u)
			own := uint64(len(list))
			for _, v := range list {
				requests++
				other := uint64(degrees.Small[v])
				if other == problem.Saturated && own >= problem.Saturated {
					other = degrees.Of(uint64(v))
				}
				if (other < own || other == own && uint64(v) > u) == after {
					in.Set(u - b.First())
					break
				}
			}
		}
		return requests
	})
}
