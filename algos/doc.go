// Package algos finds small vertex covers of a stream.Graph, and verifies them.
//
// Solve runs any of the Algorithms, each of which reads the edges in order and
// keeps a few bits a vertex. The complement of a cover is an independent set.
// The same graph, algorithm and seed give the same cover whatever the workers
// or the layout; only auto depends on the memory cap and the time limit.
//
// Verify shares no logic with the algorithms. They are described in
// docs/algorithms.md.
package algos
