package algos

import "github.com/bigcover/bigcover/internal/engine"

// listRight is LR of Angel, Campigotto and Laforest (2012): a vertex that is
// outside the cover when its turn comes puts all its neighbours in. The vertices
// that stay outside are a maximal independent set, so the cover is minimal.
func listRight[V engine.Vertex](r *run[V]) error {
	cover := r.cover
	return r.inOrder(func(b *engine.Block[V]) (requests int) {
		for u := range cover.Zeros(b.First, b.End()) {
			list := b.List(u)
			setAll(cover, list)
			requests += len(list)
		}
		return requests
	})
}
