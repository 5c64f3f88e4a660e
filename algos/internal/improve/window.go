package improve

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/bigcover/bigcover/algos/internal/inmem"
	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// WindowPlan is the size of windows. A window is a run of consecutive vertices that is searched in memory while the
// rest of the cover stands still. Of its vertices it takes those that no
// independent vertex elsewhere holds in the cover, and the edges among them. That
// is nearly all where neighbours have near numbers, as in meshes, roads and
// crawls; and it is the whole core if that fits, which also gives a bound.
type WindowPlan struct {
	// span is the vertex numbers that a window covers, and arcs its room for edges.
	span, arcs uint64
	Whole      bool
}

const (
	windowBytesPerVertex = inmem.BytesPerVertex + 13
	windowBytesPerArc    = inmem.BytesPerArc + 4
	largestWindow        = 1 << 30
)

// PlanWindow returns the largest window that fits in memory and weighs at most
// limit, if that is not 0.
func PlanWindow[V stream.Vertex](ctx context.Context, p problem.Problem[V], limit uint64) WindowPlan {
	free := float64(work.From(ctx).Free()-inmem.BytesFixed) - float64(min(work.ScanMemory, 32*p.Weight()+1<<20))
	arcs := 2 * p.Core.Edges
	share := min(free/float64(p.Vertices()*windowBytesPerVertex+arcs*windowBytesPerArc+1), largestWindow/float64(p.Vertices()+arcs+1))
	if limit > 0 {
		share = min(share, float64(limit)/float64(p.Core.Weight()+1))
	}
	if share >= 1 {
		return WindowPlan{span: p.Vertices(), arcs: arcs, Whole: true}
	}
	// Some windows are denser than the average.
	return WindowPlan{span: uint64(max(share, 0) * 0.75 * float64(p.Vertices())), arcs: uint64(max(share, 0) * float64(arcs))}
}

type window[V stream.Vertex] struct {
	problem.Problem[V]
	cover   *problem.Cover
	key     hash.Key
	plan    WindowPlan
	options inmem.Options
	// first and end are its vertex numbers. Its lists count from first until they are renumbered.
	first, end uint64
	graph      inmem.Graph
	vertices   []int32
	// numbers has, for each vertex of the span, one more than its place in vertices.
	numbers []int32
	set     []bool
	read    uint64
	// local is set once a window has been worth a search.
	local bool
}

// errNotLocal ends a pass early, on a graph whose neighbours have far numbers.
var errNotLocal = errors.New("no window is worth a search")

// Windows makes one pass, and searches each window as it is complete.
func Windows[V stream.Vertex](ctx context.Context, p problem.Problem[V], cover *problem.Cover, chance *problem.Chance, plan WindowPlan, options inmem.Options) (err error) {
	if plan.span < 64 && !plan.Whole {
		return nil
	}
	arena := work.From(ctx).Arena("a window")
	defer arena.Close()
	span := int(plan.span)
	w := &window[V]{
		Problem: p, cover: cover, key: chance.Next(), plan: plan, options: options, end: plan.span,
		graph:    inmem.Graph{Offsets: work.Alloc[int32](arena, span+1), Neighbours: work.Alloc[int32](arena, int(plan.arcs))},
		vertices: work.Alloc[int32](arena, span), numbers: work.Alloc[int32](arena, span), set: work.Alloc[bool](arena, span),
	}
	// Held until a search needs it, so that the scan does not take it.
	held := work.From(ctx).Arena("a window")
	defer held.Close()
	hold := func() error {
		return held.Reserve(int64(inmem.BytesFixed + plan.span*inmem.BytesPerVertex + plan.arcs*inmem.BytesPerArc))
	}
	if err := cmp.Or(arena.Err(), hold()); err != nil {
		return err
	}
	if !plan.Whole {
		w.end -= uint64(w.key) % (plan.span / 2) // so that the seams move
	}
	w.clear()
	err = p.Scan(ctx, stream.Pass[V]{Phase: "searching", Visit: func(b *stream.Block[V]) error {
		for u := range p.Core.Members.Ones(b.First(), b.End()) {
			for u >= w.end {
				held.Close()
				if err := cmp.Or(w.search(ctx), hold()); err != nil {
					return err
				}
			}
			w.add(u, b.List(u))
		}
		return nil
	}})
	if held.Close(); err == nil {
		err = w.search(ctx)
	}
	if errors.Is(err, errNotLocal) {
		return nil
	}
	return err
}

