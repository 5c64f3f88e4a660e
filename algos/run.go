package algos

import (
	"cmp"
	"context"
	"sync/atomic"
	"time"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/internal/work"
)

// run is what an algorithm works with. Its task is to add vertices to cover
// until every edge has one. The cover may start with the vertices that pruning
// has taken, and the algorithm then sees the core as the vertices outside it.
type run[V engine.Vertex] struct {
	ctx     context.Context
	job     *work.Job
	options Options
	began   time.Time
	source  engine.Source[V]
	n       uint64
	key     hash.Key
	cover   engine.Bits
	// pruned counts the vertices that the cover starts with.
	pruned uint64
	// core is set by pruning or by measure; degrees, for algorithms that need them.
	core    *Core
	degrees *degrees[V]
	// degreeTwo counts the vertices of the core that have that degree.
	degreeTwo uint64
	// members holds the vertices of the core, and start a cover to begin from, for
	// the algorithms that improve.
	members, start engine.Bits
	// state holds the algorithm's arrays, until the algorithm returns.
	state    *work.Arena
	requests atomic.Uint64
	result   *Result
}

func newRun[V engine.Vertex](ctx context.Context, source engine.Source[V], options Options, result *Result) *run[V] {
	job := work.From(ctx)
	return &run[V]{
		ctx: ctx, job: job, options: options, began: time.Now(), source: source, n: source.Size().Vertices,
		key: hash.NewKey(options.Seed), cover: engine.BitsOf(result.Cover), state: job.Arena("the state of " + result.Algorithm), result: result,
	}
}

// solve runs an algorithm between its stages. Forced vertices go in the cover,
// and the algorithm never sees their edges.
func (r *run[V]) solve(a *algorithm, algorithm func(*run[V]) error, forced *engine.Set) (err error) {
	defer r.state.Close()
	if forced != nil {
		r.source = engine.Without(r.source, engine.BitsOf(forced))
	}
	if r.options.Start != nil {
		r.start = engine.BitsOf(r.options.Start)
	}
	if err := r.before(a); err != nil {
		return err
	}
	if r.core == nil || r.core.Edges > 0 || a.is(improves) {
		err = algorithm(r)
	}
	r.dropDegrees()
	if r.state.Close(); err != nil {
		return err
	}
	if a.wants(r.options.Minimal) && !a.is(improves) && (r.core == nil || r.core.Edges > 0) {
		if err := r.removeRedundancy(); err != nil {
			return err
		}
	}
	return r.finish(forced)
}

func (r *run[V]) before(a *algorithm) error {
	r.state.Defer(r.dropDegrees)
	if !a.wants(r.options.Prune) {
		if a.is(needsCore | needsDegrees) {
			return r.measure(a, r.cover)
		}
		return nil
	}
	arena := r.job.Arena("pruning")
	defer arena.Close()
	closed := engine.NewBits(arena, r.n, work.InOrder)
	if err := arena.Err(); err != nil {
		return err
	}
	if err := cmp.Or(r.prune(closed), closed.Union(r.ctx, r.cover)); err != nil {
		return err
	}
	r.prove(0)
	err := r.measure(a, closed)
	r.result.Core = r.core
	return err
}

func (r *run[V]) finish(forced *engine.Set) error {
	r.result.Requests = r.requests.Load()
	size, err := r.cover.Count(r.ctx)
	if err != nil || forced == nil {
		r.result.Size = size
		return err
	}
	if err := r.cover.Union(r.ctx, engine.BitsOf(forced)); err != nil {
		return err
	}
	r.result.Size, err = r.cover.Count(r.ctx)
	if r.result.Bounded {
		r.result.LowerBound += r.result.Size - size
	}
	return err
}

// prove records that the core needs at least this many vertices.
func (r *run[V]) prove(bound uint64) {
	r.result.LowerBound, r.result.Bounded = max(r.result.LowerBound, r.pruned+bound), true
}

// scan makes one pass over the graph.
func (r *run[V]) scan(pass engine.Pass[V]) error {
	r.result.Passes++
	return pass.Run(r.ctx, r.source)
}

// inOrder makes a pass that calls visit for the blocks that have a vertex outside
// the cover. Visit returns how many neighbours it read.
func (r *run[V]) inOrder(visit func(b *engine.Block[V]) (requests int)) error {
	return r.scan(engine.Pass[V]{Phase: r.result.Algorithm, Wanted: r.cover.AnyClear, Visit: func(b *engine.Block[V], _ *engine.Notes[V]) error {
		r.requests.Add(uint64(visit(b)))
		return nil
	}})
}

// independently makes a pass in which no choice depends on another, so that all
// workers share it. Choose sees the core's lists, marks the vertices that go in
// (bit 0 is for b.First), and returns how many neighbours it read.
func (r *run[V]) independently(choose func(b *engine.Block[V], in engine.Bits) (requests int)) error {
	if r.pruned > 0 {
		pruned := engine.NewBits(r.state, r.n, work.AtRandom)
		if err := r.state.Err(); err != nil {
			return err
		}
		if err := pruned.CopyFrom(r.ctx, r.cover); err != nil {
			return err
		}
		defer func(whole engine.Source[V]) { r.source = whole }(r.source)
		r.source = engine.Without(r.source, pruned)
	}
	return r.scan(engine.Pass[V]{Phase: r.result.Algorithm, Prepare: func(b *engine.Block[V], notes *engine.Notes[V]) error {
		r.requests.Add(uint64(choose(b, notes.Marks)))
		r.cover.Merge(b.First, notes.Marks)
		return nil
	}})
}

// removed returns the vertices that are not in the core, or nil if there are
// none. It holds until the algorithm adds to the cover.
func (r *run[V]) removed() engine.Bits {
	if r.pruned == 0 {
		return nil
	}
	return r.cover
}

// countClear is Notes.CountClear, with its requests counted.
func (r *run[V]) countClear(b *engine.Block[V], notes *engine.Notes[V], set, skip engine.Bits, enough uint64) error {
	requests, err := notes.CountClear(b, set, skip, enough)
	r.requests.Add(requests)
	return err
}
