// Package engine is the one abstraction that carries everything: a graph as an
// ordered stream of blocks, and the scan that moves them past an algorithm.
package engine

import (
	"context"

	"github.com/bigcover/bigcover/internal/simd"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
)

// Vertex is the type of a vertex number.
type Vertex interface{ uint32 | uint64 }

// Block is a run of consecutive vertices with their neighbour lists. Its
// slices are read-only, and valid only during the call that receives it.
type Block[V Vertex] struct {
	First uint64
	// Offsets has an entry for each vertex and one more. Less Offsets[0], they
	// are where the lists start in Neighbours.
	Offsets    []uint64
	Neighbours []V
}

// Len returns the number of vertices in b.
func (b *Block[V]) Len() int { return len(b.Offsets) - 1 }

// End returns the vertex after the last one of b.
func (b *Block[V]) End() uint64 { return b.First + uint64(b.Len()) }

// List returns the neighbours of u, which must be in b.
func (b *Block[V]) List(u uint64) []V {
	i, base := u-b.First, b.Offsets[0]
	return b.Neighbours[b.Offsets[i]-base : b.Offsets[i+1]-base]
}

// Slice returns the part of b from vertex first up to end.
func (b *Block[V]) Slice(first, end uint64) Block[V] {
	offsets, base := b.Offsets[first-b.First:end-b.First+1], b.Offsets[0]
	return Block[V]{first, offsets, b.Neighbours[offsets[0]-base : offsets[len(offsets)-1]-base]}
}

// Size is what a source knows of itself without a scan.
type Size struct {
	Vertices uint64
	// Arcs is the total length of the lists, twice the edges; or a bound on it.
	Arcs  uint64
	Exact bool
	// Sorted promises that every list ascends strictly.
	Sorted bool
	// SlowLookUps says that reading one list costs as much as a whole block.
	SlowLookUps bool
}

// Mode tells a source how it will be read.
type Mode int

const (
	// DegreesOnly is a scan that takes the length of lists, and never their content.
	DegreesOnly Mode = iota - 1
	// InOrder is an ordinary scan.
	InOrder
	// AtRandom is a series of single lists, one at a time.
	AtRandom
)

// Weight returns the size of the graph as that of one block.
func (s Size) Weight() uint64 { return Span{End: s.Vertices, Arcs: s.Arcs}.Weight() }

// Source hands out blocks in order, any number of times, from any vertex.
type Source[V Vertex] interface {
	Size() Size
	// Open starts one scan, or one series of look-ups.
	Open(ctx context.Context, mode Mode) (Reader[V], error)
}

// Span is the extent of a block.
type Span struct {
	First, End uint64
	// Arcs is at least the total length of its lists.
	Arcs uint64
	// Unchecked asks that the block be read even if no one wants it, because
	// the source has yet to see that the graph as a whole is sound.
	Unchecked bool
}

// VertexWeight is how many neighbours a vertex counts as in a block's size.
const VertexWeight = 4

// Weight returns the size of the block, in neighbours.
func (s Span) Weight() uint64 { return s.Arcs + VertexWeight*(s.End-s.First) }

// Reader is one use of a Source.
type Reader[V Vertex] interface {
	// Cut plans the block that starts at first: as many vertices as weigh
	// about size, and at least one. Calls do not overlap.
	Cut(first, size uint64) (Span, error)
	// Read returns the block of a span that Cut gave, or of a leading part of
	// one. Calls with different buffers may overlap.
	Read(span Span, buffer *Buffer[V]) (Block[V], error)
	// Release says that no block before end is in use any more.
	Release(end uint64)
	// Close takes the outcome of the scan, and returns it explained, or with
	// damage that only shows at the end.
	Close(outcome error) error
}

// Stateless supplies the methods of a Reader that holds nothing.
type Stateless struct{}

// Release does nothing.
func (Stateless) Release(uint64) {}

// Close returns outcome.
func (Stateless) Close(outcome error) error { return outcome }

// Buffer is the memory in which a Reader builds blocks, one at a time.
type Buffer[V Vertex] struct {
	pass *work.Arena // lasts for the scan, which has paid for it
	size int         // of a regular block

	// Block lasts until the next block is read.
	Block *work.Arena

	offsets    []uint64
	neighbours []V
	bytes      []byte
	masks      []uint64
	inner      *Buffer[V]
}

func newBuffer[V Vertex](pass *work.Arena, size int) *Buffer[V] {
	return &Buffer[V]{pass: pass, size: size, Block: pass.Job().Arena("a vertex's list")}
}

// Slack is the spare capacity after both slices of Grow, for loops that
// store before they know whether to keep.
const Slack = 4 * simd.Slack

// Grow returns room for the block of span, with arbitrary content. A list
// that is larger than the budget gets a mapped scratch file.
func (b *Buffer[V]) Grow(span Span) (offsets []uint64, neighbours []V, err error) {
	if offsets, err = grow(b, &b.offsets, span.End-span.First+1+Slack, b.mostOffsets()); err != nil {
		return nil, nil, err
	}
	if neighbours, err = grow(b, &b.neighbours, span.Arcs+Slack, b.size+Slack); err != nil {
		return nil, nil, err
	}
	return offsets[:span.End-span.First+1], neighbours[:span.Arcs], nil
}

func (b *Buffer[V]) mostOffsets() int { return b.size/VertexWeight + 2 + Slack }

func grow[T sys.Plain, V Vertex](b *Buffer[V], kept *[]T, n uint64, regular int) ([]T, error) {
	if n > uint64(regular) {
		large := work.State[T](b.Block, n, work.InOrder)
		return large, b.Block.Err()
	}
	if *kept == nil {
		if *kept = work.Prepaid[T](b.pass, regular); *kept == nil {
			return nil, b.pass.Err()
		}
	}
	return (*kept)[:n], nil
}

// Inner returns a second buffer, for a source that is built on another.
func (b *Buffer[V]) Inner() *Buffer[V] {
	if b.inner == nil {
		b.inner = &Buffer[V]{pass: b.pass, size: b.size, Block: b.Block}
	}
	return b.inner
}

// CutOffsets is Reader.Cut for a source that has the offset of every list. It
// ends even if they are not in order.
func CutOffsets(offsets []uint64, first, size uint64) Span {
	low, high := first+1, min(first+max(1, size/VertexWeight), uint64(len(offsets)-1))
	for low < high {
		middle := high - (high-low)/2
		if (Span{First: first, End: middle, Arcs: offsets[middle] - offsets[first]}).Weight() <= size {
			low = middle
		} else {
			high = middle - 1
		}
	}
	return Span{First: first, End: low, Arcs: offsets[low] - offsets[first]}
}
