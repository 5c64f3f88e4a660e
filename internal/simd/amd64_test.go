//go:build amd64 && !purego

package simd

import (
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestLoopsMatchNaiveOnesWithTheOtherWayToLoad(t *testing.T) {
	useGathers = !useGathers
	defer func() { useGathers = !useGathers }()
	TestLoopsMatchNaiveOnes(t)
}

func TestCRCMatchesTheStandardOneWithoutAVX512(t *testing.T) {
	defer func(was bool) { useAVX512 = was }(useAVX512)
	useAVX512 = false
	TestCRCMatchesTheStandardOne(t)
}

func BenchmarkCRC(b *testing.B) {
	defer func(was bool) { useFolding = was }(useFolding)
	data := make([]byte, 256<<10)
	for _, useFolding = range []bool{useFolding, false} {
		b.Run(fmt.Sprint("folding=", useFolding), func(b *testing.B) {
			for b.SetBytes(int64(len(data))); b.Loop(); {
				CRC(data)
			}
		})
	}
}

func BenchmarkMarkClear(b *testing.B) {
	defer func(vectors, gathers bool) { useAVX2, useGathers = vectors, gathers }(useAVX2, useGathers)
	for _, vertices := range []uint32{1 << 18, 10 << 20} {
		list, set, mask := make([]uint32, 1<<16), make([]uint64, vertices/64), make([]uint64, 1<<11)
		for i := range list {
			list[i] = rand.Uint32N(vertices)
		}
		for i := range set {
			set[i] = rand.Uint64()
		}
		for _, way := range []string{"gathers", "loads", "go"} {
			b.Run(fmt.Sprint(vertices, "/", way), func(b *testing.B) {
				for useAVX2, useGathers = way != "go", way == "gathers"; b.Loop(); {
					MarkClear(mask, set, list)
				}
			})
		}
	}
}
