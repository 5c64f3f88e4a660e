// Package bound has the steps that prove from disk a size that no cover is under.
package bound

import (
	"context"

	"github.com/bigcover/bigcover/algos/internal/list"
	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Matching bounds a cover by a greedy matching, in one pass: every cover has an end of
// each of its edges. With weights it is the local ratio, if a copy of them fits in memory.
func Matching[V stream.Vertex](ctx context.Context, p problem.Problem[V], cover *problem.Cover) (err error) {
	if p.Weights != nil && !p.Weights.CloneFits(work.From(ctx)) {
		return nil
	}
	arena := work.From(ctx).Arena("a matching")
	defer arena.Close()
	if p.Taken, err = p.Taken.Clone(ctx, arena, work.AtRandom); err != nil {
		return err
	}
	pairs, err := list.EdgeDeletion(ctx, p, problem.Choices{})
	cover.Bound = max(cover.Bound, p.Settled+pairs)
	return err
}
