package improve

import (
	"context"

	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Swap improves a cover by up to so many passes. A cover vertex with no neighbour
// outside leaves the cover. One with just one changes places with it, which gains
// nothing but may free others.
//
// A vertex that was pushed in stays in during the next pass, so that changes
// travel on instead of going back and forth: that about halves the passes needed.
func Swap[V stream.Vertex](ctx context.Context, p problem.Problem[V], cover *problem.Cover, chance *problem.Chance, passes int) error {
	if p.Weights != nil {
		return swapByWeight(ctx, p, cover, chance, min(passes/2, 2+passes/4)) // a round is two costly passes
	}
	arena, n := work.From(ctx).Arena("swapping"), p.Vertices()
	defer arena.Close()
	w := &swapper[V]{Problem: p, cover: cover, before: bitvec.New(arena, n, work.AtRandom), pushed: bitvec.New(arena, n, work.AtRandom), idle: bitvec.New(arena, n, work.InOrder)}
	if err := arena.Err(); err != nil {
		return err
	}
	for still := 0; still < 4 && !cover.Optimal() && passes > 0; passes-- {
		if err := w.pass(ctx, chance.Next()); err != nil {
			return err
		}
		if still++; w.moves > 0 {
			still = 0
		}
	}
	return nil
}

type swapper[V stream.Vertex] struct {
	problem.Problem[V]
	cover *problem.Cover
	// before is the cover as a pass found it, which workers read. idle holds the
	// vertices that it has no need to look at; pushed, those that it has pushed in.
	before, idle, pushed bitvec.Bits
	moves                uint64
}

func (w *swapper[V]) pass(ctx context.Context, key hash.Key) error {
	w.moves, w.cover.Minimal = 0, false
	cover := w.cover.Bits
	err := work.Each(ctx, len(cover), func(from, to int) {
		for i := from; i < to; i++ {
			w.before[i], w.idle[i], w.pushed[i] = cover[i], ^cover[i]|w.Taken[i]|w.pushed[i]|resting(key, i), 0
		}
	})
	if err != nil {
		return err
	}
	return w.Scan(ctx, stream.Pass[V]{Phase: "swapping", Wanted: w.idle.AnyClear, Prepare: func(b *stream.Block[V], buffer *stream.Buffer) (func() error, error) {
		loose := w.idle.Clears(buffer, b.First(), b.Len())
		problem.Under(loose, w.CountOutside(b, buffer, w.before, loose, 2), 2)
		return func() error { return w.move(b, loose) }, nil
	}})
}

// resting returns the one in eight of a word's vertices that sit a pass out, or the swaps
// would fall into a cycle.
func resting(key hash.Key, word int) uint64 {
	draw := key.Draw(uint64(word))
	return draw & key.Draw(draw) & key.Draw(^draw)
}

// move looks again at the vertices that had at most one neighbour outside.
func (w *swapper[V]) move(b *stream.Block[V], loose bitvec.Bits) error {
	cover, ahead := w.cover.Bits, problem.NewAhead(b, w.cover.Bits)
	for i := range loose.Ones(0, uint64(b.Len())) {
		ahead.Marked(loose, i)
		var outside, other uint64
		for _, v := range b.List(b.First() + i) {
			clear := cover.Bit(uint64(v)) ^ 1
			outside, other = outside+clear, other|uint64(v)&-clear
		}
		switch outside {
		case 0:
			w.cover.Size--
		case 1:
			cover.Set(other)
			w.pushed.Set(other)
		default:
			continue
		}
		cover.Clear(b.First() + i)
		w.moves++
	}
	return nil
}
