package generators

import "github.com/bigcover/bigcover/stream"

// bipartite joins each of the first A vertices to each of the last B.
func bipartite[V stream.Vertex](s *spec) family[V] {
	a, b := s.count("A", maxVertices), s.count("B", maxVertices)
	others := func(u uint64) (from, to uint64) {
		if u < a {
			return a, a + b
		}
		return 0, a
	}
	return family[V]{
		vertices: a + b, arcs: 2 * s.product(a, b), optimum: new(min(a, b)),
		degree: func(u uint64) uint64 {
			from, to := others(u)
			return to - from
		},
		list: func(u uint64, out []V) int {
			from, to := others(u)
			return fillRange(out, from, to)
		},
	}
}

// split is bipartite with a clique on the first A vertices.
func split[V stream.Vertex](s *spec) family[V] {
	a, b := s.count("A", maxVertices), s.count("B", maxVertices)
	optimum := a
	if b == 0 && a > 0 {
		optimum--
	}
	return family[V]{
		vertices: a + b, arcs: 2*s.product(a, b) + s.product(a, max(a, 1)-1), optimum: &optimum,
		degree: func(u uint64) uint64 {
			if u < a {
				return a + b - 1
			}
			return a
		},
		list: func(u uint64, out []V) int {
			if u >= a {
				return fillRange(out, 0, a)
			}
			return fillRange(out, 0, u) + fillRange(out[u:], u+1, a+b)
		},
	}
}

func fillRange[V stream.Vertex](out []V, from, to uint64) int {
	out = out[:to-from]
	for i := range out {
		out[i] = V(from + uint64(i))
	}
	return len(out)
}
