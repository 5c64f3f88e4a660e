package algos

import "github.com/bigcover/bigcover/internal/engine"

// listLeft is LL of Angel, Campigotto and Laforest (2012): every edge is covered
// by its smaller end. It keeps no state.
func listLeft[V engine.Vertex](r *run[V]) error {
	return r.independently(func(b *engine.Block[V], in engine.Bits) (requests int) {
		for u := b.First; u < b.End(); u++ {
			list, i := b.List(u), 0
			for i < len(list) && uint64(list[i]) <= u {
				i++
			}
			if i < len(list) {
				in.Set(u - b.First)
				i++
			}
			requests += i
		}
		return requests
	})
}
