package algos

import (
	"math"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/hash"
)

// messagePassingLinear is MVC-MPL of Xu, Kumar and Koenig (2017): a vertex with k
// neighbours outside the cover stays outside with the chance p0^k that none of
// them would warn it, were the graph an Erdős-Rényi one.
func messagePassingLinear[V engine.Vertex](r *run[V]) error {
	p0 := p0ErdosRenyi(r.core.meanDegree())
	return byChance(r, newOdds(func(k uint64) float64 { return math.Pow(p0, float64(k)) }))
}

// linear is their MVC-L, in which that chance is 1/(k+1).
func linear[V engine.Vertex](r *run[V]) error {
	return byChance(r, newOdds(func(k uint64) float64 { return 1 / float64(k+1) }))
}

func byChance[V engine.Vertex](r *run[V], staysOutside *odds) error {
	cover := r.cover
	return r.inOrder(func(b *engine.Block[V]) (requests int) {
		for u := range cover.Zeros(b.First, b.End()) {
			list := b.List(u)
			requests += len(list)
			if r.key.Draw(u)>>32 < staysOutside.at(engine.CountClear(cover, list)) {
				setAll(cover, list)
			} else {
				cover.Set(u)
			}
		}
		return requests
	})
}

// odds is a chance for each count, as a hash.Threshold.
type odds struct {
	table  [saturated + 1]uint64
	chance func(count uint64) float64
}

func newOdds(chance func(count uint64) float64) *odds {
	o := &odds{chance: chance}
	for count := range o.table {
		o.table[count] = hash.Threshold(chance(uint64(count)))
	}
	return o
}

func (o *odds) at(count uint64) uint64 {
	if count <= saturated {
		return o.table[count]
	}
	return hash.Threshold(o.chance(count))
}
