package problem

import (
	"iter"
	"runtime"

	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/simd"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/stream"
)

// Ahead fetches the bits of a list's vertices into the cache before a loop over it
// needs them. Such a loop would else wait for one miss after the other.
type Ahead[V stream.Vertex] struct {
	list  []V
	bytes []byte
	// next is the place in the list from which nothing has been fetched.
	next uint64
}

// NewAhead returns an Ahead for the bits of set. If that is small, it does nothing.
func NewAhead[V stream.Vertex](list []V, set bitvec.Bits) Ahead[V] {
	if len(set) <= nearWords/4 {
		return Ahead[V]{next: All}
	}
	return Ahead[V]{list: list, bytes: sys.Cast[byte](set)}
}

// Reach fetches for the vertices that come soon after a place.
func (a *Ahead[V]) Reach(place uint64) {
	if a.next < place+32 {
		a.fetch(place)
	}
}

func (a *Ahead[V]) fetch(place uint64) {
	end := uint64(len(a.list))
	simd.Prefetch(a.bytes, a.list[min(max(a.next, place), end):min(place+64, end)], 3)
	a.next = place + 64
}

// FetchLists brings the start of some lists of a block into the cache, all at once.
func FetchLists[V stream.Vertex](b *stream.Block[V], vertices iter.Seq[uint64]) {
	var sum V
	for u := range vertices {
		if at := b.Offsets[u-b.First()] - b.Offsets[0]; at < uint64(len(b.Neighbours)) {
			sum += b.Neighbours[at]
		}
	}
	runtime.KeepAlive(sum)
}
