// Package inmem finds a large independent set of a graph that fits in memory:
// exact reductions first, then branch and bound on the small components that
// they leave, and simulated annealing on the rest. It is the last step of auto.
package inmem

import "github.com/bigcover/bigcover/internal/work"

// Graph is a simple, symmetric graph.
type Graph struct {
	// Offsets has an entry for each vertex and one more; the first is 0.
	Offsets    []int32
	Neighbours []int32
}

// Len returns the number of vertices.
func (g Graph) Len() int32 { return int32(len(g.Offsets) - 1) }

// List returns the neighbours of v.
func (g Graph) List(v int32) []int32 { return g.Neighbours[g.Offsets[v]:g.Offsets[v+1]] }

// weight is about the work of one look at everything.
func (g Graph) weight() int64 { return int64(len(g.Neighbours)) + 4*int64(g.Len()) }

// What Solve needs at most, the Graph aside.
const (
	BytesPerVertex = 104
	BytesPerArc    = 12
	BytesFixed     = 4 << 20
)

// marks is a set of vertices that is emptied in constant time.
type marks struct {
	stamps []uint32
	now    uint32
}

func newMarks(arena *work.Arena, n int32) marks {
	return marks{stamps: work.Alloc[uint32](arena, int(n)), now: 1}
}

func (m *marks) reset() {
	if m.now++; m.now == 0 {
		clear(m.stamps)
		m.now = 1
	}
}

func (m *marks) add(v int32)      { m.stamps[v] = m.now }
func (m *marks) has(v int32) bool { return m.stamps[v] == m.now }

func (m *marks) only(list []int32) {
	m.reset()
	for _, v := range list {
		m.add(v)
	}
}

func count(set []bool) (size int) {
	for _, in := range set {
		if in {
			size++
		}
	}
	return size
}

func anyIn(set []bool, list []int32) bool {
	for _, v := range list {
		if set[v] {
			return true
		}
	}
	return false
}

// fill makes an independent set maximal.
func (g Graph) fill(set []bool) {
	for v := range g.Len() {
		set[v] = set[v] || !anyIn(set, g.List(v))
	}
}

// merge improves the independent set best by another. Where the two differ they
// fall into connected pieces that do not touch, so each piece can take the
// better side on its own. It takes other's on a tie, to move along plateaus.
// Other is used up, and queue is room for every vertex.
func (g Graph) merge(best, other []bool, queue []int32) {
	for root := range g.Len() {
		if best[root] == other[root] {
			continue
		}
		// A vertex that is reached gets other's value in best, and so differs no more.
		piece, gain := queue[:1], 0
		piece[0] = root
		best[root] = other[root]
		for i := 0; i < len(piece); i++ {
			if gain--; other[piece[i]] {
				gain += 2
			}
			for _, v := range g.List(piece[i]) {
				if best[v] != other[v] {
					best[v] = other[v]
					piece = append(piece, v)
				}
			}
		}
		if gain < 0 {
			for _, v := range piece {
				best[v], other[v] = !best[v], !other[v]
			}
		}
	}
}
