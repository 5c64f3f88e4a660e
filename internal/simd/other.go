//go:build !amd64 || purego

package simd

const useAVX2 = false

func max32([]uint32) uint32 { panic("unreachable") }
