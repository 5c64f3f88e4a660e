package algos

import "github.com/bigcover/bigcover/internal/engine"

// sortedListLeft is SLL of Angel, Campigotto and Laforest (2012): every edge is
// covered by its end of larger degree, and of smaller number on a tie.
func sortedListLeft[V engine.Vertex](r *run[V]) error { return byDegree(r, true) }

// antiSortedListLeft is their ASLL: every edge is covered by the other end.
func antiSortedListLeft[V engine.Vertex](r *run[V]) error { return byDegree(r, false) }

// byDegree puts a vertex in if a neighbour comes after it, or before it, in the
// order of falling degree. The paper looks degrees up on disk; here they are bytes.
func byDegree[V engine.Vertex](r *run[V], after bool) error {
	return r.independently(func(b *engine.Block[V], in engine.Bits) (requests int) {
		for u := b.First; u < b.End(); u++ {
			list := b.List(u)
			own := uint64(len(list))
			for _, v := range list {
				requests++
				other := uint64(r.degrees.small[v])
				if other == saturated && own >= saturated {
					other = r.degrees.of(uint64(v))
				}
				if (other < own || other == own && uint64(v) > u) == after {
					in.Set(u - b.First)
					break
				}
			}
		}
		return requests
	})
}
