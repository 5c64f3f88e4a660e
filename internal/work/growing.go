package work

import "github.com/bigcover/bigcover/internal/sys"

// Growing is an array that is charged to the budget at its limit, but mapped only
// as it fills. Untouched memory is not free: ulimit -v counts it, and so does Windows.
type Growing[T sys.Plain] struct {
	// Items has the capacity that has been mapped so far.
	Items []T
	limit int
	arena *Arena
}

// NewGrowing returns an empty array of up to limit elements, or fails the arena.
func NewGrowing[T sys.Plain](a *Arena, limit int) *Growing[T] {
	g := &Growing[T]{limit: limit, arena: a.job.Arena(a.what)}
	_ = a.Reserve(int64(limit * sys.SizeOf[T]())) // a failure stays in the arena
	a.Defer(func() { g.arena.Close() })
	return g
}

// Limit returns the most elements that g can hold.
func (g *Growing[T]) Limit() int { return g.limit }

// Grow makes the capacity of Items at least n, or the limit. Capacities are the limit
// halved some times, so that the old elements and their copy fit in it together.
func (g *Growing[T]) Grow(n int) error {
	if min(n, g.limit) <= cap(g.Items) {
		return nil
	}
	size := g.limit
	for size/2 >= n && size/2*sys.SizeOf[T]() > 2*heapLimit {
		size /= 2
	}
	arena := g.arena.job.Arena(g.arena.what)
	larger := Prepaid[T](arena, size)
	if err := arena.Err(); err != nil {
		return err
	}
	larger = larger[:copy(larger, g.Items)]
	g.arena.Close()
	g.Items, g.arena = larger, arena
	return nil
}
