package format

import (
	"context"

	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// applyLists attaches the vertices that must be in the cover, and those that must be outside.
func (g *Graph) applyLists(ctx context.Context, options Options) (err error) {
	scratch := work.From(ctx).Arena("the lists of ids")
	defer scratch.Close()
	var in, out *idList
	forced := stream.Forced(g)
	if options.InCover != "" {
		if in, forced, err = g.readSet(ctx, scratch, options, options.InCover, forced); err != nil {
			return err
		}
		g.Graph, g.info.InCover = stream.WithForced(g.Graph, forced), in.matched
	}
	if options.NotInCover == "" {
		return nil
	}
	out, excluded, err := g.readSet(ctx, scratch, options, options.NotInCover, stream.Excluded(g))
	if err != nil {
		return err
	}
	g.Graph, g.info.NotInCover = stream.WithExcluded(g.Graph, excluded), out.matched
	if stream.IsWide(g) {
		return checkLists[uint64](ctx, g, in, out)
	}
	return checkLists[uint32](ctx, g, in, out)
}

// readSet returns a list, and the set of its vertices and those of earlier, which may be nil.
func (g *Graph) readSet(ctx context.Context, owner *work.Arena, options Options, path string, earlier *stream.Set) (*idList, *stream.Set, error) {
	list, err := g.readList(ctx, owner, options, path)
	if err != nil {
		return nil, nil, err
	}
	set, err := stream.NewSet(ctx, g)
	if err != nil {
		return nil, nil, err
	}
	g.arena.Defer(set.Close)
	if earlier != nil {
		if err := bitvec.Of(set).CopyFrom(ctx, bitvec.Of(earlier)); err != nil {
			return nil, nil, err
		}
	}
	var due uint64
	j, err := list.join(ctx, g, func(v uint64, _ *entry) error {
		if set.Add(v); v >= due {
			owner.Job().Trim()
			due = v + 1<<20
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	list.matched = j.matched
	return list, set, list.tell(owner.Job(), g, j)
}

// checkLists refuses lists that no cover can obey, while their lines are still known.
func checkLists[V stream.Vertex](ctx context.Context, g *Graph, in, out *idList) error {
	forced, excluded := stream.Forced(g), bitvec.Of(stream.Excluded(g))
	var conflict []uint64
	err := stream.Pass[V]{Phase: "checking the lists", Visit: func(b *stream.Block[V]) error {
		for u := range excluded.Ones(b.First(), b.End()) {
			if conflict == nil && forced != nil && forced.Has(u) {
				conflict = []uint64{u, u}
			}
			for _, v := range b.List(u) {
				if conflict == nil && excluded.Has(uint64(v)) {
					conflict = []uint64{u, uint64(v)}
				}
			}
		}
		return nil
	}, Wanted: func(first, end uint64) bool { return conflict == nil && excluded.AnySet(first, end) }}.Run(ctx, stream.SourceOf[V](g))
	if err != nil || conflict == nil {
		return err
	}
	return g.explainConflict(ctx, conflict[0], conflict[1], in, out)
}

// explainConflict returns nil if the vertices are not of the lists, and leaves that to the solver.
func (g *Graph) explainConflict(ctx context.Context, u, v uint64, in, out *idList) error {
	first, err := out.find(ctx, g, u)
	if first == nil || err != nil {
		return err
	}
	other := out
	if u == v {
		other = in
	}
	var second *entry
	if other != nil {
		if second, err = other.find(ctx, g, v); err != nil {
			return err
		}
	}
	switch id := g.ids.show(first.key); {
	case u != v && second != nil:
		return refuseAt(first.Entry, "%s and %s, on %s, must both be outside the cover, but they are neighbours", id, g.ids.show(second.key), second.place(first))
	case second != nil:
		return refuseAt(first.Entry, "%s must be outside the cover, but %s puts it in", id, second.place(&entry{}))
	case u == v && g.info.Loops > 0:
		return refuseAt(first.Entry, "%s must be outside the cover, but it has a loop, and Options.Loops cover puts it in", id)
	}
	return nil
}
