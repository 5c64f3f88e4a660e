package algos

import (
	"context"
	"errors"
	"math"

	"github.com/bigcover/bigcover/algos/internal/bipartite"
	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/algos/internal/reduce"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// settleBipartite gives the bipartite components their smaller sides, and then grows a
// matching. If that proves their optimum, it returns p without them.
func settleBipartite[V stream.Vertex](ctx context.Context, owner *work.Arena, p problem.Problem[V], cover *problem.Cover, r request, way route) (problem.Problem[V], error) {
	arena := owner.Job().Arena("the bipartite components")
	defer arena.Close()
	sides, err := bipartite.FindSides(ctx, arena, p, !way.clumpy)
	if err != nil || sides.Vertices == 0 {
		return p, err
	}
	if err := sides.Offer(ctx, cover, sides.Left); err != nil || cover.Optimal() || bipartite.MatchingNeed(p.Vertices()) > arena.Job().Free() {
		return p, err
	}
	limited, passes := ctx, float64(matchingPasses)
	if !r.deadline.IsZero() { // half of the time, and the rest is for the other steps
		var cancel context.CancelFunc
		now := work.Now(ctx)
		limited, cancel = context.WithDeadline(ctx, now.Add(r.deadline.Sub(now)/2))
		defer cancel()
		passes = math.Inf(1)
	}
	matching, err := bipartite.Match(limited, arena, p, sides, passes)
	if cover.Bound = max(cover.Bound, p.Settled+matching.Pairs); errors.Is(err, context.DeadlineExceeded) {
		return p, nil
	}
	if err != nil || matching.Cover == nil {
		return p, err
	}
	if err := sides.Offer(ctx, cover, matching.Cover); err != nil || cover.Optimal() {
		return p, err
	}
	return reduce.Settle(ctx, owner, p, sides.Members, matching.Cover)
}
