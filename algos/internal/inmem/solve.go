package inmem

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/internal/work"
)

// reducingEffort caps the work of the rules, in looks at the whole graph.
const reducingEffort = 200

// Options say how hard Solve tries.
type Options struct {
	Key hash.Key
	// Effort is the work of the search, in looks at the whole kernel; Work caps it.
	// A unit of work is about one neighbour touched.
	Effort, Work int64
	// Until, if set, makes the search go on from there until then, or hurry to end by then.
	Until time.Time
}

// Solve enlarges the independent set of g that set holds, and makes it maximal.
// It returns a size that no independent set exceeds. When ctx is cancelled it
// returns soon, with what it has.
func Solve(ctx context.Context, g Graph, set []bool, options Options) (most int, err error) {
	arena := work.From(ctx).Arena("solving in memory")
	defer arena.Close()
	r, err := newReducer(arena, g)
	if err != nil {
		return 0, err
	}
	if err := r.reduce(ctx, arena, min(options.Effort, reducingEffort)*g.weight()); err != nil {
		return 0, err
	}
	kernel, vertices, ends, err := r.kernel(arena)
	if err != nil {
		return 0, err
	}
	s := &search{Options: options, kernel: kernel, set: work.Alloc[bool](arena, len(vertices)), queue: r.second}
	if err := arena.Err(); err != nil {
		return 0, err
	}
	// Folds may have joined vertices of the given set.
	for i, v := range vertices {
		s.set[i] = set[v] && !anyIn(s.set, kernel.List(int32(i)))
	}
	gain, halfIntegral := r.gain, r.halfIntegral
	if err := s.mergePeeled(ctx, r, vertices); err != nil {
		return 0, err
	}
	if err := s.run(ctx, arena, ends, halfIntegral); err != nil {
		return 0, err
	}
	for i, v := range vertices {
		r.independent[v] = s.set[i]
	}
	r.lift(0)
	g.merge(set, r.independent, r.second)
	g.fill(set)
	return gain + s.most(), nil
}

// mergePeeled improves the first set by the one that peeling the kernel gives.
func (s *search) mergePeeled(ctx context.Context, r *reducer, vertices []int32) error {
	arena := work.From(ctx).Arena("peeling in memory")
	defer arena.Close()
	peeled := work.Alloc[bool](arena, len(vertices))
	if err := arena.Err(); err != nil {
		return err
	}
	r.peel(ctx, vertices, min(s.Effort, reducingEffort)*s.kernel.weight())
	for i, v := range vertices {
		peeled[i] = r.independent[v]
	}
	s.kernel.fill(s.set)
	s.kernel.fill(peeled)
	s.kernel.merge(s.set, peeled, s.queue)
	return nil
}

// search works on the kernel in rounds of growing length.
type search struct {
	Options
	kernel Graph
	set    []bool
	queue  []int32
	// open is the components that are not yet proved; proved sums the others' sets.
	open   []component
	proved int

	cliques *partition
	random  *rand.Rand
	lanes   [2]*annealer
}

// component is a range of the kernel's vertices, with a bound on its set.
type component struct{ first, end, most int32 }

func (s *search) most() int {
	most := s.proved
	for _, c := range s.open {
		most += int(c.most)
	}
	return most
}

func (s *search) run(ctx context.Context, arena *work.Arena, ends []int32, halfIntegral bool) error {
	s.cliques, s.random = newPartition(arena, s.kernel), rand.New(rand.NewPCG(uint64(s.Key), 0))
	for i := range s.lanes {
		s.lanes[i] = newAnnealer(arena, s.kernel)
	}
	if err := arena.Err(); err != nil {
		return err
	}
	first := int32(0)
	for _, end := range ends {
		c := component{first, end, end - first}
		if halfIntegral {
			c.most /= 2
		}
		s.open, first = append(s.open, c), end
	}
	if s.prove(ctx, 1<<14*int64(len(s.open))); len(s.open) == 0 {
		return nil
	}
	// A short round settles what is easy, and a long one does the rest.
	total := min(s.Effort*max(s.kernel.weight(), 1<<14), s.Work)
	planned := []int64{total / 64, total / 8, total - total/8 - total/64}
	began, done, share := time.Now(), int64(0), total
	for round := 0; len(s.open) > 0 && ctx.Err() == nil && (round < len(planned) || time.Now().Before(s.Until)); round++ {
		// The clock sizes the last round, so that it has cooled when the time is up.
		left := max(int64(0.97*float64(done)*time.Until(s.Until).Seconds()/(time.Since(began).Seconds()+1e-9)), 1<<16)
		if round < len(planned) {
			if share = planned[round]; round == len(planned)-1 && !s.Until.IsZero() && 3*share > 4*left {
				share = left
			}
		} else if share *= 2; 3*share > 2*left {
			share = left
		}
		if err := s.round(ctx, uint64(round), share); err != nil {
			return err
		}
		done += share
	}
	return nil
}

// round anneals on each lane from the best set, and keeps the best of every piece.
func (s *search) round(ctx context.Context, round uint64, share int64) error {
	err := work.Parallel(context.WithoutCancel(ctx), len(s.lanes), func(_, i int) error {
		s.lanes[i].run(ctx, s.set, s.open, s.Key.Sub(round).Sub(uint64(i)), share)
		return nil
	})
	for _, lane := range s.lanes {
		s.kernel.merge(s.set, lane.best, s.queue)
	}
	s.prove(ctx, share/4)
	return err
}

// prove spends about the given work on the bounds of the open components.
func (s *search) prove(ctx context.Context, budget int64) {
	small := int64(0)
	for _, c := range s.open {
		if c.end-c.first <= largestExact {
			small++
		}
	}
	rounds := 1 + budget/8/(s.kernel.weight()+1)
	open := s.open[:0]
	for _, c := range s.open {
		size := int32(count(s.set[c.first:c.end]))
		for i, idle := int64(0), int64(0); i < rounds && idle < 4+i/2 && c.most > size && ctx.Err() == nil; i++ {
			idle++
			if cliques := s.cliques.improve(c.first, c.end, s.random); cliques < c.most {
				c.most, idle = cliques, 0
			}
		}
		solved := c.most == size
		if !solved && c.end-c.first <= largestExact && ctx.Err() == nil {
			solved = solveExactly(ctx, s.kernel, c.first, c.end, s.set, budget/small)
		}
		if solved {
			s.proved += count(s.set[c.first:c.end])
		} else {
			open = append(open, c)
		}
	}
	s.open = open
}
