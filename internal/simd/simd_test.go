package simd

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestMax(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		list := make([]uint32, rapid.IntRange(1, 300).Draw(t, "length"))
		for range 3 {
			list[rapid.IntRange(0, len(list)-1).Draw(t, "at")] = rapid.Uint32().Draw(t, "value")
		}
		if got := Max(list); got != slices.Max(list) {
			t.Fatalf("Max = %d, want %d", got, slices.Max(list))
		}
	})
}
