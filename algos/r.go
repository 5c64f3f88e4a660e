package algos

import (
	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/work"
)

// randomOrder is R of Andrade, Resende and Werneck: a maximal independent set,
// taken greedily in random order.
//
// A stream cannot seek at random, so each vertex gets a hashed priority, and
// becomes independent in the first pass in which no neighbour outside the cover
// has a higher one. That is the same set, in about log n passes.
func randomOrder[V engine.Vertex](r *run[V]) error {
	cover, decided := r.cover, engine.NewBits(r.state, r.n, work.AtRandom)
	if err := r.state.Err(); err != nil {
		return err
	}
	for waiting := true; waiting; {
		if err := decided.Union(r.ctx, cover); err != nil {
			return err
		}
		waiting = false
		err := r.scan(engine.Pass[V]{Phase: "r", Wanted: decided.AnyClear, Visit: func(b *engine.Block[V], _ *engine.Notes[V]) error {
			requests := 0
			for u := range decided.Zeros(b.First, b.End()) {
				if cover.Has(u) {
					continue
				}
				list, own, i := b.List(u), r.key.Draw(u), 0
				for i < len(list) && (cover.Has(uint64(list[i])) || r.key.Draw(uint64(list[i])) <= own) {
					i++
				}
				if requests += min(i+1, len(list)); i < len(list) {
					waiting = true
					continue
				}
				decided.Set(u)
				setAll(cover, list)
			}
			r.requests.Add(uint64(requests))
			return nil
		}})
		if err != nil {
			return err
		}
	}
	return nil
}
