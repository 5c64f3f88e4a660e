package inmem

import (
	"math/rand/v2"

	"github.com/bigcover/bigcover/internal/work"
)

// partition is a split of the vertices into cliques. An independent set has at
// most one vertex of each, so the fewer they are the better the bound.
type partition struct {
	g Graph
	// clique is each vertex's clique; size and links are by clique.
	clique, size, links []int32
	order               []int32
}

const unplaced = -1

func newPartition(arena *work.Arena, g Graph) *partition {
	ints := func() []int32 { return work.Alloc[int32](arena, int(g.Len())) }
	p := &partition{g: g, clique: ints(), size: ints(), links: ints(), order: ints()}
	for v := range p.order {
		p.order[v] = int32(v)
	}
	return p
}

// improve places the vertices from first up to end anew, and returns the number
// of their cliques. Each joins the largest clique that it can. Taking the old
// cliques whole, in any order, never makes more of them (Culberson).
func (p *partition) improve(first, end int32, random *rand.Rand) int32 {
	order, next := p.order[first:end], first
	for v := first; v < end; v++ {
		p.clique[v] = unplaced
	}
	for _, v := range order {
		best := next
		p.size[next] = 0
		for _, u := range p.g.List(v) {
			if c := p.clique[u]; c != unplaced {
				if p.links[c]++; p.links[c] == p.size[c] && p.size[c] > p.size[best] {
					best = c
				}
			}
		}
		for _, u := range p.g.List(v) {
			if c := p.clique[u]; c != unplaced {
				p.links[c] = 0
			}
		}
		if p.clique[v], p.size[best] = best, p.size[best]+1; best == next {
			next++
		}
	}
	p.shuffle(first, next, end, random)
	return next - first
}

// shuffle orders the vertices by clique, and the cliques from first up to last at random.
func (p *partition) shuffle(first, last, end int32, random *rand.Rand) {
	cliques := p.order[first:last]
	for i := range cliques {
		cliques[i] = first + int32(i)
	}
	random.Shuffle(len(cliques), func(i, j int) { cliques[i], cliques[j] = cliques[j], cliques[i] })
	at := first
	for _, c := range cliques {
		p.size[c], at = at, at+p.size[c]
	}
	for v := first; v < end; v++ {
		p.order[p.size[p.clique[v]]] = v
		p.size[p.clique[v]]++
	}
}
