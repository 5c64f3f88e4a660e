package algos

import (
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
	if s.core.Edges == 0 || s.core.weight() <= smallCore && s.planWindow(0).whole {
		return s.solveSmall()
	}
	if _, err := s.afresh(edgeDeletion[V]); err != nil { // for the bound of its matching
		return err
	}
	if err := s.cover.CopyFrom(s.ctx, s.fixed); err != nil {
		return err
	}
	if err := s.firstCover(s.buildLarge); err != nil {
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
		if s.optimal() {
			return nil
		}
		work := max(wholeWork, leastEffort*int64(s.core.weight()))
		return s.searchWindows(s.planWindow(0), inmem.Options{Effort: wholeEffort, Work: work, Until: s.deadline()})
	})
}

func (s *sweeper[V]) improveLarge() error {
	swaps := s.effort.swaps
	if bytes := int64(s.source.Size().Weight()) * 4; bytes < s.job.Free() {
		swaps += swaps / 2 // these passes never wait for a disk
	}
	if err := s.swapFor(swaps); err != nil || s.optimal() {
		return err
	}
	first := s.planWindow(0)
	if !first.whole || !s.rulesWillBite() {
		first = s.planWindow(quickWindow)
	}
	if err := s.searchWindows(first, inmem.Options{Effort: windowEffort, Work: wholeWork}); err != nil {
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

// rulesWillBite guesses whether the exact rules repay loading a large core. Vertices
// of degree two fold, and the linear programme decides much of a graph whose cover
// is under half of it.
func (s *sweeper[V]) rulesWillBite() bool {
	return s.degreeTwo >= s.core.Vertices/16 || 2*(s.size-s.pruned) <= s.core.Vertices
}

// afresh runs an algorithm on the core, and returns the size of the cover.
func (s *sweeper[V]) afresh(build func(*run[V]) error) (size uint64, err error) {
	if err := s.cover.CopyFrom(s.ctx, s.fixed); err != nil {
		return 0, err
	}
	if err := build(s.run); err != nil {
		return 0, err
	}
	return s.cover.Count(s.ctx)
}

// buildLarge takes the better cover of lr and peeling. On a bipartite graph in a
// natural order, that of lr often meets the bound at once.
func (s *sweeper[V]) buildLarge() error {
	listed, err := s.afresh(listRight[V])
	if s.maximal = listed == s.result.LowerBound; err != nil || s.maximal {
		return err
	}
	peeled, err := s.afresh(func(*run[V]) error { return s.peel() })
	if err == nil && listed < peeled {
		_, err = s.afresh(listRight[V])
	}
	return err
}
