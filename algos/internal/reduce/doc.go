// Package reduce has the steps that make a problem smaller and keep its optimum.
// Each gives the smaller problem, and the way back for a cover of it.
package reduce
