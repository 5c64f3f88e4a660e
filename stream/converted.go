package stream

import (
	"context"
	"errors"
)

// converted is a source with another type of vertex.
type converted[V, From Vertex] struct{ Source[From] }

func (c converted[V, From]) Open(ctx context.Context, mode Mode) (Reader[V], error) {
	if n := c.Size().Vertices; n > 0 && n-1 > uint64(^V(0)) {
		return nil, errors.New("the graph has more than 2^32 vertices: scan it as uint64")
	}
	reader, err := c.Source.Open(ctx, mode)
	return convertingReader[V, From]{reader, mode}, err
}

type convertingReader[V, From Vertex] struct {
	Reader[From]
	mode Mode
}

func (r convertingReader[V, From]) Read(span Span, buffer *Buffer) (Block[V], error) {
	inner, err := r.Reader.Read(span, buffer)
	if err != nil {
		return Block[V]{}, err
	}
	neighbours := Room[V](buffer, len(inner.Neighbours))
	if r.mode != DegreesOnly {
		for i, v := range inner.Neighbours {
			neighbours[i] = V(v)
		}
	}
	return Block[V]{inner.Base, inner.Offsets, neighbours}, nil
}