func (w *window[V]) clear() {
	clear(w.numbers)
	w.graph.Offsets, w.graph.Neighbours, w.vertices = w.graph.Offsets[:1], w.graph.Neighbours[:0], w.vertices[:0]
}

// add takes a vertex of the core in, unless it is held in the cover from outside
// the window or there is no room.
func (w *window[V]) add(u uint64, list []V) {
	kept, span := w.graph.Neighbours, w.end-w.first
	for i, v := range list {
		offset := uint64(v) - w.first
		if offset >= span && !w.cover.Bits.Has(uint64(v)) || offset < span && !w.Taken.Has(uint64(v)) && len(kept) == cap(kept) {
			w.read += uint64(i + 1)
			return
		}
		if offset < span && !w.Taken.Has(uint64(v)) {
			kept = append(kept, int32(offset))
		}
	}
	w.read += uint64(len(list))
	w.graph.Neighbours, w.graph.Offsets = w.graph.Neighbours[:len(kept)], append(w.graph.Offsets, int32(len(kept)))
	w.vertices = append(w.vertices, int32(u-w.first))
	w.numbers[u-w.first] = int32(len(w.vertices))
}

// renumber drops the vertices that are held by one that had no room, and then the
// edges to vertices that are not in the window.
func (w *window[V]) renumber() {
	g, count := w.graph, int32(0)
	for i, u := range w.vertices {
		if slices.ContainsFunc(g.List(int32(i)), func(v int32) bool { return w.numbers[v] == 0 && !w.cover.Bits.Has(w.first+uint64(v)) }) {
			w.numbers[u] = 0
		} else {
			count++
			w.numbers[u] = count
		}
	}
	var from, kept int32
	vertices := w.vertices[:0]
	for i, u := range w.vertices {
		list := g.Neighbours[from:g.Offsets[i+1]]
		if from = g.Offsets[i+1]; w.numbers[u] == 0 {
			continue
		}
		if !w.Source.Size().Sorted { // another program's lists may have repeats
			slices.Sort(list)
			list = slices.Compact(list)
		}
		for _, v := range list {
			g.Neighbours[kept] = w.numbers[v] - 1
			kept += min(w.numbers[v], 1)
		}
		vertices = append(vertices, u)
		g.Offsets[len(vertices)] = kept
	}
	w.vertices, w.graph = vertices, inmem.Graph{Offsets: g.Offsets[:len(vertices)+1], Neighbours: g.Neighbours[:kept]}
}

// search improves the cover inside the window, and moves on to the next.
func (w *window[V]) search(ctx context.Context) error {
	defer func() {
		w.Tally.Requests.Add(w.read)
		w.first, w.end, w.read = w.end, w.end+w.plan.span, 0
		w.clear()
	}()
	// With few edges inside, swaps have done all that a search could.
	if !w.plan.Whole && len(w.graph.Neighbours) < len(w.vertices) {
		if !w.local && w.end > w.Vertices()/8 {
			return errNotLocal
		}
		return nil
	}
	w.local = true
	w.renumber()
	set := w.set[:len(w.vertices)]
	for i, u := range w.vertices {
		set[i] = !w.cover.Bits.Has(w.first + uint64(u))
	}
	w.options.Key = w.key.Sub(w.first)
	most, err := inmem.Solve(ctx, w.graph, set, w.options)
	if err != nil {
		return err
	}
	for i, u := range w.vertices {
		v := w.first + uint64(u)
		w.cover.Size -= w.cover.Bits.Bit(v)
		if w.cover.Bits.Clear(v); !set[i] {
			w.cover.Bits.Set(v)
			w.cover.Size++
		}
	}
	if w.cover.Minimal = w.plan.Whole; w.plan.Whole {
		w.cover.Bound = max(w.cover.Bound, w.Settled+uint64(len(set)-most))
	}
	return nil
}
