package list

import (
	"context"

	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/stream"
)

// Left is LL of Angel, Campigotto and Laforest (2012): every edge is covered
// by its smaller end. It keeps no state.
func Left[V stream.Vertex](ctx context.Context, p problem.Problem[V], _ problem.Choices) (uint64, error) {
	return 0, p.Independently(ctx, "ll", func(b *stream.Block[V], in bitvec.Bits) (requests int) {
		for u := b.First(); u < b.End(); u++ {
			list, i := b.List(u), 0
			for i < len(list) && uint64(list[i]) <= u {
				i++
			}
			if i < len(list) {
				in.Set(u - b.First())
				i++
			}
			requests += i
		}
		return requests
	})
}
