package algos

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/work"
)

// sweep finds a cover by sequential passes alone, with a few bits a vertex and
// nothing for an edge. After pruning, it peels the core down to a first cover,
// and then improves that by swaps.
func sweep[V engine.Vertex](r *run[V]) error {
	s, err := newSweeper(r)
	if err != nil {
		return err
	}
	if err := s.firstCover(s.peel); err != nil {
		return err
	}
	return s.improve(func() error {
		if err := s.swapFor(s.effort.swaps); err != nil {
			return err
		}
		return s.swapUntil(s.deadline())
	})
}

// sweeper is the state that the passes of sweep and auto share.
type sweeper[V engine.Vertex] struct {
	*run[V]
	effort effort
	// fixed holds the vertices that pruning put in the cover, where they stay.
	fixed engine.Bits
	// before is the cover as a pass found it. Workers read that, and leave the
	// changes to the one who goes in order, so that timing decides nothing.
	before engine.Bits
	// size is that of the cover, once there is one; maximal, whether the vertices
	// outside it are known to be a maximal set.
	size    uint64
	maximal bool
	passes  uint64
}

// effort is how many passes a graph gets. It depends on the graph alone.
type effort struct {
	// peeled is the share of the open vertices that a round of peeling takes.
	peeled float64
	swaps  int
}

// effortFor spends about the same time on all small graphs, and on large ones
// the fewest passes that still pay.
func effortFor(core *Core) effort {
	passes := 3e9 / float64(core.weight()+1)
	return effort{peeled: min(max(2/passes, 0.02), 0.4), swaps: int(min(7+0.75*passes, 256))}
}

func newSweeper[V engine.Vertex](r *run[V]) (*sweeper[V], error) {
	s := &sweeper[V]{run: r, fixed: engine.NewBits(r.state, r.n, work.InOrder), before: engine.NewBits(r.state, r.n, work.AtRandom)}
	if err := r.state.Err(); err != nil {
		return nil, err
	}
	s.effort = effortFor(r.core)
	r.prove(0)
	return s, s.fixed.CopyFrom(r.ctx, r.cover)
}

// firstCover starts from the given cover, or else builds one.
func (s *sweeper[V]) firstCover(build func() error) (err error) {
	switch {
	case s.core.Edges == 0:
		s.maximal = true
	case s.start != nil:
		err = s.adoptStart()
	default:
		err = build()
	}
	if err == nil {
		s.size, err = s.cover.Count(s.ctx)
	}
	return err
}

// adoptStart takes the core's part of the given cover. What pruning has taken is
// no more than that cover has outside the core, so the result is no larger.
func (s *sweeper[V]) adoptStart() error {
	return work.Each(s.ctx, len(s.cover), func(from, to int) {
		for i := from; i < to; i++ {
			s.cover[i] |= s.start[i] & s.members[i]
		}
	})
}

// deadline is the zero time, long past, if there is no limit.
func (s *sweeper[V]) deadline() time.Time {
	if s.options.TimeLimit == 0 {
		return time.Time{}
	}
	return s.began.Add(s.options.TimeLimit)
}

func (s *sweeper[V]) optimal() bool { return s.size == s.result.LowerBound }

// errTimeUp ends the improvement when the time limit comes.
var errTimeUp = errors.New("the time is up")

// improve runs steps that keep the cover valid at every moment, so that the time
// limit or an interrupt may cut them short, and then makes the cover minimal.
func (s *sweeper[V]) improve(steps func() error) error {
	if s.options.Improving != nil {
		s.options.Improving()
	}
	outer := s.ctx
	if s.options.TimeLimit > 0 {
		limited, cancel := context.WithDeadlineCause(outer, s.deadline(), errTimeUp)
		defer cancel()
		s.ctx = limited
	}
	err := cmp.Or(steps(), s.ctx.Err())
	stopped := s.ctx.Err() != nil && errors.Is(err, s.ctx.Err())
	if s.ctx = context.WithoutCancel(outer); err != nil && !stopped {
		return err
	}
	s.result.Interrupted = stopped && outer.Err() != nil
	if s.maximal && !stopped || s.result.Interrupted && s.source.Size().Weight() > quickPass {
		return nil
	}
	return s.removeRedundancy()
}

// quickPass is the weight up to which an interrupted run still ends with a pass.
const quickPass = 1 << 30
