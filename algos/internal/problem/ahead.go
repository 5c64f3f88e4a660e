package problem

import (
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/simd"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/stream"
)

// Ahead fetches the bits of neighbours into the cache before a loop over a block
// needs them. Such a loop would else wait for one miss after the other.
type Ahead[V stream.Vertex] struct {
	b     *stream.Block[V]
	bytes []byte
	// next is the place in the block from which nothing has been fetched.
	next uint64
}

// NewAhead returns an Ahead for the bits of set. If that is small, it does nothing.
func NewAhead[V stream.Vertex](b *stream.Block[V], set bitvec.Bits) Ahead[V] {
	if len(set) <= nearWords {
		return Ahead[V]{next: All}
	}
	return Ahead[V]{b: b, bytes: sys.Cast[byte](set)}
}

// Marked fetches for the marked vertices that come soon after place i.
func (a *Ahead[V]) Marked(marks bitvec.Bits, i uint64) {
	if a.next < i+32 {
		a.fetchMarked(marks, i)
	}
}

func (a *Ahead[V]) fetchMarked(marks bitvec.Bits, i uint64) {
	for j := range marks.Ones(max(a.next, i), min(i+96, uint64(a.b.Len()))) {
		list := a.b.List(a.b.First() + j)
		simd.Prefetch(a.bytes, list[:min(len(list), 32)], 3)
	}
	a.next = i + 96
}
