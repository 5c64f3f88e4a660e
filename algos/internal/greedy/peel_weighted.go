package greedy

import (
	"math"

	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/stream"
)

// weightedShare is the least that a round peels. Swaps make up for more than further rounds would.
const weightedShare = 0.4

// Beyond manyEdges, it pays to save the pass of the first round.
const manyEdges = 1 << 12

// weigh is a round's work on a block with weights. A vertex is graded by how far its open
// neighbours outweigh it, and one that is as heavy as they are together counts as a leaf.
func (p *peeler[V]) weigh(b *stream.Block[V], buffer *stream.Buffer, key hash.Key) func() error {
	open, heavy := p.Heavy(b, buffer, p.before, p.closed, func(u, own, around uint64) {
		p.grades[u] = gradeRatio(float32(around)/float32(own), key.Draw(u))
	})
	return func() error {
		for i := range heavy.All() {
			if u := b.First() + uint64(i); !p.Taken.Has(u) && len(open.List(u)) > 0 {
				problem.SetAll(p.Taken, open.List(u))
				p.leaves++
			}
		}
		p.close(b, heavy)
		return nil
	}
}

// guess is weigh with no lists: it takes the neighbours to weigh all alike.
func (p *peeler[V]) guess(b *stream.Block[V], buffer *stream.Buffer, key hash.Key) func() error {
	for u := range p.Core.Members.Ones(b.First(), b.End()) {
		around := float32(len(b.List(u))) * float32(p.Weights.Largest+1)
		p.grades[u] = gradeRatio(around/float32(p.Weights.At(u)), key.Draw(u))
	}
	settled := p.Core.Members.Clears(buffer, b.First(), b.Len())
	return func() error {
		p.close(b, settled)
		return nil
	}
}

// gradeRatio gives a ratio of one or more 16 grades for each doubling. Chance splits ties.
func gradeRatio(ratio float32, chance uint64) uint8 {
	const one, gradeShift = 127 << 23, 19
	return uint8(min((math.Float32bits(ratio)-one+uint32(chance)%(1<<gradeShift))>>gradeShift, 255))
}
