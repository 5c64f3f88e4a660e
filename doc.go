// Package bigcover is the root of a library that finds small vertex covers, and so large
// independent sets, of graphs far larger than memory. It holds no code. Start with one of these:
//
//   - [github.com/bigcover/bigcover/format] opens and stores graphs, and writes covers in
//     the ids of the input.
//   - [github.com/bigcover/bigcover/algos] has Solve and Verify.
//   - [github.com/bigcover/bigcover/stream] has the graph, the set and the scan, and the
//     limits that all work runs under: memory, workers, progress and checkpoints.
//   - [github.com/bigcover/bigcover/generators] makes huge graphs as streams.
//
// The command, [github.com/bigcover/bigcover/cmd/bigcover], uses only those four.
package bigcover
