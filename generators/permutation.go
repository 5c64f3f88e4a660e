package generators

import (
	"math/bits"

	"github.com/bigcover/bigcover/internal/hash"
)

// permutation is a keyed bijection of the numbers below n that needs no table.
//
// It is a four-round Feistel network on a low part of whole bits and a high
// part of any range. Their product is barely above n, so a value that falls
// outside and must go round again is rare, and the branch is predictable.
type permutation struct {
	n, highs uint64
	lowBits  uint
	keys     [4]uint64
}

func newPermutation(n uint64, key hash.Key) *permutation {
	p := &permutation{n: n, lowBits: uint(bits.Len64(n)+1) / 2}
	p.highs = (n + 1<<p.lowBits - 1) >> p.lowBits
	for i := range p.keys {
		p.keys[i] = key.Draw(uint64(i))
	}
	return p
}

// round returns 32 bits that look random for each x.
func round(x, key uint64) uint64 {
	x = (x + key) * 0xbf58476d1ce4e5b9
	return (x ^ x>>32) * 0x94d049bb133111eb >> 32
}

func (p *permutation) apply(x uint64) uint64 {
	shift, highs := p.lowBits&63, p.highs
	mask := uint64(1)<<shift - 1
	for {
		high, low := x>>shift, x&mask
		low ^= round(high, p.keys[0]) & mask
		high += round(low, p.keys[1]) * highs >> 32
		high = min(high, high-highs)
		low ^= round(high, p.keys[2]) & mask
		high += round(low, p.keys[3]) * highs >> 32
		high = min(high, high-highs)
		if x = high<<shift | low; x < p.n {
			return x
		}
	}
}

func (p *permutation) invert(x uint64) uint64 {
	shift, highs := p.lowBits&63, p.highs
	mask := uint64(1)<<shift - 1
	for {
		high, low := x>>shift, x&mask
		high -= round(low, p.keys[3]) * highs >> 32
		high = min(high, high+highs)
		low ^= round(high, p.keys[2]) & mask
		high -= round(low, p.keys[1]) * highs >> 32
		high = min(high, high+highs)
		low ^= round(high, p.keys[0]) & mask
		if x = high<<shift | low; x < p.n {
			return x
		}
	}
}
