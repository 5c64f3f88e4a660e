package algos

import (
	"context"
	"time"

	"github.com/bigcover/bigcover/algos/internal/inmem"
	"github.com/bigcover/bigcover/internal/engine"
)

const (
	// smallCore is the weight up to which a core goes to memory at once, if it fits.
	smallCore = 1 << 25
	// A search with no time limit looks at its kernel wholeEffort times, but stops
	// at wholeWork, which is about two seconds, unless that is under leastEffort.
	wholeEffort, leastEffort = 4000, 100
	wholeWork                = 1 << 30
	// Windows are many, so each gets little.
	windowEffort = 30
	quickWindow  = 1 << 22
)

// auto is sweep, and then whatever memory allows. After pruning it shrinks the
// graph to its core if that makes passes cheaper. A small core is solved in
// memory. A large one is peeled and swapped on disk, and then searched in memory
// a window at a time. It stops as soon as its cover meets its bound.
func auto[V engine.Vertex](r *run[V]) error {
	if r.core.Edges > 0 && 2*r.core.weight() <= r.source.Size().Weight() && r.hasRoomForCore() {
		return r.onCore(auto[V])
	}
	s, err := newSweeper(r)
	if err != nil {
		return err
	}
	if s.core.Edges > 0 && s.core.weight() <= smallCore && s.planWindow(0).whole {
		return s.solveSmall()
	}
	if err := s.firstCover(s.peel); err != nil {
		return err
	}
	return s.improve(s.improveLarge)
}

func (c *Core) weight() uint64 { return 2*c.Edges + engine.VertexWeight*c.Vertices }

func (s *sweeper[V]) solveSmall() error {
	if err := s.firstCover(func() error { return listRight(s.run) }); err != nil {
		return err
	}
	return s.improve(func() error {
		work := max(wholeWork, leastEffort*int64(s.core.weight()))
		return s.searchWindows(s.planWindow(0), inmem.Options{Effort: wholeEffort, Work: work, Until: s.deadline()})
	})
}

func (s *sweeper[V]) improveLarge() error {
	if err := s.tryListHeuristics(); err != nil {
		return err
	}
	swaps := s.effort.swaps
	if bytes := int64(s.source.Size().Weight()) * 4; bytes < s.job.Free() {
		swaps += swaps / 2 // these passes never wait for a disk
	}
	if err := s.swapFor(swaps); err != nil || s.optimal() {
		return err
	}
	if err := s.searchWindows(s.planWindow(quickWindow), inmem.Options{Effort: windowEffort, Work: wholeWork}); err != nil {
		return err
	}
	for effort := int64(leastEffort); !s.optimal() && time.Now().Before(s.deadline()); effort = min(2*effort, wholeEffort) {
		plan, options := s.planWindow(0), inmem.Options{Effort: effort, Work: 1 << 62}
		// Swaps gain the most at first, so memory gets its turn only if time is ample.
		ample := time.Until(s.deadline()) > 4*time.Since(s.began)
		if plan.whole {
			options.Until = s.deadline()
		}
		if ample || !plan.whole {
			if err := s.searchWindows(plan, options); err != nil {
				return err
			}
		}
		if err := s.swapFor(swaps); err != nil {
			return err
		}
	}
	return nil
}

// tryListHeuristics takes the bound of a greedy matching, and the cover of lr if
// that is smaller. On a bipartite graph in a natural order the two often meet.
func (s *sweeper[V]) tryListHeuristics() error {
	if s.optimal() {
		return nil
	}
	best := s.cover
	defer func() { s.cover = best }()
	s.cover = s.before
	for _, heuristic := range []func(*run[V]) error{edgeDeletion[V], listRight[V]} {
		if err := s.cover.CopyFrom(s.ctx, s.fixed); err != nil {
			return err
		}
		if err := heuristic(s.run); err != nil {
			return err
		}
	}
	size, err := s.cover.Count(s.ctx)
	if err != nil || size >= s.size {
		return err
	}
	s.size, s.maximal = size, true
	return best.CopyFrom(context.WithoutCancel(s.ctx), s.cover)
}
