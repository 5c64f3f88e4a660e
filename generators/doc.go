// Package generators makes graph families as streams. A generated graph is
// never stored: any vertex's sorted list is computed on demand, in next to no
// memory and on all workers.
//
// A spec is FAMILY:ARGS with any number of ,key=value options:
//
//	butterfly:D     (D+1)·2^D vertices
//	debruijn:D      2^D vertices
//	grid:R,C        R·C vertices
//	hypercube:D     2^D vertices
//	bipartite:A,B   the first A vertices all join the last B
//	split:A,B       the same, and the first A form a clique
//	powerlaw:N      options exponent=2.5, min=1, max=N-1, seed=1
//	er:N            options degree=10, seed=1
//	points:N        near points of a square; options degree=10, seed=1
//	rmat:SCALE      Graph500's, 2^SCALE vertices; options edgefactor=16, seed=1
//
// The option shuffle=SEED renumbers the vertices of any family.
package generators
