package testkit

import (
	"context"
	"errors"
	"slices"

	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Read returns the lists of g.
func Read(t T, ctx context.Context, g stream.Graph) Lists {
	t.Helper()
	return readFrom(t, ctx, stream.SourceOf[uint64](g), 0)
}

func readFrom[V stream.Vertex](t T, ctx context.Context, source stream.Source[V], from uint64) (lists Lists) {
	t.Helper()
	Must(t, stream.Pass[V]{From: from, Visit: func(b *stream.Block[V]) error {
		if b.First() != from+uint64(len(lists)) || b.Len() == 0 {
			return errors.New("blocks are empty or out of order")
		}
		for u := b.First(); u < b.End(); u++ {
			lists = append(lists, widen(b.List(u)))
		}
		return nil
	}}.Run(ctx, source))
	return lists
}

func widen[V stream.Vertex](list []V) (wide []uint64) {
	for _, v := range list {
		wide = append(wide, uint64(v))
	}
	return wide
}

// Conform checks everything that a source promises, against the lists it should have.
func Conform(t T, ctx context.Context, g stream.Graph, want Lists) {
	t.Helper()
	free := work.From(ctx).Free()
	if stream.IsWide(g) {
		conform(t, ctx, stream.SourceOf[uint64](g), want)
	} else {
		conform(t, ctx, stream.SourceOf[uint32](g), want)
	}
	if edges, err := g.Edges(ctx); err != nil || edges != uint64(len(want.Edges())) {
		t.Fatalf("Edges = %d, %v; want %d", edges, err, len(want.Edges()))
	}
	if left := work.From(ctx).Free(); left != free {
		t.Fatalf("scans kept %d bytes of the budget", free-left)
	}
}

func conform[V stream.Vertex](t T, ctx context.Context, source stream.Source[V], want Lists) {
	t.Helper()
	n, arcs := uint64(len(want)), 2*uint64(len(want.Edges()))
	if size := source.Size(); size.Vertices != n || size.Arcs < arcs || size.Exact && size.Arcs != arcs {
		t.Fatalf("size %+v, want %d vertices and %d arcs", size, n, arcs)
	}
	for _, from := range []uint64{0, n / 3, n - min(n, 1), n, 0} {
		if got := readFrom(t, ctx, source, from); !got.Equal(want[from:]) {
			t.Fatalf("from vertex %d:\n got %v\nwant %v", from, got, want[from:])
		}
	}
	Must(t, stream.LookUp(ctx, source, func(listOf func(uint64) ([]V, error)) error {
		for i := range min(n, 50) {
			u := (i*7919 + n - 1) % n
			if list, err := listOf(u); err != nil || !slices.Equal(widen(list), want[u]) {
				t.Fatalf("look-up of %d = %v, %v; want %v", u, list, err, want[u])
			}
		}
		return nil
	}))
	seen := n == 0
	Must(t, stream.Pass[V]{
		Mode:   stream.DegreesOnly,
		Wanted: func(first, end uint64) bool { return first <= n/2 && n/2 < end },
		Visit: func(b *stream.Block[V]) error {
			seen = seen || b.First() <= n/2 && n/2 < b.End() && len(b.List(n/2)) == len(want[n/2])
			return nil
		},
	}.Run(ctx, source))
	if !seen {
		t.Fatalf("a scan for the degree of vertex %d did not give it", n/2)
	}
	cancelled, cancel := context.WithCancel(ctx)
	cancel()
	if err := (stream.Pass[V]{}).Run(cancelled, source); n > 0 && !errors.Is(err, context.Canceled) {
		t.Fatalf("a cancelled scan returned %v", err)
	}
}
