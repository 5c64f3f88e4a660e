package algos

import "github.com/bigcover/bigcover/internal/engine"

// setAll sets the bit of every vertex of list.
func setAll[V engine.Vertex](bits engine.Bits, list []V) {
	for _, v := range list {
		bits.Set(uint64(v))
	}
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
