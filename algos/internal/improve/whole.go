package improve

import (
	"context"
	"math"
	"slices"

	"github.com/bigcover/bigcover/algos/internal/inmem"
	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/algos/internal/slab"
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// WholeNeed returns the free memory in which Whole can solve a core, whose edges may
// come from a graph of so many vertices and such a weight.
func WholeNeed[V stream.Vertex](p problem.Problem[V]) int64 {
	n, arcs := p.Core.Vertices, 2*p.Core.Edges
	if n+arcs > largestWhole {
		return math.MaxInt64
	}
	return int64(wholeSlab(n, arcs) + p.Vertices()/4 + min(work.ScanMemory, 32*p.Weight()+1<<20))
}

// largestWhole keeps the solver's places within 31 bits.
const largestWhole = 1 << 30

func wholeSlab(n, arcs uint64) uint64 { return 5*n + 4*arcs + inmem.Need(n, arcs) }

// Whole loads the core and solves it in memory, which also gives a bound.
func Whole[V stream.Vertex](ctx context.Context, p problem.Problem[V], cover *problem.Cover, options inmem.Options) error {
	arena := work.From(ctx).Arena("solving in memory")
	defer arena.Close()
	mem, err := slab.New(arena, int(wholeSlab(p.Core.Vertices, 2*p.Core.Edges)))
	if err != nil {
		return err
	}
	// Even with no time left, the solver's first steps are worth their pass.
	g, err := load(context.WithoutCancel(ctx), p, mem)
	if err != nil {
		return err
	}
	set, i := slab.Make[bool](mem, int(g.Len())), 0
	for u := range p.Core.Members.Ones(0, p.Vertices()) {
		set[i] = !cover.Bits.Has(u)
		i++
	}
	most, err := inmem.Solve(ctx, mem, g, set, options)
	if err != nil {
		return err
	}
	i = 0
	for u := range p.Core.Members.Ones(0, p.Vertices()) {
		cover.Put(u, !set[i])
		i++
	}
	cover.Bound, cover.Minimal = max(cover.Bound, p.Settled+uint64(len(set)-most)), true
	return nil
}

func load[V stream.Vertex](ctx context.Context, p problem.Problem[V], mem *slab.Slab) (inmem.Graph, error) {
	arena, members := work.From(ctx).Arena("loading the core"), p.Core.Members
	defer arena.Close()
	numbers, n, err := bitvec.NewRanks(ctx, arena, members)
	if err != nil {
		return inmem.Graph{}, err
	}
	g := inmem.Graph{Offsets: slab.Make[int32](mem, int(n)+1)[:1], Neighbours: slab.Make[int32](mem, 2*int(p.Core.Edges))[:0]}
	err = p.Scan(ctx, stream.Pass[V]{Phase: "loading the core", Wanted: members.AnySet, Prepare: func(b *stream.Block[V], buffer *stream.Buffer) (func() error, error) {
		p.Tally.Requests.Add(uint64(len(b.Neighbours)))
		kept := problem.KeepEdges(b, buffer, p.Removed())
		bitvec.Renumber(numbers, kept.Neighbours)
		return func() error {
			for u := range members.Ones(b.First(), b.End()) {
				list := kept.List(u)
				if !p.Source.Size().Sorted { // another program's lists may have repeats
					slices.Sort(list)
					list = slices.Compact(list)
				}
				for _, v := range list {
					g.Neighbours = append(g.Neighbours, int32(v))
				}
				g.Offsets = append(g.Offsets, int32(len(g.Neighbours)))
			}
			return nil
		}, nil
	}})
	return g, err
}
