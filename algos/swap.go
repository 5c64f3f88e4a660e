package algos

import (
	"cmp"
	"time"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/work"
)

// swapper improves a cover by passes, and keeps it valid at every moment. A cover
// vertex with no neighbour outside leaves the cover. One with just one changes
// places with it, which gains nothing but may free others.
//
// A vertex that was pushed in stays in during the next pass, so that changes
// travel on instead of going back and forth: that about halves the passes needed.
type swapper[V engine.Vertex] struct {
	*sweeper[V]
	// idle holds the vertices that a pass has no need to look at; pushed, those
	// that it has pushed into the cover.
	idle, pushed engine.Bits
	moves        uint64
}

func (s *sweeper[V]) swapFor(passes int) error {
	return s.swapWhile(func() bool {
		passes--
		return passes >= 0
	})
}

func (s *sweeper[V]) swapUntil(deadline time.Time) error {
	return s.swapWhile(func() bool { return time.Now().Before(deadline) })
}

func (s *sweeper[V]) swapWhile(more func() bool) error {
	arena := s.job.Arena("swapping")
	defer arena.Close()
	w := &swapper[V]{sweeper: s, pushed: engine.NewBits(arena, s.n, work.AtRandom), idle: engine.NewBits(arena, s.n, work.InOrder)}
	if err := arena.Err(); err != nil {
		return err
	}
	for still := 0; still < 4 && !s.optimal() && more(); {
		if err := w.pass(); err != nil {
			return err
		}
		if still++; w.moves > 0 {
			still = 0
		}
	}
	return nil
}

func (w *swapper[V]) pass() error {
	w.passes++
	w.moves, w.maximal = 0, false
	key := w.key.Sub(w.passes)
	err := work.Each(w.ctx, len(w.cover), func(from, to int) {
		for i := from; i < to; i++ {
			// One in eight sits a pass out, or the swaps would fall into a cycle.
			draw := key.Draw(uint64(i))
			resting := draw & key.Draw(draw) & key.Draw(^draw)
			w.before[i], w.idle[i], w.pushed[i] = w.cover[i], ^w.cover[i]|w.fixed[i]|w.pushed[i]|resting, 0
		}
	})
	return cmp.Or(err, w.scan(engine.Pass[V]{Phase: "swapping", Wanted: w.idle.AnyClear, Prepare: w.findLoose, Visit: w.move}))
}

// findLoose marks the cover vertices that had at most one neighbour outside.
func (w *swapper[V]) findLoose(b *engine.Block[V], notes *engine.Notes[V]) error {
	if err := w.countClear(b, notes, w.before, w.idle, 2); err != nil {
		return err
	}
	for i, outside := range notes.Degrees {
		notes.Marks[i>>6] |= (outside - 2) >> 63 &^ w.idle.Bit(b.First+uint64(i)) << (i & 63)
	}
	return nil
}

func (w *swapper[V]) move(b *engine.Block[V], notes *engine.Notes[V]) error {
	cover, ahead := w.cover, engine.NewAhead(b, w.cover)
	for i := range notes.Marks.Ones(0, uint64(b.Len())) {
		ahead.Marked(notes.Marks, i)
		var outside, other uint64
		for _, v := range b.List(b.First + i) {
			clear := cover.Bit(uint64(v)) ^ 1
			outside, other = outside+clear, other|uint64(v)&-clear
		}
		switch outside {
		case 0:
			w.size--
		case 1:
			cover.Set(other)
			w.pushed.Set(other)
		default:
			continue
		}
		cover.Clear(b.First + i)
		w.moves++
	}
	return nil
}
