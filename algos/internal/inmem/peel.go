package inmem

import "context"

// peel goes on where the rules stop, and so is not exact: it puts a vertex of
// about the highest degree in the cover, applies the rules around it, and so on
// (Chang, Li and Zhang). It leaves its set of the given vertices, which are all
// that are left, in r.independent. After the given looks at their weight, or once ctx is cancelled,
// it finishes with the cheapest rules alone.
//
// Annealing forms patterns that clash where they meet. Taking the vertices in
// breadth-first order tends to grow a single one instead.
func (r *reducer) peel(ctx context.Context, vertices []int32, effort, weight int64) {
	mark, limit := len(r.folds), r.work+effort*weight
	if r.lowDegree = largestFunnel; effort < ampleEffort {
		r.lowDegree, r.longestChain = 4, 0 // three times as fast, and nearly as good
	}
	for r.alive > 0 {
		highest := int32(0)
		for _, v := range vertices {
			if !r.removed[v] {
				highest = max(highest, r.degree[v])
			}
		}
		for i, v := range vertices {
			if !r.removed[v] && r.degree[v] >= highest-highest/8 {
				r.remove(v)
				r.reduceLow()
			}
			if r.work > limit || i%4096 == 0 && ctx.Err() != nil {
				r.lowDegree = 2
			}
		}
	}
	Lift(r.folds[mark:], r.independent)
	r.folds = r.folds[:mark]
}
