package algos

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"sync/atomic"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Verdict is what Verify found.
type Verdict struct {
	Size uint64
	// Valid says that every edge has an end in the cover. If not, Uncovered is the
	// first edge that has none, or twice a vertex whose loop must be covered.
	Valid     bool
	Uncovered [2]uint64
	// Minimal says that the cover is valid and that no vertex could leave it.
	Minimal bool
	// Redundant counts the vertices of a valid cover of which any one could leave.
	Redundant uint64
}

// Verify checks a cover against g in one pass. It is the judge of the algorithms,
// so it uses none of their code.
func Verify(ctx context.Context, g stream.Graph, cover *stream.Set) (verdict Verdict, err error) {
	if cover.Vertices() != g.Vertices() {
		return verdict, fmt.Errorf("the cover is of %d vertices, and the graph has %d", cover.Vertices(), g.Vertices())
	}
	parts, in := engine.PartsOf(g), []uint64(engine.BitsOf(cover))
	var forced []uint64
	if parts.Forced != nil {
		forced = engine.BitsOf(parts.Forced)
	}
	err = work.Guard(func() error {
		return work.Each(ctx, len(in), func(from, to int) {
			for _, word := range in[from:to] {
				verdict.Size += uint64(bits.OnesCount64(word))
			}
		})
	})
	if err == nil && parts.Narrow != nil {
		verdict.Redundant, err = judge(ctx, parts.Narrow, in, forced)
	} else if err == nil {
		verdict.Redundant, err = judge(ctx, parts.Wide, in, forced)
	}
	if edge, ok := errors.AsType[uncoveredEdge](err); ok {
		return Verdict{Size: verdict.Size, Uncovered: edge}, nil
	}
	verdict.Valid, verdict.Minimal = err == nil, err == nil && verdict.Redundant == 0
	return verdict, err
}

// uncoveredEdge ends the scan, which reports the earliest of its errors.
type uncoveredEdge [2]uint64

func (e uncoveredEdge) Error() string {
	return fmt.Sprintf("the edge %d-%d is not covered", e[0], e[1])
}

func judge[V engine.Vertex](ctx context.Context, source engine.Source[V], in, forced []uint64) (uint64, error) {
	var redundant atomic.Uint64
	err := engine.Pass[V]{Phase: "verifying", Prepare: func(b *engine.Block[V], _ *engine.Notes[V]) error {
		var spare uint64
		for u := b.First; u < b.End(); u++ {
			inside, hasLoop := in[u/64]>>(u%64)&1 == 1, forced != nil && forced[u/64]>>(u%64)&1 == 1
			switch v, found := outsideNeighbour(in, b.List(u)); {
			case !inside && hasLoop:
				return uncoveredEdge{u, u}
			case !inside && found:
				return uncoveredEdge{u, v}
			case inside && !found && !hasLoop:
				spare++
			}
		}
		redundant.Add(spare)
		return nil
	}}.Run(ctx, source)
	return redundant.Load(), err
}

func outsideNeighbour[V engine.Vertex](in []uint64, list []V) (uint64, bool) {
	for _, v := range list {
		if in[v/64]>>(v%64)&1 == 0 {
			return uint64(v), true
		}
	}
	return 0, false
}
