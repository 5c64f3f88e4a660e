package generators

import (
	"context"
	"slices"

	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/stream"
)

// family is one graph in its natural numbering.
type family[V stream.Vertex] struct {
	vertices, arcs uint64
	// optimum is the size of a minimum cover, if known.
	optimum *uint64
	// maxDegree bounds the length of every list, unless degree does for each.
	maxDegree uint64
	degree    func(u uint64) uint64
	// list writes the neighbours of u to out, ascending, and returns how many.
	list func(u uint64, out []V) int
	// rough lists may be in any order, with loops and repeats; arcs is a bound.
	rough bool
	// renumber, if set, is applied unless the spec asks for another shuffle.
	renumber *permutation
}

func (f family[V]) graph(s *spec) (stream.Graph, error) {
	if _, shuffled := s.values["shuffle"]; shuffled {
		f.renumber = newPermutation(f.vertices, hash.NewKey(s.seed("shuffle")))
	}
	if f.vertices > maxVertices || f.arcs > maxArcs {
		s.fail(errTooLarge)
	}
	if s.err != nil {
		return nil, s.err
	}
	return stream.FromSource(&source[V]{family: f}), nil
}

// source is a family as a stream of blocks. It is its own reader.
type source[V stream.Vertex] struct {
	family[V]
}

func (s *source[V]) Size() stream.Size {
	return stream.Size{Vertices: s.vertices, Arcs: s.arcs, Exact: !s.rough, Sorted: true}
}

func (s *source[V]) Open(context.Context, stream.Mode) (stream.Reader[V], error) { return s, nil }

func (*source[V]) Release(uint64) {}

func (*source[V]) Close(outcome error) error { return outcome }

// natural returns the number that u has in the family.
func (s *source[V]) natural(u uint64) uint64 {
	if s.renumber == nil {
		return u
	}
	return s.renumber.invert(u)
}

func (s *source[V]) Cut(first, size uint64) (stream.Span, error) {
	if s.degree == nil {
		count := min(max(1, size/(s.maxDegree+stream.VertexWeight)), s.vertices-first)
		return stream.Span{First: first, End: first + count, Arcs: count * s.maxDegree}, nil
	}
	span := stream.Span{First: first, End: first}
	for span.End < s.vertices {
		degree := s.degree(s.natural(span.End))
		if span.End > first && span.Weight()+degree+stream.VertexWeight > size {
			break
		}
		span.End, span.Arcs = span.End+1, span.Arcs+degree
	}
	return span, nil
}

func (s *source[V]) Read(span stream.Span, buffer *stream.Buffer) (stream.Block[V], error) {
	offsets, neighbours := stream.Room[uint64](buffer, int(span.End-span.First)+1), stream.Room[V](buffer, int(span.Arcs))
	neighbours = neighbours[:cap(neighbours)]
	length := 0
	offsets[0] = 0
	for i := range offsets[1:] {
		length += s.list(s.natural(span.First+uint64(i)), neighbours[length:])
		offsets[i+1] = uint64(length)
	}
	b := stream.Block[V]{Base: span.First, Offsets: offsets, Neighbours: neighbours[:length]}
	if s.renumber != nil {
		for i, v := range b.Neighbours {
			b.Neighbours[i] = V(s.renumber.apply(uint64(v)))
		}
	}
	if s.renumber != nil || s.rough {
		tidy(&b)
	}
	return b, nil
}

// tidy sorts the lists of b, and drops loops and repeats.
func tidy[V stream.Vertex](b *stream.Block[V]) {
	var from, kept uint64
	for i, to := range b.Offsets[1:] {
		list, u := b.Neighbours[from:to], V(b.First()+uint64(i))
		sortList(list)
		previous := u
		for _, v := range list {
			if v != previous && v != u {
				b.Neighbours[kept], previous = v, v
				kept++
			}
		}
		from, b.Offsets[i+1] = to, kept
	}
	b.Neighbours = b.Neighbours[:kept]
}

// sortList sorts short lists with no branch on their content, which is random.
func sortList[V stream.Vertex](list []V) {
	if len(list) > 48 {
		slices.Sort(list)
		return
	}
	for i := 1; i < len(list); i++ {
		carried := list[i]
		for j, v := range list[:i] {
			list[j], carried = min(v, carried), max(v, carried)
		}
		list[i] = carried
	}
}
