package algos

import "github.com/bigcover/bigcover/internal/engine"

// setAll sets the bit of every vertex of list.
func setAll[V engine.Vertex](bits engine.Bits, list []V) {
	for _, v := range list {
		bits.Set(uint64(v))
	}
}

// countClear returns how many vertices of list have a clear bit.
func countClear[V engine.Vertex](bits engine.Bits, list []V) uint64 {
	var set uint64
	for _, v := range list {
		set += bits.Bit(uint64(v))
	}
	return uint64(len(list)) - set
}

// firstClear returns the index of the first vertex with a clear bit, or len(list).
func firstClear[V engine.Vertex](bits engine.Bits, list []V) int {
	for i, v := range list {
		if !bits.Has(uint64(v)) {
			return i
		}
	}
	return len(list)
}
