package problem

import (
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/stream"
)

// SetAll sets the bit of every vertex of list.
func SetAll[V stream.Vertex](set bitvec.Bits, list []V) {
	for _, v := range list {
		set.Set(uint64(v))
	}
}

// CountClear returns how many vertices of list have a clear bit.
func CountClear[V stream.Vertex](set bitvec.Bits, list []V) uint64 {
	count := uint64(len(list))
	for _, v := range list {
		count -= set.Bit(uint64(v))
	}
	return count
}

// FirstClear returns the index of the first vertex with a clear bit, or len(list).
func FirstClear[V stream.Vertex](set bitvec.Bits, list []V) int {
	for i, v := range list {
		if !set.Has(uint64(v)) {
			return i
		}
	}
	return len(list)
}

// OnlyClear returns the vertex with a clear bit, in a list that has just one.
func OnlyClear[V stream.Vertex](set bitvec.Bits, list []V) (only V) {
	for _, v := range list {
		only |= v & V(set.Bit(uint64(v))-1)
	}
	return only
}

// FirstClearAbove is FirstClear among the vertices above u.
func FirstClearAbove[V stream.Vertex](set bitvec.Bits, list []V, u uint64) int {
	for i, v := range list {
		if uint64(v) > u && !set.Has(uint64(v)) {
			return i
		}
	}
	return len(list)
}
