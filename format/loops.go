package format

import (
	"context"

	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// applyLoopRule settles what becomes of the vertices that had a loop.
func (g *Graph) applyLoopRule(ctx context.Context, asked string) error {
	if asked != "" {
		g.loopRule = asked
	}
	if g.info.Loops == 0 {
		return nil
	}
	if g.loopRule != coverLoops {
		if asked == "" && g.info.Layout == "" {
			warnOfLoops(ctx, g.info.Loops)
		}
		return nil
	}
	forced, err := stream.NewSet(ctx, g)
	if err != nil {
		return err
	}
	g.arena.Defer(forced.Close)
	g.Graph = stream.WithForced(g.Graph, forced)
	return g.eachLoop(ctx, forced.Add)
}

func (g *Graph) eachLoop(ctx context.Context, visit func(v uint64)) error {
	vertices := make([]uint64, 1<<10)
	for at := uint64(0); at < g.info.Loops; at += uint64(len(vertices)) {
		vertices = vertices[:min(uint64(len(vertices)), g.info.Loops-at)]
		if err := g.loops.ReadFull(sys.Cast[byte](vertices), int64(8*at)); err != nil {
			return err
		}
		for i, v := range vertices {
			if v >= g.Vertices() {
				return g.loops.Damaged(int64(8*at)+int64(8*i), "%d is not a vertex", v)
			}
			visit(v)
		}
		work.From(ctx).Trim()
	}
	return nil
}

func warnOfLoops(ctx context.Context, count uint64) {
	work.From(ctx).Warnf("dropped the loops of %s; Options.Loops cover would put them in the cover", plural(count, "vertex", "vertices"))
}
