package algos

import "github.com/bigcover/bigcover/internal/engine"

// edgeDeletion is ED of Angel, Campigotto and Laforest (2012), and MVC-2 of Xu
// and others: a vertex outside the cover goes in together with its first outside
// neighbour. Those pairs are a matching, and every cover needs one of each pair.
func edgeDeletion[V engine.Vertex](r *run[V]) error {
	cover := r.cover
	var pairs uint64
	err := r.inOrder(func(b *engine.Block[V]) (requests int) {
		for u := range cover.Zeros(b.First, b.End()) {
			list := b.List(u)
			i := 0
			for i < len(list) && (uint64(list[i]) < u || cover.Has(uint64(list[i]))) { // an earlier one outside would have taken u
				i++
			}
			requests += min(i+1, len(list))
			if i < len(list) {
				cover.Set(u)
				cover.Set(uint64(list[i]))
				pairs++
			}
		}
		return requests
	})
	r.prove(pairs)
	return err
}
