package generators

import (
	"math/bits"

	"github.com/bigcover/bigcover/internal/simd"

	"github.com/bigcover/bigcover/stream"
)

// butterfly has the vertex l·2^D + w for each level l up to D and word w. It
// joins (l+1, w) and (l+1, w xor 2^l).
func butterfly[V stream.Vertex](s *spec) family[V] {
	d := s.count("D", 42)
	row := uint64(1) << d
	return family[V]{
		vertices: (d + 1) * row, arcs: 4 * d * row, optimum: new((d + 1) / 2 * row), maxDegree: 4,
		list: func(u uint64, out []V) (n int) {
			level := u >> (d & 63)
			if level > 0 {
				bit := uint64(1) << ((level - 1) & 63)
				out[0], out[1], n = V((u-row)&^bit), V((u-row)|bit), 2
			}
			if level < d {
				bit := uint64(1) << (level & 63)
				out[n], out[n+1], n = V((u+row)&^bit), V((u+row)|bit), n+2
			}
			return n
		},
	}
}

// deBruijn joins u to 2u and 2u+1 modulo 2^D.
func deBruijn[V stream.Vertex](s *spec) family[V] {
	n := uint64(1) << s.integer("D", 1, 1, 48)
	// Of the 2n arcs two are loops, and one edge is made twice.
	return family[V]{
		vertices: n, arcs: 2 * (2*n - 3), maxDegree: 4,
		list: func(u uint64, out []V) int {
			all := [4]V{V(u / 2), V(u/2 + n/2), V(2 * u & (n - 1)), V((2*u + 1) & (n - 1))}
			return simd.SortDistinct(out, all[:], V(u))
		},
	}
}

// grid joins r·C + c to its four neighbours.
func grid[V stream.Vertex](s *spec) family[V] {
	rows, columns := s.integer("R", 1, 1, maxVertices), s.integer("C", 1, 1, maxVertices)
	n := s.product(rows, columns)
	return family[V]{
		vertices: n, arcs: 2 * (2*n - rows - columns), optimum: new(n / 2), maxDegree: 4,
		list: func(u uint64, out []V) (length int) {
			add := func(exists bool, v uint64) {
				if exists {
					out[length] = V(v)
					length++
				}
			}
			column := u % columns
			add(u >= columns, u-columns)
			add(column > 0, u-1)
			add(column+1 < columns, u+1)
			add(u+columns < n, u+columns)
			return length
		},
	}
}

// hypercube joins u to u xor 2^i.
func hypercube[V stream.Vertex](s *spec) family[V] {
	d := s.count("D", 48)
	n := uint64(1) << d
	return family[V]{
		vertices: n, arcs: n * d, optimum: new(n / 2), maxDegree: d,
		list: func(u uint64, out []V) int {
			// Clearing a bit gives a smaller vertex, the more so the higher the bit.
			below := bits.OnesCount64(u)
			for i, ones := below-1, u; ones != 0; i, ones = i-1, ones&(ones-1) {
				out[i] = V(u ^ ones&-ones)
			}
			for i, zeros := below, ^u&(n-1); zeros != 0; i, zeros = i+1, zeros&(zeros-1) {
				out[i] = V(u | zeros&-zeros)
			}
			return int(d)
		},
	}
}
