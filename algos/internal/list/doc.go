// Package list has the list heuristics of Angel, Campigotto and Laforest (2012).
// Each builds a cover in one pass, in vertex order.
package list
