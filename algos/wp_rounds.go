package algos

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/simd"
	"github.com/bigcover/bigcover/internal/work"
)

// warnings is the state of MVC-WP.
//
// Both messages of an edge are kept with its smaller end, so that they are one
// sequential stream. A round is Algorithm 1 with all the messages of one kind
// updated before those of the other, each in the order of the edges. Then no
// inward message depends on another, so all workers compute them, and the same
// pass can go on to the outward ones.
type warnings[V engine.Vertex] struct {
	*run[V]
	// counters are counted anew in each pass, while earlier holds those of the last.
	counters, earlier counters
	messages          messages
	// next is the first edge of the block that the scan is at.
	next uint64
}

// counters count the warnings of each vertex up to two, which is all that a
// message needs to know, and fits the cache far better than the full count.
type counters struct{ once, twice engine.Bits }

func newWarnings[V engine.Vertex](r *run[V]) (*warnings[V], error) {
	newBits := func() engine.Bits { return engine.NewBits(r.state, r.n, work.AtRandom) }
	w := &warnings[V]{run: r, counters: counters{newBits(), newBits()}, earlier: counters{newBits(), newBits()}}
	// Last, and so the first to go to disk.
	w.messages = work.State[uint64](r.state, messageWords(r.source.Size().Arcs/2), work.InOrder)
	return w, r.state.Err()
}

// pass has prepare note something of each edge of a block, and finish make the
// edge's messages of that. With thenOutward it then updates the outward ones.
func (w *warnings[V]) pass(thenOutward bool, prepare func(*engine.Notes[V]) error, finish func(fresh messages, edges uint64)) error {
	w.next = 0
	// What pruning has taken counts as warned, and so warns no one. That is quicker
	// than to take it out of every list.
	if err := cmp.Or(w.counters.once.CopyFrom(w.ctx, w.cover), w.counters.twice.CopyFrom(w.ctx, w.cover)); err != nil {
		return err
	}
	return w.scan(engine.Pass[V]{
		Phase: "warning propagation", Wanted: w.cover.AnyClear,
		Prepare: func(b *engine.Block[V], notes *engine.Notes[V]) error {
			w.requests.Add(uint64(len(b.Neighbours)))
			if err := notes.KeepLater(b, w.removed()); err != nil {
				return err
			}
			if err := notes.GrowWords(messageWords(uint64(len(notes.Lists.Neighbours)))); err != nil {
				return err
			}
			return prepare(notes)
		},
		Visit: func(_ *engine.Block[V], notes *engine.Notes[V]) error {
			edges := uint64(len(notes.Lists.Neighbours))
			if finish(notes.Words, edges); thenOutward {
				w.updateOutward(&notes.Lists, notes.Words)
			} else {
				w.count(&notes.Lists, notes.Words)
			}
			w.messages.store(w.next, edges, notes.Words)
			w.next += edges
			return nil
		},
	})
}

// start draws the first messages.
func (w *warnings[V]) start(sends *odds, thenOutward bool) error {
	defer w.dropDegrees()
	sends.table[0] = 0 // the degree of a vertex that is not in the core
	return w.pass(thenOutward, func(notes *engine.Notes[V]) error { return w.draw(notes, sends) }, func(messages, uint64) {})
}

// draw makes both messages of an edge from one draw.
func (w *warnings[V]) draw(notes *engine.Notes[V], sends *odds) error {
	later, degrees := &notes.Lists, w.degrees
	if err := notes.GrowBytes(len(later.Neighbours)); err != nil {
		return err
	}
	// The look-ups come first and alone, so that many are in flight at once.
	simd.Gather(notes.Bytes, degrees.small, later.Neighbours)
	for i, end := range later.Offsets[1:] {
		if u, from := later.First+uint64(i), later.Offsets[i]; from < end {
			key, own, drawn := w.key.Sub(u), sends.at(degrees.of(u)), notes.Bytes[from:end]
			for j, v := range later.Neighbours[from:end] {
				draw, other := key.Draw(uint64(v)), sends.table[drawn[j]]
				if draw>>32 < sends.table[saturated] && drawn[j] == saturated {
					other = sends.at(degrees.of(uint64(v)))
				}
				drawn[j] = byte((draw&math.MaxUint32-own)>>63<<outward | (draw>>32-other)>>63<<inward)
			}
		}
	}
	messages(notes.Words).pack(notes.Bytes)
	return nil
}

