package engine

import (
	"context"
	"math/bits"

	"github.com/bigcover/bigcover/internal/work"
)

// Ranks numbers the members of a set from 0, in order. Each word of the set
// stands beside the count of members before it, in one cache line.
type Ranks []uint64

// NewRanks copies members, and returns how many they are.
func NewRanks(ctx context.Context, arena *work.Arena, members Bits) (ranks Ranks, count uint64, err error) {
	if ranks = work.State[uint64](arena, 2*uint64(len(members)), work.AtRandom); arena.Err() != nil {
		return nil, 0, arena.Err()
	}
	err = work.Each(ctx, len(members), func(from, to int) {
		for i := from; i < to; i++ {
			ranks[2*i], ranks[2*i+1] = members[i], count
			count += uint64(bits.OnesCount64(members[i]))
		}
	})
	return ranks, count, err
}

// Of returns the number of members below v.
func (r Ranks) Of(v uint64) uint64 {
	i := v >> 6 * 2
	return r[i+1] + uint64(bits.OnesCount64(r[i]&(1<<(v&63)-1)))
}

// Renumber replaces each vertex by its rank.
func Renumber[V Vertex](r Ranks, vertices []V) {
	for i, v := range vertices {
		vertices[i] = V(r.Of(uint64(v)))
	}
}
