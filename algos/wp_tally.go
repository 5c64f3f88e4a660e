package algos

import (
	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/work"
)

// tally counts the warnings that each vertex gets. A message needs to know only
// whether they are none, one or more, so that is kept again in two bits, which
// fit the cache far better, and the count is touched only when it changes.
type tally[V engine.Vertex] struct {
	// levels has four vertices to a byte: 0b00 for none, 0b01 for one, 0b11 for more.
	levels []byte
	counts[V]
}

// newTally starts at zero. No count exceeds the degree, so only hubs can be large.
func newTally[V engine.Vertex](arena *work.Arena, d *degrees[V]) tally[V] {
	n := uint64(len(d.small))
	return tally[V]{
		levels: work.State[byte](arena, n/4+1, work.AtRandom),
		counts: counts[V]{small: work.State[uint8](arena, n, work.AtRandom), large: work.State[V](arena, uint64(len(d.large)), work.AtRandom), hubs: d.hubs},
	}
}

func (t *tally[V]) level(v uint64) uint64 { return uint64(t.levels[v/4] >> (v % 4 * 2) & 3) }

func (t *tally[V]) add(v uint64, change int) {
	before := t.small[v]
	count := int(before) + change
	if before == saturated || count >= saturated {
		count = int(t.of(v)) + change
		t.large[t.hubs.Of(v)] = V(count)
	}
	t.small[v] = uint8(min(count, saturated))
	shift := v % 4 * 2
	t.levels[v/4] = t.levels[v/4]&^(3<<shift) | (1<<min(uint(count), 2)-1)<<shift
}
