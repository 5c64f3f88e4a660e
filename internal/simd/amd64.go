//go:build amd64 && !purego

package simd

import "golang.org/x/sys/cpu"

var useAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasBMI2

// max32 needs a length that is a positive multiple of 32.
//
//go:noescape
func max32(list []uint32) uint32
