package algos

import "github.com/bigcover/bigcover/internal/engine"

// listRight is LR of Angel, Campigotto and Laforest (2012): a vertex that is
// outside the cover when its turn comes puts all its neighbours in. The vertices
// that stay outside are a maximal independent set, so the cover is minimal.
func listRight[V engine.Vertex](r *run[V]) error {
	arena := r.job.Arena("lr")
	defer arena.Close()
	cover, setter := r.cover, engine.NewSetter[V](arena, r.cover, r.n)
	if err := arena.Err(); err != nil {
		return err
	}
	return r.inOrder(func(b *engine.Block[V]) (requests int) {
		setter.Settle(b.End())
		for u := range cover.Zeros(b.First, b.End()) {
			list := b.List(u)
			setter.SetAbove(u, list) // those below are in, or u would be
			requests += len(list)
		}
		return requests
	})
}
