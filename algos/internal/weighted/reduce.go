package weighted

import (
	"context"

	"github.com/bigcover/bigcover/algos/internal/inmem"
	"github.com/bigcover/bigcover/algos/internal/slab"
)

// Reduction is what the exact rules made of a piece. It lasts as long as its slab.
type Reduction struct {
	// Removed marks the vertices that are gone, and Independent those of them that are
	// outside the cover so far. Lift decides the rest from Log.
	Removed, Independent []bool
	Log                  []int32
	// Gain is how much heavier Lift makes a set. With Weights, of the vertices that are
	// left, it sums to no more than the weights did.
	Gain    int64
	Weights []int64
	// List returns the neighbours that a vertex that is left has now.
	List func(v int32) []int32
}

// Reduce applies the exact rules to a piece of a larger graph, with an effort in looks
// at the piece. They hold whatever further neighbours its border vertices have. One of
// those may go in the cover, lose weight or gain neighbours, and that is all.
func Reduce(ctx context.Context, mem *slab.Slab, lists inmem.Graph, weights []int64, border []bool, effort int64) Reduction {
	g := graph{lists, weights}
	r := newReducer(mem, g, newTrail(mem, g), newMeter(ctx, effort*g.cost()))
	r.border = border
	r.reduce(mem, latitudesFor(effort))
	return r.reduction()
}

func (r *reducer) reduction() Reduction {
	return Reduction{Removed: r.removed, Independent: r.independent, Log: r.log, Gain: r.gain, Weights: r.weights, List: r.list}
}
