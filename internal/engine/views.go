package engine

import (
	"context"
)

// view is a source whose blocks are computed from those of another.
type view[V Vertex] struct {
	inner Source[V]
	size  Size
	// replan adjusts a span of the inner source to the view, if set.
	replan func(span Span, size uint64) Span
	// rewrite makes the block of a span from that of the inner source.
	rewrite func(inner *Block[V], span Span, buffer *Buffer[V]) (Block[V], error)
}

func (v *view[V]) Size() Size { return v.size }

func (v *view[V]) Open(ctx context.Context, mode Mode) (Reader[V], error) {
	reader, err := v.inner.Open(ctx, max(mode, InOrder))
	return viewReader[V]{reader, v}, err
}

type viewReader[V Vertex] struct {
	Reader[V]
	view *view[V]
}

func (r viewReader[V]) Cut(first, size uint64) (Span, error) {
	span, err := r.Reader.Cut(first, size)
	if err == nil && r.view.replan != nil {
		span = r.view.replan(span, size)
	}
	return span, err
}

func (r viewReader[V]) Read(span Span, buffer *Buffer[V]) (Block[V], error) {
	inner, err := r.Reader.Read(span, buffer.Inner())
	if err != nil {
		return Block[V]{}, err
	}
	return r.view.rewrite(&inner, span, buffer)
}

// Without returns source less the edges of the removed vertices, which keep
// their numbers. Removed must not change while the result is in use.
func Without[V Vertex](source Source[V], removed Bits) Source[V] {
	size := source.Size()
	size.Exact = false
	return &view[V]{inner: source, size: size, rewrite: func(inner *Block[V], _ Span, buffer *Buffer[V]) (Block[V], error) {
		return buffer.keep(inner, removed, false)
	}}
}

// Complement returns the graph that has exactly the edges that source lacks.
// The lists of source must be sorted.
func Complement[V Vertex](source Source[V], edges uint64) Source[V] {
	size := source.Size()
	n := size.Vertices
	size.Arcs, size.Exact = n*(max(n, 1)-1)-2*edges, true
	return &view[V]{
		inner: source, size: size,
		replan: func(span Span, size uint64) Span {
			span.End = min(span.End, span.First+max(1, size/(n+VertexWeight)))
			span.Arcs = (span.End - span.First) * n
			return span
		},
		rewrite: func(inner *Block[V], span Span, buffer *Buffer[V]) (Block[V], error) {
			offsets, lacking, err := buffer.Grow(span)
			if err != nil {
				return Block[V]{}, err
			}
			offsets[0], lacking = 0, lacking[:0]
			for u := inner.First; u < inner.End(); u++ {
				list := inner.List(u)
				for v := range n {
					if len(list) > 0 && uint64(list[0]) == v {
						list = list[1:]
					} else if v != u {
						lacking = append(lacking, V(v))
					}
				}
				offsets[u-inner.First+1] = uint64(len(lacking))
			}
			return Block[V]{inner.First, offsets, lacking}, nil
		},
	}
}

// converted is a source with another type of vertex.
type converted[V, From Vertex] struct{ inner Source[From] }

func (c converted[V, From]) Size() Size { return c.inner.Size() }

func (c converted[V, From]) Open(ctx context.Context, mode Mode) (Reader[V], error) {
	reader, err := c.inner.Open(ctx, max(mode, InOrder))
	return &convertingReader[V, From]{Reader: reader}, err
}

type convertingReader[V, From Vertex] struct{ Reader[From] }

func (r *convertingReader[V, From]) Read(span Span, buffer *Buffer[V]) (Block[V], error) {
	// The inner buffer lasts for this block only, as its type is another.
	inner, err := r.Reader.Read(span, &Buffer[From]{pass: buffer.Block, size: buffer.size, Block: buffer.Block})
	if err != nil {
		return Block[V]{}, err
	}
	_, neighbours, err := buffer.Grow(span)
	if err != nil {
		return Block[V]{}, err
	}
	for i, v := range inner.Neighbours {
		neighbours[i] = V(v)
	}
	return Block[V]{inner.First, inner.Offsets, neighbours[:len(inner.Neighbours)]}, nil
}
