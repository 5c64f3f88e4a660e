package algos

import (
	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/simd"
	"github.com/bigcover/bigcover/internal/work"
)

// tally counts the warnings that each vertex gets.
//
// A message needs to know only whether they are none, one or more, so that is
// kept again in two bits, which fit the cache far better than the counts. A
// change of a count is queued, so that many cache misses overlap; until the
// queue is settled the vertex's level reads as stale.
type tally[V engine.Vertex] struct {
	counts[V]
	// levels has four vertices to a byte.
	levels []byte

	queued  int
	targets [64]V
	changes [64]int8
}

// A level's low bit means at least one, and its high bit at least two, which
// leaves one code free.
const (
	levelNone  = 0b00
	levelStale = 0b10
)

// newTally starts at zero. No count exceeds the degree, so only hubs can be large.
func newTally[V engine.Vertex](arena *work.Arena, d *degrees[V]) tally[V] {
	n := uint64(len(d.small))
	return tally[V]{
		levels: work.State[byte](arena, n/4+1, work.AtRandom),
		counts: counts[V]{small: work.State[uint8](arena, n, work.AtRandom), large: work.State[V](arena, uint64(len(d.large)), work.AtRandom), hubs: d.hubs},
	}
}

func (t *tally[V]) level(v uint64) uint64 { return uint64(t.levels[v/4] >> (v % 4 * 2) & 3) }

func (t *tally[V]) setLevel(v uint64, level byte) {
	at, shift := &t.levels[v/4], v%4*2
	*at = *at&^(3<<shift) | level<<shift
}

// add changes the count of a vertex that has no change queued.
func (t *tally[V]) add(v uint64, change int) {
	before := t.small[v]
	count := int(before) + change
	if before == saturated || count >= saturated {
		count = int(t.of(v)) + change
		t.large[t.hubs.Of(v)] = V(count)
	}
	t.small[v] = uint8(min(count, saturated))
	t.setLevel(v, 1<<min(uint(count), 2)-1)
}

// queue changes the count of v by one, in time.
func (t *tally[V]) queue(v V, change int8) {
	t.targets[t.queued&63], t.changes[t.queued&63] = v, change
	t.setLevel(uint64(v), levelStale)
	if t.queued++; t.queued == len(t.targets) {
		t.settle()
	}
}

func (t *tally[V]) settle() {
	simd.Prefetch(t.small, t.targets[:t.queued], 0)
	for i, v := range t.targets[:t.queued] {
		t.add(uint64(v), int(t.changes[i]))
	}
	t.queued = 0
}