func (w *warnings[V]) updateInward(thenOutward bool) error {
	w.counters, w.earlier = w.earlier, w.counters
	return w.pass(thenOutward, func(notes *engine.Notes[V]) error {
		simd.MarkClear(notes.Words, w.earlier.once, notes.Lists.Neighbours)
		simd.MarkClear(notes.Words[1:], w.earlier.twice, notes.Lists.Neighbours)
		return nil
	}, func(fresh messages, edges uint64) {
		for edge := uint64(0); edge < edges; edge += 64 {
			pair, sent := fresh[edge/32:][:2], w.messages.load(outward, w.next+edge)&lowBits(edges-edge)
			unwarned, warnedAtMostOnce := pair[0], pair[1]
			pair[outward], pair[inward] = sent, unwarned|warnedAtMostOnce&sent
		}
	})
}

// updateOutward also counts all the messages of the block.
func (w *warnings[V]) updateOutward(later *engine.Block[V], fresh messages) {
	for i := outward; i < len(fresh); i += 2 {
		fresh[i] = 0
	}
	// Warnings are delivered many at a time, unless one may be for this block.
	delivered, near := uint64(0), later.End()
	if !w.source.Size().Sorted {
		near = w.n
	}
	for i, end := range later.Offsets[1:] {
		start := later.Offsets[i]
		count := w.counters.hear(later.First+uint64(i), fresh, start, end)
		unwarned, warnedAtMostOnce := -((count - 1) >> 63), -((count - 2) >> 63)
		for edge := start; edge < end; edge += 64 {
			fresh.flip(outward, edge, (unwarned|warnedAtMostOnce&fresh.load(inward, edge))&lowBits(end-edge))
		}
		if start < end && uint64(later.Neighbours[start]) < near {
			w.deliver(later, fresh, delivered, end)
			delivered = end
		}
	}
	w.deliver(later, fresh, delivered, uint64(len(later.Neighbours)))
}

// count counts the messages of a block as they are.
func (w *warnings[V]) count(later *engine.Block[V], fresh messages) {
	w.deliver(later, fresh, 0, uint64(len(later.Neighbours)))
	for i, end := range later.Offsets[1:] {
		w.counters.hear(later.First+uint64(i), fresh, later.Offsets[i], end)
	}
}

// hear adds the inward messages of the edges from edge up to end to the count of u.
// It returns the sum, which is right up to two.
func (c counters) hear(u uint64, m messages, edge, end uint64) (count uint64) {
	count = c.once.Bit(u) + c.twice.Bit(u) + uint64(bits.OnesCount64(m.load(inward, edge)&lowBits(end-edge)))
	for edge += 64; edge < end; edge += 64 {
		count += uint64(bits.OnesCount64(m.load(inward, edge) & lowBits(end-edge)))
	}
	c.once[u/64] |= -count >> 63 << (u % 64)
	c.twice[u/64] |= (1 - count) >> 63 << (u % 64)
	return count
}

// deliver counts the outward messages of a block's edges from edge up to end.
func (w *warnings[V]) deliver(later *engine.Block[V], fresh messages, edge, end uint64) {
	for once, twice := w.counters.once, w.counters.twice; edge < end; edge += 64 {
		list := later.Neighbours[edge:]
		for sent := fresh.load(outward, edge) & lowBits(end-edge); sent != 0; sent &= sent - 1 {
			v := uint64(list[bits.TrailingZeros64(sent)])
			twice[v/64] |= once[v/64] & (1 << (v % 64))
			once.Set(v)
		}
	}
}
