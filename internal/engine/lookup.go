package engine

import (
	"context"

	"github.com/bigcover/bigcover/internal/work"
)

// LookUp runs use with a function that returns any one vertex's list, valid
// until its next call. It is for the few lists that are not worth a scan.
func LookUp[V Vertex](ctx context.Context, source Source[V], use func(list func(u uint64) ([]V, error)) error) error {
	job := work.From(ctx)
	arena := job.Arena("looking up lists")
	defer arena.Close()
	buffer := newBuffer[V](arena, largestBlock)
	defer buffer.Block.Close()
	if err := arena.Reserve(largestBlock * 8 * 2); err != nil {
		return err
	}
	reader, err := source.Open(ctx, AtRandom)
	if err != nil {
		return err
	}
	calls, long := 0, false
	list := func(u uint64) ([]V, error) {
		if long {
			buffer.Block.Close()
		}
		if calls++; calls%32 == 0 {
			if job.Trim(); ctx.Err() != nil {
				return nil, ctx.Err()
			}
		}
		span, err := reader.Cut(u, 0)
		if err != nil {
			return nil, err
		}
		if long = span.Arcs > largestBlock; long {
			buffer.Block.Defer(job.Watch())
		}
		span.End = u + 1
		block, err := reader.Read(span, buffer)
		return block.Neighbours, err
	}
	return reader.Close(work.Guard(func() error { return use(list) }))
}
