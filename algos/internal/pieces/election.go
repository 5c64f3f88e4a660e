package pieces

import (
	"slices"

	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/stream"
)

// election picks the wish of every vertex in a round.
type election[V stream.Vertex] struct {
	key  hash.Key
	full bitvec.Bits
	// Two vertices that wish for each other's label would swap them for ever. So in a
	// strict round labels move only one way in an order of their hashes.
	strict, downward bool
}

const (
	// Votes are counted in 2^urnBits urns, by a hash of the label. A collision spoils one wish.
	urnBits = 10
	// mostVoters of a long list are asked.
	mostVoters = 128
	// Vertices with no edge are bundled by so many, or they would fill every level.
	bundle = 64
)

// hold replaces the label of each vertex by its wish.
func (e election[V]) hold(g gathered[V], buffer *stream.Buffer) {
	votes, labels := (*[1 << urnBits]uint8)(stream.Room[uint8](buffer, 1<<urnBits)), (*[1 << urnBits]V)(stream.Room[V](buffer, 1<<urnBits))
	clear(votes[:])
	salt := uint64(e.key) | 1
	order := func(label V) uint64 { return (uint64(label) + 1) * salt * 0x9e3779b97f4a7c15 >> 32 }
	for i, own := range g.own {
		u := g.First() + uint64(i)
		voters := g.List(u)
		if len(voters) == 0 {
			g.own[i] = V(u - u%bundle)
			continue
		}
		voters = thin(voters, mostVoters)
		for {
			mine := order(own)
			votes[mine>>(32-urnBits)], labels[mine>>(32-urnBits)] = 1, own
			best := 1<<32 | mine
			for _, label := range voters {
				place := order(label)
				urn := place >> (32 - urnBits)
				votes[urn]++
				labels[urn], best = label, max(best, uint64(votes[urn])<<32|place)
			}
			votes[mine>>(32-urnBits)] = 0
			for _, label := range voters {
				votes[order(label)>>(32-urnBits)] = 0
			}
			wish := labels[uint32(best)>>(32-urnBits)]
			if wish == own || !e.full.Has(uint64(wish)) {
				if !e.strict || order(wish) < mine == e.downward {
					g.own[i] = wish
				}
				break
			}
			voters = slices.DeleteFunc(voters, func(label V) bool { return label == wish })
		}
	}
}
