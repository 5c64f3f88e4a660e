package algos

import (
	"cmp"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/work"
)

// removeRedundancy makes the cover minimal in one pass: a vertex whose neighbours
// are all in the cover leaves it. This is Algorithm 4 of Xu and others (2018),
// with the neighbours looked at instead of a loss kept.
//
// A neighbour outside stays outside. So all workers check the vertices against
// the cover as it was, and only the few that fail are looked at again in order.
func (r *run[V]) removeRedundancy() error {
	arena := r.job.Arena("removing redundancy")
	defer arena.Close()
	cover := r.cover
	before, outside := engine.NewBits(arena, r.n, work.AtRandom), engine.NewBits(arena, r.n, work.InOrder)
	if err := arena.Err(); err != nil {
		return err
	}
	if err := cmp.Or(before.CopyFrom(r.ctx, cover), outside.CopyFrom(r.ctx, cover), outside.Invert(r.ctx, r.n)); err != nil {
		return err
	}
	return r.scan(engine.Pass[V]{
		Phase: "removing redundancy", Wanted: before.AnySet,
		Prepare: func(b *engine.Block[V], notes *engine.Notes[V]) error {
			if err := r.countClear(b, notes, before, outside, 1); err != nil {
				return err
			}
			for i, count := range notes.Degrees {
				if count|outside.Bit(b.First+uint64(i)) == 0 {
					notes.Marks.Set(uint64(i))
				}
			}
			return nil
		},
		Visit: func(b *engine.Block[V], notes *engine.Notes[V]) error {
			for i := range notes.Marks.Ones(0, uint64(b.Len())) {
				if list := b.List(b.First + i); firstClear(cover, list) == len(list) {
					cover.Clear(b.First + i)
				}
			}
			return nil
		},
	})
}
