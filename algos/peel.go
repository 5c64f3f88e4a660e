package algos

import (
	"math/bits"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/work"
)

// peeler makes a first cover in rounds. A round counts each open vertex's open
// neighbours and takes the leaves. If those are few, it then puts the vertices of
// highest degree in the cover, as the LinearTime of Chang, Li and Zhang does one
// by one.
type peeler[V engine.Vertex] struct {
	*sweeper[V]
	closed engine.Bits
	// grades ranks the open vertices by degree. It is used in order only.
	grades    []uint8
	histogram [256]uint64
	leaves    uint64
}

func (s *sweeper[V]) peel() error {
	arena := s.job.Arena("peeling")
	defer arena.Close()
	p := &peeler[V]{sweeper: s, closed: engine.NewBits(arena, s.n, work.InOrder), grades: work.State[uint8](arena, s.n, work.InOrder)}
	if err := arena.Err(); err != nil {
		return err
	}
	for round := 0; ; round++ {
		if err := p.count(round == 0); err != nil {
			return err
		}
		var open uint64
		for _, count := range p.histogram {
			open += count
		}
		// A last few are not worth a pass for each round.
		if float64(open) <= float64(s.core.Vertices)*s.effort.peeled*s.effort.peeled {
			return p.finish()
		}
		if float64(p.leaves) < s.effort.peeled*float64(open)/2 {
			if err := p.takeHighest(uint64(s.effort.peeled*float64(open)) + 1); err != nil {
				return err
			}
		}
	}
}

// grade is a degree as a byte that keeps its order. Small degrees, of which many
// vertices have the same, span several grades, and chance picks one.
func grade(degree, chance uint64) uint8 {
	scaled := degree<<3 | chance&7
	exponent := uint64(max(bits.Len64(scaled), 5) - 5)
	return uint8(min(exponent<<4+scaled>>exponent-16, 255))
}

func (p *peeler[V]) count(first bool) error {
	if err := p.before.CopyFrom(p.ctx, p.cover); err != nil {
		return err
	}
	if err := p.closed.Union(p.ctx, p.cover); err != nil {
		return err
	}
	p.passes++
	p.histogram, p.leaves = [256]uint64{}, 0
	key, taken, mode := p.key.Sub(p.passes), p.before, engine.InOrder
	if first && p.pruned == 0 && p.result.Core != nil { // no neighbour is gone, and none is a leaf
		taken, mode = nil, engine.DegreesOnly
	}
	return p.scan(engine.Pass[V]{
		Phase: "peeling", Mode: mode, Wanted: p.closed.AnyClear,
		Prepare: func(b *engine.Block[V], notes *engine.Notes[V]) error {
			if err := p.countClear(b, notes, taken, p.closed, engine.All); err != nil {
				return err
			}
			for u := range p.closed.Zeros(b.First, b.End()) {
				i := u - b.First
				p.grades[u] = grade(notes.Degrees[i], key.Draw(u))
				notes.Marks[i>>6] |= (notes.Degrees[i] - 2) >> 63 << (i & 63)
			}
			return nil
		},
		Visit: p.takeLeaves,
	})
}

// takeLeaves closes the marked vertices, which have one open neighbour or none,
// and counts the others.
func (p *peeler[V]) takeLeaves(b *engine.Block[V], notes *engine.Notes[V]) error {
	ahead := engine.NewAhead(b, p.before)
	p.closed.Merge(b.First, notes.Marks)
	for i := range notes.Marks.Ones(0, uint64(b.Len())) {
		if ahead.Marked(notes.Marks, i); notes.Degrees[i] == 1 && !p.cover.Has(b.First+i) {
			list := b.List(b.First + i)
			p.cover.Set(uint64(list[firstClear(p.before, list)]))
			p.leaves++
		}
	}
	for u := range p.closed.Zeros(b.First, b.End()) {
		p.histogram[p.grades[u]]++
	}
	return nil
}

// takeHighest puts about count open vertices in the cover, with no pass.
func (p *peeler[V]) takeHighest(count uint64) error {
	lowest := 255
	for ; lowest > 0 && p.histogram[lowest] < count; lowest-- {
		count -= p.histogram[lowest]
	}
	key, share := p.key.Sub(p.passes).Sub(0), count<<20/max(p.histogram[lowest], 1)
	return work.Each(p.ctx, int(p.n), func(from, to int) {
		for u := range p.closed.Zeros(uint64(from), uint64(to)) {
			if grade := int(p.grades[u]); grade > lowest || grade == lowest && key.Draw(u)>>44 <= share {
				p.cover.Set(u)
			}
		}
	})
}

// finish decides what is still open as lr would.
func (p *peeler[V]) finish() error {
	return p.scan(engine.Pass[V]{Phase: "peeling", Wanted: p.closed.AnyClear, Visit: func(b *engine.Block[V], _ *engine.Notes[V]) error {
		for u := range p.closed.Zeros(b.First, b.End()) {
			if !p.cover.Has(u) {
				setAll(p.cover, b.List(u))
			}
		}
		return nil
	}})
}
