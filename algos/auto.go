package algos

import (
	"context"
	"errors"
	"math"
	"time"

	"github.com/bigcover/bigcover/algos/internal/bipartite"
	"github.com/bigcover/bigcover/algos/internal/bound"
	"github.com/bigcover/bigcover/algos/internal/improve"
	"github.com/bigcover/bigcover/algos/internal/list"
	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/algos/internal/reduce"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// auto starts from the cover of lr, and then does what the graph and the memory allow.
// It stops as soon as its cover meets its bound.
func auto[V stream.Vertex](ctx context.Context, p problem.Problem[V], r request) (outcome, error) {
	arena := work.From(ctx).Arena("the state of auto")
	defer arena.Close()
	p, cover, err := firstCover(ctx, arena, p, r, func(p problem.Problem[V]) error {
		_, err := list.Right(ctx, p, r.Choices)
		return err
	})
	if err != nil {
		return outcome{}, err
	}
	var way route
	found, err := anytime(ctx, p, r, cover, func(ctx context.Context) (err error) {
		if cover.Optimal() {
			return nil
		}
		if r.tuning.isSmall(p.Core.Weight(), smallCore) && fits(ctx, p) {
			return improve.Whole(ctx, p, cover, r.wholeOptions(p.Core.Weight()))
		}
		if err := bound.Matching(ctx, p, cover); err != nil || cover.Optimal() {
			return err
		}
		if way, err = chooseRoute(ctx, p, r); err != nil {
			return err
		}
		if way.bipartite {
			if p, err = settleBipartite(ctx, arena, p, cover, r, way); err != nil || r.isNearEnough(cover) {
				return err
			}
		}
		return follow(ctx, p, cover, r, &way)
	})
	found.limit, found.memoryWanted = way.limit, way.memoryWanted
	return found, err
}

// follow takes a route. If the disk is too full for it, swaps on the graph itself remain.
func follow[V stream.Vertex](ctx context.Context, p problem.Problem[V], cover *problem.Cover, r request, way *route) error {
	if way.inPieces && !r.deadline.IsZero() { // a good cover early, in case the time is short
		if err := peelAndSwap(ctx, p, cover, r, quickSwaps); err != nil {
			return err
		}
	}
	if way.shrink {
		run := onKernel[V, V]
		if p.Core.Vertices < 1<<32 {
			run = onKernel[uint32, V]
		}
		err := run(ctx, p, cover, r, *way)
		if !errors.Is(err, stream.ErrDiskFull) {
			return err
		}
		work.From(ctx).Warnf("going on without scratch files, which gives a worse cover: %v", err)
		way.limit = LimitDisk
	}
	return bySwaps(ctx, p, cover, r)
}

// onKernel rewrites the core to scratch files, with vertices of type V, and works there.
func onKernel[V, From stream.Vertex](ctx context.Context, p problem.Problem[From], cover *problem.Cover, r request, way route) error {
	if err := work.CheckSpace(work.From(ctx).ScratchDir(), way.scratch, "the core"); err != nil {
		return err
	}
	k, err := reduce.Shrink[V](ctx, p, cover)
	if err != nil {
		return err
	}
	defer k.Close()
	lift := func() error { return k.Lift(context.WithoutCancel(ctx), cover) }
	if way.inPieces {
		err = inPieces(ctx, k, r, way, p.Weight(), lift)
	} else {
		err = bySwaps(ctx, k.Problem, k.Cover, r)
	}
	if liftErr := lift(); liftErr != nil {
		return liftErr
	}
	return err
}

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
		limited, cancel = context.WithTimeout(ctx, time.Until(r.deadline)/2)
		defer cancel()
		passes = math.Inf(1)
	}
	matching, err := bipartite.Match(limited, arena, p, sides, passes)
	if cover.Bound = max(cover.Bound, p.Settled+matching.Pairs); errors.Is(err, context.DeadlineExceeded) {
		return p, ctx.Err()
	}
	if err != nil || matching.Cover == nil {
		return p, err
	}
	if err := sides.Offer(ctx, cover, matching.Cover); err != nil || cover.Optimal() {
		return p, err
	}
	return reduce.Settle(ctx, owner, p, sides.Members, matching.Cover)
}
