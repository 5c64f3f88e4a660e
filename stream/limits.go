package stream

import (
	"context"

	"github.com/bigcover/bigcover/internal/work"
)

// Limits are the resources that work may use. Zero values choose the defaults.
type Limits struct {
	// Memory caps the resident size in bytes, mapped pages included, on top of
	// what your program already holds. The default is half of what is
	// available. Work that cannot fit is refused with the size that would do.
	Memory int64
	// Workers defaults to GOMAXPROCS. Results never depend on it.
	Workers int
	// Scratch is the folder for temporary files, by default a disk-backed
	// temporary folder.
	Scratch string
	// Progress, if set, is told often, from any goroutine, how many bytes of a
	// phase are done. A total of 0 is unknown.
	Progress func(phase string, done, total uint64)
	// Warn, if set, is told of what is odd but does not stop the work.
	Warn func(message string)
}

// WithLimits returns a context under which all of bigcover's work shares limits.
func WithLimits(ctx context.Context, limits Limits) (context.Context, error) {
	job, err := work.NewJob(work.Config{
		Memory: limits.Memory, Workers: limits.Workers, Scratch: limits.Scratch, Progress: limits.Progress, Warn: limits.Warn,
	})
	if err != nil {
		return nil, err
	}
	return work.With(ctx, job), nil
}
