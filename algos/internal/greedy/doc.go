// Package greedy builds covers by taking vertices in an order of merit: by degree,
// or at random.
package greedy
