package algos

import (
	"context"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/pair"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
)

// onCore runs an algorithm on a copy of the core, renumbered, in scratch files.
func (r *run[V]) onCore(algorithm func(*run[V]) error) error {
	arena := r.job.Arena("the core")
	defer arena.Close()
	members := r.members
	source, err := r.shrink(arena)
	if err != nil {
		return err
	}
	n := r.core.Vertices
	sub := &run[V]{
		ctx: r.ctx, job: r.job, options: r.options, began: r.began, source: source, n: n, key: r.key, core: r.core, degreeTwo: r.degreeTwo,
		cover: engine.NewBits(arena, n, work.AtRandom), state: r.state, result: &Result{Algorithm: r.result.Algorithm, Core: r.result.Core},
	}
	sub.members = engine.NewBits(arena, n, work.InOrder)
	if r.start != nil {
		sub.start = engine.NewBits(arena, n, work.AtRandom)
	}
	if err := arena.Err(); err != nil {
		return err
	}
	if err = sub.members.Invert(r.ctx, n); err == nil && r.start != nil {
		err = eachMember(r.ctx, members, r.n, func(u, number uint64) { sub.start[number>>6] |= r.start.Bit(u) << (number & 63) })
	}
	if err != nil {
		return err
	}
	if err := algorithm(sub); err != nil {
		return err
	}
	r.prove(sub.result.LowerBound)
	r.ctx, r.result.Interrupted = sub.ctx, sub.result.Interrupted
	return eachMember(r.ctx, members, r.n, func(u, number uint64) { r.cover[u>>6] |= sub.cover.Bit(number) << (u & 63) })
}

// eachMember calls visit with each vertex of the core and its number there.
func eachMember(ctx context.Context, members engine.Bits, n uint64, visit func(u, number uint64)) error {
	var number uint64
	return work.Each(ctx, int(n), func(from, to int) {
		for u := range members.Ones(uint64(from), uint64(to)) {
			visit(u, number)
			number++
		}
	})
}

// shrink writes the core out in one pass.
func (r *run[V]) shrink(owner *work.Arena) (engine.Source[V], error) {
	arena := r.job.Arena("shrinking")
	defer arena.Close()
	numbers, n, err := engine.NewRanks(r.ctx, arena, r.members)
	if err != nil {
		return nil, err
	}
	return pair.Scratch(owner, n, r.source.Size().Sorted, func(w *pair.Writer[V]) error {
		err := r.scan(engine.Pass[V]{
			Phase: "shrinking", Wanted: r.members.AnySet,
			Prepare: func(b *engine.Block[V], notes *engine.Notes[V]) error {
				r.requests.Add(uint64(len(b.Neighbours)))
				err := notes.KeepEdges(b, r.removed())
				engine.Renumber(numbers, notes.Lists.Neighbours)
				return err
			},
			Visit: func(b *engine.Block[V], notes *engine.Notes[V]) error {
				for u := range r.members.Ones(b.First, b.End()) {
					w.Start(numbers.Of(u), notes.Lists.Offsets[u-b.First])
				}
				w.Neighbours(notes.Lists.Neighbours)
				return w.Err()
			},
		})
		if err == nil {
			_, err = w.Finish()
		}
		return err
	})
}

// hasRoomForCore keeps a full scratch disk from failing a run that can do without.
func (r *run[V]) hasRoomForCore() bool {
	return work.CheckSpace(r.job.ScratchDir(), 2*r.core.weight()*uint64(sys.SizeOf[V]()), "the core") == nil
}
