// Package improve has the steps that make a cover no worse. It is valid at every
// moment, so that a time limit or an interrupt may cut any of them short.
package improve

import (
	"context"

	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/stream"
)

// Step improves a cover on disk, in up to so many passes.
type Step[V stream.Vertex] func(ctx context.Context, p problem.Problem[V], cover *problem.Cover, chance *problem.Chance, passes int) error
