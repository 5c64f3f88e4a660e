package algos

import (
	"context"

	"github.com/bigcover/bigcover/algos/internal/improve"
	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/stream"
)

// improveOnDisk runs the steps that improve a cover by passes, each with this effort.
func improveOnDisk[V stream.Vertex](ctx context.Context, p problem.Problem[V], cover *problem.Cover, r request, effort improve.Effort) error {
	for _, step := range []improve.Step[V]{
		improve.Swap[V],
	} {
		if err := step(ctx, p, cover, r.chance, effort); err != nil {
			return err
		}
	}
	return nil
}
