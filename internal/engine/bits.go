package engine

import (
	"context"
	"iter"
	"math/bits"
	"sync/atomic"

	"github.com/bigcover/bigcover/internal/work"
)

// Bits is a bit for each vertex, as plain words: its methods inline into hot
// loops, and it can lie in a mapped file.
type Bits []uint64

// Words returns the length of the Bits for n vertices.
func Words(n uint64) uint64 { return (n + 63) / 64 }

// NewBits returns n cleared bits of state.
func NewBits(arena *work.Arena, n uint64, access work.Access) Bits {
	return work.State[uint64](arena, Words(n), access)
}

// Has reports whether bit v is set.
func (b Bits) Has(v uint64) bool { return b[v>>6]>>(v&63)&1 != 0 }

// Bit returns bit v as 0 or 1. Like NextClear, it may be asked while another
// goroutine changes other bits of the word.
//
//go:norace
func (b Bits) Bit(v uint64) uint64 { return b[v>>6] >> (v & 63) & 1 }

// Set sets bit v.
func (b Bits) Set(v uint64) { b[v>>6] |= 1 << (v & 63) }

// Clear clears bit v.
func (b Bits) Clear(v uint64) { b[v>>6] &^= 1 << (v & 63) }

// Merge sets the bits of marks, the first of which is for vertex first.
// Goroutines may merge at once.
func (b Bits) Merge(first uint64, marks Bits) {
	for i, word := range marks {
		at, shift := first>>6+uint64(i), first&63
		if low := word << shift; low != 0 {
			atomic.OrUint64(&b[at], low)
		}
		if high := word >> (64 - shift); high != 0 {
			atomic.OrUint64(&b[at+1], high)
		}
	}
}

// Next returns the first set bit from v up to end, or end.
func (b Bits) Next(v, end uint64) uint64 {
	for ; v < end; v = (v | 63) + 1 {
		if word := b[v>>6] >> (v & 63); word != 0 {
			return min(v+uint64(bits.TrailingZeros64(word)), end)
		}
	}
	return end
}

// NextClear returns the first clear bit from v up to end, or end.
//
//go:norace
func (b Bits) NextClear(v, end uint64) uint64 {
	for ; v < end; v = (v | 63) + 1 {
		if word := ^b[v>>6] >> (v & 63); word != 0 {
			return min(v+uint64(bits.TrailingZeros64(word)), end)
		}
	}
	return end
}

// Ones yields the set bits from first up to end, as they are when reached.
func (b Bits) Ones(first, end uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for v := b.Next(first, end); v < end && yield(v); v = b.Next(v+1, end) {
			continue
		}
	}
}

// Zeros yields the clear bits from first up to end, as they are when reached.
func (b Bits) Zeros(first, end uint64) iter.Seq[uint64] {
	return func(yield func(uint64) bool) {
		for v := b.NextClear(first, end); v < end && yield(v); v = b.NextClear(v+1, end) {
			continue
		}
	}
}

// Peek returns word i while another goroutine may be changing it. Every word
// that it can see was once true; a caller must be right with any of them.
//
//go:norace
func (b Bits) Peek(i uint64) uint64 { return b[i] }

// AnySet is a Pass.Wanted for the vertices whose bit is set.
func (b Bits) AnySet(first, end uint64) bool { return b.anyDiffers(first, end, 0) }

// AnyClear is a Pass.Wanted for the vertices whose bit is clear.
func (b Bits) AnyClear(first, end uint64) bool { return b.anyDiffers(first, end, ^uint64(0)) }

func (b Bits) anyDiffers(first, end, from uint64) bool {
	for v := first; v < end; v = (v | 63) + 1 {
		if word := (b.Peek(v>>6) ^ from) >> (v & 63); word != 0 {
			return v+uint64(bits.TrailingZeros64(word)) < end
		}
	}
	return false
}

// Count returns the number of set bits.
func (b Bits) Count(ctx context.Context) (count uint64, err error) {
	err = work.Each(ctx, len(b), func(from, to int) {
		for _, word := range b[from:to] {
			count += uint64(bits.OnesCount64(word))
		}
	})
	return count, err
}

// CopyFrom makes b equal to other.
func (b Bits) CopyFrom(ctx context.Context, other Bits) error {
	return work.Each(ctx, len(b), func(from, to int) { copy(b[from:to], other[from:to]) })
}

// Union sets every bit that other has.
func (b Bits) Union(ctx context.Context, other Bits) error {
	return work.Each(ctx, len(b), func(from, to int) {
		for i := from; i < to; i++ {
			b[i] |= other[i]
		}
	})
}

// Reset clears every bit.
func (b Bits) Reset(ctx context.Context) error {
	return work.Each(ctx, len(b), func(from, to int) { clear(b[from:to]) })
}

// Invert flips the bits of all n vertices.
func (b Bits) Invert(ctx context.Context, n uint64) error {
	return work.Each(ctx, len(b), func(from, to int) {
		for i := from; i < to; i++ {
			b[i] = ^b[i]
		}
		if to == len(b) && n%64 != 0 {
			b[to-1] &= 1<<(n%64) - 1
		}
	})
}
