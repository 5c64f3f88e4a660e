package algos

import (
	"context"
	"time"

	"github.com/bigcover/bigcover/algos/internal/greedy"
	"github.com/bigcover/bigcover/algos/internal/improve"
	"github.com/bigcover/bigcover/algos/internal/inmem"
	"github.com/bigcover/bigcover/algos/internal/list"
	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/algos/internal/reduce"
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// auto is sweep, and then whatever memory allows. After pruning it shrinks the
// graph to its core if that makes passes cheaper. A small core is solved in
// memory. A large one is peeled and swapped on disk, and then searched in memory
// a window at a time. It stops as soon as its cover meets its bound.
func auto[V stream.Vertex](ctx context.Context, p problem.Problem[V], r request) (outcome, error) {
	arena := work.From(ctx).Arena("the state of auto")
	defer arena.Close()
	if p.Core.Edges > 0 && 2*p.Core.Weight() <= p.Weight() && work.CheckSpace(arena.Job().ScratchDir(), 2*p.Core.Weight()*uint64(sys.SizeOf[V]()), "the core") == nil {
		core, err := reduce.Shrink(ctx, arena, p)
		if err != nil {
			return outcome{}, err
		}
		if start := r.start; start != nil {
			if r.start = bitvec.New(arena, core.Vertices(), work.AtRandom); arena.Err() != nil {
				return outcome{}, arena.Err()
			}
			if err := core.Project(ctx, r.start, start); err != nil {
				return outcome{}, err
			}
		}
		found, err := auto(ctx, core.Problem, r)
		if err != nil {
			return found, err
		}
		found.bound += p.Settled
		return found, core.Lift(context.WithoutCancel(ctx), p.Taken, core.Taken)
	}
	if p.Core.Edges == 0 || p.Core.Weight() <= smallCore && improve.PlanWindow(ctx, p, 0).Whole {
		return solveSmall(ctx, arena, p, r)
	}
	return solveOnDisk(ctx, arena, p, r)
}

func solveSmall[V stream.Vertex](ctx context.Context, arena *work.Arena, p problem.Problem[V], r request) (outcome, error) {
	p, cover, err := firstCover(ctx, arena, p, r, func(p problem.Problem[V]) error {
		_, err := list.Right(ctx, p, r.Choices)
		return err
	})
	if err != nil {
		return outcome{}, err
	}
	return anytime(ctx, p, r, cover, func(ctx context.Context) error {
		if cover.Optimal() {
			return nil
		}
		options := inmem.Options{Effort: wholeEffort, Work: max(wholeWork, leastEffort*int64(p.Core.Weight())), Until: r.deadline}
		return improve.Windows(ctx, p, cover, &problem.Chance{Key: r.Key}, improve.PlanWindow(ctx, p, 0), options)
	})
}

func solveOnDisk[V stream.Vertex](ctx context.Context, arena *work.Arena, p problem.Problem[V], r request) (outcome, error) {
	effort, chance := effortFor(p.Core.Weight()), &problem.Chance{Key: r.Key}
	trial := func(build problem.Build[V]) (size, bound uint64, err error) {
		own := arena.Job().Arena("a trial")
		defer own.Close()
		q := p
		if q.Taken, err = p.Taken.Clone(ctx, own, work.AtRandom); err != nil {
			return 0, 0, err
		}
		if bound, err = build(ctx, q, r.Choices); err != nil {
			return 0, 0, err
		}
		size, err = q.Taken.Count(ctx)
		return size, p.Settled + bound, err
	}
	_, bound, err := trial(list.EdgeDeletion[V])
	if err != nil {
		return outcome{}, err
	}
	p, cover, err := firstCover(ctx, arena, p, r, func(q problem.Problem[V]) error {
		listed, _, err := trial(list.Right[V])
		if err != nil {
			return err
		}
		if listed == bound {
			_, err = list.Right(ctx, q, r.Choices)
			return err
		}
		return greedy.Peel(ctx, q, chance, effort.peeled, r.pruned)
	})
	if err != nil {
		return outcome{}, err
	}
	cover.Bound = bound
	return anytime(ctx, p, r, cover, func(ctx context.Context) error {
		swaps := effort.swaps
		if int64(p.Weight())*4 < arena.Job().Free() {
			swaps += swaps / 2 // these passes never wait for a disk
		}
		if err := improve.Swap(ctx, p, cover, chance, swaps); err != nil || cover.Optimal() {
			return err
		}
		first := improve.PlanWindow(ctx, p, 0)
		if rulesBite := p.Core.DegreeTwo >= p.Core.Vertices/16 || 2*(cover.Size-p.Settled) <= p.Core.Vertices; !first.Whole || !rulesBite {
			first = improve.PlanWindow(ctx, p, quickWindow)
		}
		if err := improve.Windows(ctx, p, cover, chance, first, inmem.Options{Effort: windowEffort, Work: wholeWork}); err != nil {
			return err
		}
		for effort := int64(leastEffort); !cover.Optimal() && time.Now().Before(r.deadline); effort = min(2*effort, wholeEffort) {
			plan, options := improve.PlanWindow(ctx, p, 0), inmem.Options{Effort: effort, Work: 1 << 62}
			if plan.Whole {
				options.Until = r.deadline
			}
			// Swaps gain the most at first, so memory gets its turn only if time is ample.
			if time.Until(r.deadline) > 4*time.Since(r.began) || !plan.Whole {
				if err := improve.Windows(ctx, p, cover, chance, plan, options); err != nil {
					return err
				}
			}
			if err := improve.Swap(ctx, p, cover, chance, swaps); err != nil {
				return err
			}
		}
		return nil
	})
}
