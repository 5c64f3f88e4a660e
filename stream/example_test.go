package stream_test

import (
	"context"
	"fmt"
	"sync/atomic"

	"github.com/bigcover/bigcover/generators"
	"github.com/bigcover/bigcover/stream"
)

// Connected components in one pass, by union-find.
func ExampleScan() {
	g, err := stream.FromEdges(6, [][2]uint32{{0, 1}, {1, 2}, {4, 5}})
	if err != nil {
		panic(err)
	}
	parent, components := make([]uint32, g.Vertices()), g.Vertices()
	for v := range parent {
		parent[v] = uint32(v)
	}
	root := func(v uint32) uint32 {
		for ; parent[v] != v; v = parent[v] {
			parent[v] = parent[parent[v]]
		}
		return v
	}
	err = stream.Scan(context.Background(), g, func(b *stream.Block[uint32]) error {
		for u := b.First(); u < b.End(); u++ {
			for _, v := range b.List(u) {
				if x, y := root(uint32(u)), root(v); x != y {
					parent[max(x, y)] = min(x, y)
					components--
				}
			}
		}
		return nil
	})
	fmt.Println(components, err)
	// Output: 3 <nil>
}

// The vertices of a grid that are not on its border.
func ExampleScanParallel() {
	g, err := generators.Parse("grid:1002,1002")
	if err != nil {
		panic(err)
	}
	var inner atomic.Uint64
	err = stream.ScanParallel(context.Background(), g, func(b *stream.Block[uint64]) error {
		var count uint64
		for u := b.First(); u < b.End(); u++ {
			if len(b.List(u)) == 4 {
				count++
			}
		}
		inner.Add(count)
		return nil
	})
	fmt.Println(inner.Load(), err)
	// Output: 1000000 <nil>
}
