package stream_test

import (
	"context"
	"fmt"
	"slices"

	"github.com/bits-and-blooms/bitset"

	"github.com/bigcover/bigcover/algos"
	"github.com/bigcover/bigcover/format"
	"github.com/bigcover/bigcover/stream"
)

// The most kings on a chessboard of which no two attack each other.
func ExampleFromFunc() {
	ctx := context.Background()
	g, err := stream.FromFunc(ctx, 64, func(list []uint32, u uint32) []uint32 {
		for row := max(u/8, 1) - 1; row <= min(u/8+1, 7); row++ {
			for column := max(u%8, 1) - 1; column <= min(u%8+1, 7); column++ {
				list = append(list, 8*row+column)
			}
		}
		return list
	})
	if err != nil {
		panic(err)
	}
	result, err := algos.Solve(ctx, g, algos.Options{})
	if err != nil {
		panic(err)
	}
	defer result.Cover.Close()
	fmt.Println(g.Vertices() - result.Size)
	// Output: 16
}

// rows is a matrix in compressed sparse rows. It holds no state of a scan, so it can
// be its own reader.
type rows struct{ whole stream.Block[uint32] }

func (r *rows) Size() stream.Size {
	return stream.Size{Vertices: r.whole.End(), Arcs: uint64(len(r.whole.Neighbours)), Exact: true, Sorted: true}
}

func (r *rows) Open(context.Context, stream.Mode) (stream.Reader[uint32], error) { return r, nil }

func (r *rows) Cut(first, size uint64) (stream.Span, error) { return r.whole.Cut(first, size), nil }

func (r *rows) Read(span stream.Span, _ *stream.Buffer) (stream.Block[uint32], error) {
	return r.whole.Slice(span.First, span.End), nil
}

func (r *rows) Release(uint64) {}

func (r *rows) Close(outcome error) error { return outcome }

// A graph in a store of your own, with no copy.
func ExampleFromSource() {
	ctx := context.Background()
	star := &rows{stream.Block[uint32]{Offsets: []uint64{0, 1, 4, 5, 6}, Neighbours: []uint32{1, 0, 2, 3, 1, 1}}}
	if err := format.CheckSource(ctx, star); err != nil {
		panic(err)
	}
	result, err := algos.Solve(ctx, stream.FromSource(star), algos.Options{})
	if err != nil {
		panic(err)
	}
	defer result.Cover.Close()
	fmt.Println(slices.Collect(result.Cover.All()))
	// Output: [1]
}

// Verify a cover that other code has made.
func ExampleSetOf() {
	g, err := stream.FromEdges(4, [][2]uint32{{0, 1}, {1, 2}, {2, 3}})
	if err != nil {
		panic(err)
	}
	verdict, err := algos.Verify(context.Background(), g, stream.SetOf(bitset.New(4).Set(1).Set(2)))
	fmt.Println(verdict.Valid, err)
	// Output: true <nil>
}

// The independent set that a cover leaves.
func ExampleSet_BitSet() {
	g, err := stream.FromEdges(3, [][2]uint32{{0, 1}, {1, 2}})
	if err != nil {
		panic(err)
	}
	result, err := algos.Solve(context.Background(), g, algos.Options{})
	if err != nil {
		panic(err)
	}
	defer result.Cover.Close()
	fmt.Println(result.Cover.BitSet().Complement())
	// Output: {0,2}
}
