// Package simd holds the few loops where a profile showed that assembly pays.
// Each has a Go version, which every other processor and the purego tag use.
package simd

import "slices"

// Max returns the largest element of a list that is not empty.
func Max[V uint32 | uint64](list []V) V {
	var largest V
	if narrow, ok := any(list).([]uint32); ok && useAVX2 && len(list) > 32 {
		whole := (len(list) - 1) &^ 31
		largest, list = V(max32(narrow[:whole])), list[whole:]
	}
	return max(largest, slices.Max(list))
}

// KeepAbove copies the elements of list that exceed floor to out, and returns
// how many they are. Out must have room for 8 more than list.
func KeepAbove[V uint32 | uint64](list []V, floor V, out []V) (kept int) {
	for _, v := range list {
		out[kept] = v
		if v > floor {
			kept++
		}
	}
	return kept
}
