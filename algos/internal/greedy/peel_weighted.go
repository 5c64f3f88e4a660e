package greedy

import (
	"math"

	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/stream"
)

// weightedShare is the least that a round peels. Swaps make up for more than further rounds would.
const weightedShare = 0.4

// weigh is a round's work on a block with weights. A vertex is graded by how far its open
// neighbours outweigh it, and one that is as heavy as they are together counts as a leaf.
func (p *peeler[V]) weigh(b *stream.Block[V], buffer *stream.Buffer, key hash.Key) func() error {
	open := p.Outside(b, buffer, p.before, p.closed)
	sums, heavy := problem.SumLists(p.Weights, &open, buffer), bitvec.Marks(buffer, b.Len())
	for i := range p.closed.Clears(buffer, b.First(), b.Len()).All() {
		u := b.First() + uint64(i)
		if own := p.Weights.At(u); own >= sums[i] {
			heavy.Set(uint64(i))
		} else {
			p.grades[u] = gradeRatio(float32(sums[i])/float32(own), key.Draw(u))
		}
	}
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

// gradeRatio gives a ratio of one or more 16 grades for each doubling. Chance splits ties.
func gradeRatio(ratio float32, chance uint64) uint8 {
	const one, gradeShift = 127 << 23, 19
	return uint8(min((math.Float32bits(ratio)-one+uint32(chance)%(1<<gradeShift))>>gradeShift, 255))
}
