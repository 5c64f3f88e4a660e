package algos

import "github.com/bigcover/bigcover/internal/engine"

// construct is ConstructVC, the start of Cai's FastVC: each edge that is uncovered
// when its turn comes is covered by its end of larger degree, the later on a tie.
func construct[V engine.Vertex](r *run[V]) error {
	cover, degrees := r.cover, r.degrees
	return r.inOrder(func(b *engine.Block[V]) (requests int) {
		for u := range cover.Zeros(b.First, b.End()) {
			own := degrees.of(u)
			for _, v := range b.List(u) {
				if requests++; uint64(v) < u || cover.Has(uint64(v)) { // an earlier edge has had its turn
					continue
				}
				if own > degrees.of(uint64(v)) {
					cover.Set(u)
					break
				}
				cover.Set(uint64(v))
			}
		}
		return requests
	})
}
