// Package stream is a graph as an ordered stream of blocks, and the limits
// under which it is read.
//
// A Graph comes from package format (files), from package generators, or from
// FromEdges. Scan moves its lists past a function of yours, with read-ahead,
// cancellation and a bounded resident size; package algos is built the same way.
//
// Every function of bigcover takes its memory cap, workers and progress from
// its context: see WithLimits.
package stream
