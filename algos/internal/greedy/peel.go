package greedy

import (
	"context"
	"math/bits"

	"github.com/bigcover/bigcover/algos/internal/problem"
	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Peel builds a cover in rounds. A round counts each open vertex's open neighbours
// and takes the leaves. If those are few, it then puts a share of the vertices, those
// of highest degree, in the cover, as the LinearTime of Chang, Li and Zhang does one
// by one. If the problem is known to have no leaves, the first round may need no lists.
func Peel[V stream.Vertex](ctx context.Context, pr problem.Problem[V], chance *problem.Chance, share float64, leafless bool) error {
	arena, n := work.From(ctx).Arena("peeling"), pr.Vertices()
	defer arena.Close()
	p := &peeler[V]{Problem: pr, before: bitvec.New(arena, n, work.AtRandom), closed: bitvec.New(arena, n, work.InOrder), grades: work.State[uint8](arena, n, work.InOrder)}
	if err := arena.Err(); err != nil {
		return err
	}
	if p.Weights != nil {
		share = max(share, weightedShare)
	}
	for round := 0; ; round++ {
		key := chance.Next()
		if err := p.count(ctx, key, round == 0 && leafless && p.degreesSuffice()); err != nil {
			return err
		}
		var open uint64
		for _, count := range p.histogram {
			open += count
		}
		// A last few are not worth a pass for each round.
		if float64(open) <= float64(p.Core.Vertices)*share*share {
			return p.finish(ctx)
		}
		if float64(p.leaves) < share*float64(open)/2 {
			if err := p.takeHighest(ctx, key.Sub(0), uint64(share*float64(open))+1); err != nil {
				return err
			}
		}
	}
}

type peeler[V stream.Vertex] struct {
	problem.Problem[V]
	// before is Taken as a pass found it. Workers read that, and leave the changes to
	// the one who goes in order, so that timing decides nothing.
	before, closed bitvec.Bits
	// grades ranks the open vertices by degree. It is used in order only.
	grades    []uint8
	histogram [256]uint64
	leaves    uint64
}

// degreesSuffice reports whether the lengths of the lists are good enough for a first
// round. With weights they are a guess in any case, so they may be a little off.
func (p *peeler[V]) degreesSuffice() bool {
	return p.Removed() == nil || p.Weights != nil && p.Core.Edges > manyEdges && 8*p.Core.Edges >= 3*p.Arcs
}

// grade is a degree as a byte that keeps its order. Small degrees, of which many
// vertices have the same, span several grades, and chance picks one.
func grade(degree, chance uint64) uint8 {
	scaled := degree<<3 | chance&7
	exponent := uint64(max(bits.Len64(scaled), 5) - 5)
	return uint8(min(exponent<<4+scaled>>exponent-16, 255))
}

func (p *peeler[V]) count(ctx context.Context, key hash.Key, degreesSuffice bool) error {
	if err := p.before.CopyFrom(ctx, p.Taken); err != nil {
		return err
	}
	if err := p.closed.Union(ctx, p.Taken); err != nil {
		return err
	}
	p.histogram, p.leaves = [256]uint64{}, 0
	pass, taken := stream.Pass[V]{Phase: "peeling", Wanted: p.closed.AnyClear}, p.before
	if degreesSuffice {
		pass.Mode, taken = stream.DegreesOnly, nil
	}
	pass.Prepare = func(b *stream.Block[V], buffer *stream.Buffer) (func() error, error) {
		if p.Weights != nil && degreesSuffice {
			return p.guess(b, buffer, key), nil
		}
		if p.Weights != nil {
			return p.weigh(b, buffer, key), nil
		}
		open := p.closed.Clears(buffer, b.First(), b.Len())
		degrees := p.CountOutside(b, buffer, taken, open, problem.All)
		for i := range open.All() {
			u := b.First() + uint64(i)
			p.grades[u] = grade(degrees[i], key.Draw(u))
		}
		problem.Under(open, degrees, 2)
		return func() error { return p.takeLeaves(b, open, degrees) }, nil
	}
	return p.Scan(ctx, pass)
}

// takeLeaves settles the marked vertices, which have one open neighbour or none.
func (p *peeler[V]) takeLeaves(b *stream.Block[V], marks bitvec.Bits, degrees []uint64) error {
	ahead := problem.NewAhead(b, p.before)
	for i := range marks.Ones(0, uint64(b.Len())) {
		if ahead.Marked(marks, i); degrees[i] == 1 && !p.Taken.Has(b.First()+i) {
			list := b.List(b.First() + i)
			p.Taken.Set(uint64(list[problem.FirstClear(p.before, list)]))
			p.leaves++
		}
	}
	p.close(b, marks)
	return nil
}

// close closes the marked vertices, and counts the others by grade.
func (p *peeler[V]) close(b *stream.Block[V], marks bitvec.Bits) {
	p.closed.Merge(b.First(), marks)
	for u := range p.closed.Zeros(b.First(), b.End()) {
		p.histogram[p.grades[u]]++
	}
}

// takeHighest puts about count open vertices in the cover, with no pass.
func (p *peeler[V]) takeHighest(ctx context.Context, key hash.Key, count uint64) error {
	lowest := 255
	for ; lowest > 0 && p.histogram[lowest] < count; lowest-- {
		count -= p.histogram[lowest]
	}
	share := count << 20 / max(p.histogram[lowest], 1)
	return work.Each(ctx, int(p.Vertices()), func(from, to int) {
		for u := range p.closed.Zeros(uint64(from), uint64(to)) {
			if grade := int(p.grades[u]); grade > lowest || grade == lowest && key.Draw(u)>>44 <= share {
				p.Taken.Set(u)
			}
		}
	})
}

// finish decides what is still open as lr would.
func (p *peeler[V]) finish(ctx context.Context) error {
	return p.Scan(ctx, stream.Pass[V]{Phase: "peeling", Wanted: p.closed.AnyClear, Visit: func(b *stream.Block[V]) error {
		for u := range p.closed.Zeros(b.First(), b.End()) {
			if !p.Taken.Has(u) {
				problem.SetAll(p.Taken, b.List(u))
			}
		}
		return nil
	}})
}
