// Package verify is the judge of the algorithms, so it uses none of their code.
package verify

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/bigcover/bigcover/stream"
)

// UncoveredError is the first edge with no end in a cover, or twice a forced vertex
// that it lacks.
type UncoveredError [2]uint64

func (e UncoveredError) Error() string {
	return fmt.Sprintf("the edge %d-%d is not covered", e[0], e[1])
}

// Cover checks a cover in one pass, and counts the vertices of which any one could leave it.
func Cover[V stream.Vertex](ctx context.Context, g stream.Graph, cover *stream.Set) (uint64, error) {
	var redundant atomic.Uint64
	in, forced := cover.BitSet().Words(), stream.Forced(g)
	err := stream.Pass[V]{Phase: "verifying", Prepare: func(b *stream.Block[V], _ *stream.Buffer) (func() error, error) {
		var spare uint64
		for u := b.First(); u < b.End(); u++ {
			inside, isForced := in[u/64]>>(u%64)&1 == 1, forced != nil && forced.Has(u)
			switch v, found := outsideNeighbour(in, b.List(u)); {
			case !inside && isForced:
				return nil, UncoveredError{u, u}
			case !inside && found:
				return nil, UncoveredError{u, v}
			case inside && !found && !isForced:
				spare++
			}
		}
		redundant.Add(spare)
		return nil, nil
	}}.Run(ctx, stream.SourceOf[V](g))
	return redundant.Load(), err
}

func outsideNeighbour[V stream.Vertex](in []uint64, list []V) (uint64, bool) {
	for _, v := range list {
		if in[v/64]>>(v%64)&1 == 0 {
			return uint64(v), true
		}
	}
	return 0, false
}
