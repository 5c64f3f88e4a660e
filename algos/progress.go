package algos

import (
	"context"
	"sync"
	"time"

	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Progress is how a call of Solve stands.
type Progress struct {
	// Phase, Done and Total are as for stream.Limits.Progress. The last report has
	// PhaseDone, and the values of the result.
	Phase       string
	Done, Total uint64
	// Elapsed includes the time before a checkpoint. Left, if Limited, is what remains
	// of Options.TimeLimit.
	Elapsed, Left time.Duration
	Limited       bool
	// Cover, if Covered, is the size of the best cover so far, and LowerBound, if Bounded,
	// the best bound. If the graph has weights, they are weights.
	Cover, LowerBound stream.Decimal
	Covered, Bounded  bool
	// Open is what the reductions have left so far, or nil before the first.
	Open *Core
}

// PhaseDone is the phase of the last report.
const PhaseDone = "done"

// heartbeat is how often a report is repeated, with a new time, during a silent step.
const heartbeat = 250 * time.Millisecond

// standing makes the reports. With no one to tell, or if it is nil, it does nothing.
type standing struct {
	tell            func(Progress)
	began, deadline time.Time
	// obliged is the size of the vertices that the plan never sees.
	obliged uint64
	// watched is asked only on the goroutine of the plan, which changes what it reads.
	watched []watched

	mu   sync.Mutex
	last Progress
}

// watched returns a cover, the size that it lacks of one of the whole graph, and its core.
type watched func() (cover *problem.Cover, outside uint64, open Core)

// start returns a context whose phases are reported, until stop is called.
func (s *standing) start(ctx context.Context, g stream.Graph) (_ context.Context, stop func()) {
	if s.tell == nil {
		return ctx, func() {}
	}
	if weights := stream.Weights(g); weights != nil {
		s.last.Cover.Exponent, s.last.LowerBound.Exponent = weights.Total().Exponent, weights.Total().Exponent
	}
	outer := work.From(ctx)
	job := *outer
	job.Progress = func(phase string, done, total uint64) {
		outer.Report(phase, done, total)
		s.update(func(p *Progress) {
			p.Phase, p.Done, p.Total = phase, done, total
			s.poll(p)
		})
	}
	var beating sync.WaitGroup
	stopped := make(chan struct{})
	beating.Go(func() {
		for ticks := time.Tick(heartbeat); ; {
			select {
			case <-stopped:
				return
			case <-ticks:
				s.update(func(*Progress) {})
			}
		}
	})
	return work.With(ctx, &job), func() {
		close(stopped)
		beating.Wait()
	}
}

// setClock is for when the time spent before a checkpoint is known.
func (s *standing) setClock(began, deadline time.Time) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.began, s.deadline = began, deadline
}

func (s *standing) update(change func(*Progress)) {
	if s == nil || s.tell == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.last)
	if s.last.Elapsed = time.Since(s.began); !s.deadline.IsZero() {
		s.last.Left, s.last.Limited = max(time.Until(s.deadline), 0), true
	}
	if s.last.Phase != "" {
		s.tell(s.last)
	}
}

func (s *standing) poll(p *Progress) {
	for i, look := range s.watched {
		cover, outside, open := look()
		size, bound := cover.Size, max(cover.Bound, cover.Pending.Bound)
		if cover.Pending.Size > 0 {
			size = min(size, cover.Pending.Size)
		}
		if size := int64(s.obliged + outside + size); !p.Covered || size < p.Cover.Digits {
			p.Cover.Digits = size
		}
		p.LowerBound.Digits, p.Covered, p.Bounded = max(p.LowerBound.Digits, int64(s.obliged+outside+bound)), true, true
		if i == len(s.watched)-1 && (p.Open == nil || open.Vertices < p.Open.Vertices) {
			p.Open = &open
		}
	}
}

// watch has a cover reported until the result is called.
func (s *standing) watch(look watched) (unwatch func()) {
	if s == nil {
		return func() {}
	}
	s.watched = append(s.watched, look)
	return func() {
		s.update(s.poll)
		s.watched = s.watched[:len(s.watched)-1]
	}
}

func (s *standing) pruned(core Core) { s.update(func(p *Progress) { p.Open = &core }) }

func (s *standing) finish(r *Result) {
	s.update(func(p *Progress) {
		p.Phase, p.Done, p.Total, p.Covered = PhaseDone, 0, 0, true
		p.Cover.Digits, p.LowerBound.Digits, p.Bounded = int64(r.Size), int64(r.LowerBound), r.Bounded
		if w := r.Weights; w != nil {
			p.Cover, p.LowerBound, p.Bounded = w.Cover, w.LowerBound, w.Bounded
		}
	})
}
