package inmem

import (
	"context"

	"github.com/bigcover/bigcover/algos/internal/slab"
)

// rules are tried in turn at every vertex. Each reports whether it changed the graph.
var rules = []func(r *reducer, v int32) bool{(*reducer).funnel, (*reducer).twin, (*reducer).unconfined}

// reduce applies every rule until none applies, or they stop paying for their work.
// The matching gets so many steps of its own. A change can open the way for a rule
// some edges away, so if thorough, much change is followed by a try everywhere.
func (r *reducer) reduce(ctx context.Context, limit, matchingSteps int64, thorough bool) {
	const much = 16
	r.reduceLow()
	for lastThorough := r.alive; r.alive > 0 && ctx.Err() == nil; {
		before := r.alive
		r.halfIntegral = false
		if r.tryRules(ctx, limit); r.alive < before && r.work <= limit {
			continue
		}
		if thorough && lastThorough-r.alive > lastThorough/much && r.work <= limit {
			for v := range r.untried {
				r.untried[v] = true
			}
			lastThorough = r.alive
			continue
		}
		matched := r.alive
		if matchingSteps == 0 || ctx.Err() != nil || !r.reduceByMatching(ctx, matchingSteps) {
			return
		}
		r.reduceLow()
		if r.halfIntegral = r.alive == matched; r.halfIntegral || r.work > limit && r.alive > matched-matched/much {
			return
		}
	}
}

func (r *reducer) tryRules(ctx context.Context, limit int64) {
	r.work += int64(len(r.untried) / 16)
	for v := range int32(len(r.untried)) {
		if v%1024 == 0 && (ctx.Err() != nil || r.work > limit) {
			return
		}
		if !r.untried[v] {
			continue
		}
		r.untried[v] = false
		for _, rule := range rules {
			if r.removed[v] || rule(r, v) {
				break
			}
		}
		r.reduceLow()
	}
}

// Reduction is what the exact rules made of a piece. It lasts as long as its slab.
type Reduction struct {
	// Removed marks the vertices that are gone, and Independent those of them that are
	// outside the cover so far. Lift decides the rest from Log.
	Removed, Independent []bool
	Log                  []int32
	// Gain is how many of the removed vertices will be independent in the end.
	Gain int
	// List returns the neighbours that a vertex that is left has now.
	List func(v int32) []int32
}

// Reduce applies the exact rules to a piece of a larger graph, with an effort in looks
// at the piece. They hold whatever further neighbours its border vertices have.
func Reduce(ctx context.Context, mem *slab.Slab, g Graph, border []bool, effort int64) Reduction {
	r := newReducer(mem, g, border)
	r.reduce(ctx, effort*g.weight(), effort/8*g.weight(), true)
	return Reduction{Removed: r.removed, Independent: r.independent, Log: r.folds, Gain: r.gain, List: r.list}
}

// Lift undoes the folds of a log, once set has decided the vertices that they left.
func Lift(log []int32, set []bool) {
	for len(log) > 0 {
		kind, size := log[len(log)-1], int(log[len(log)-2])
		log = log[:len(log)-2]
		v := log[len(log)-size:]
		log = log[:len(log)-size]
		switch {
		case kind == funnelFold && anyIn(set, v[2:]):
			set[v[1]] = true
		case kind == funnelFold:
			set[v[0]] = true
		case set[v[2]]:
			set[v[3]], set[v[4]] = true, true
		default:
			set[v[0]], set[v[1]] = true, true
		}
	}
}
