package reduce

import (
	"context"

	"github.com/bigcover/bigcover/internal/bitvec"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Folds is the way back from pruning with weights. A leaf that is lighter than its
// neighbour folds: it is taken, and its weight comes off the neighbour. If that ends in
// the cover it has then paid for both, and the leaf leaves again.
type Folds[V stream.Vertex] struct {
	// pairs has each leaf and its neighbour. Its capacity is zero if there is no room for
	// it or for weights that can be changed, and then no leaf folds.
	pairs []V
}

// Lift makes a cover of the graph out of one of the pruned problem, of the same weight.
func (f *Folds[V]) Lift(ctx context.Context, cover bitvec.Bits) error {
	return work.Each(ctx, len(f.pairs)/2, func(from, to int) {
		for i := from; i < to; i++ {
			pair := f.pairs[len(f.pairs)-2*i-2:]
			if cover.Set(uint64(pair[0])); cover.Has(uint64(pair[1])) {
				cover.Clear(uint64(pair[0]))
			}
		}
	})
}

// allowFolds gives the problem weights of its own, if they fit in memory and the log on disk.
func (p *pruner[V]) allowFolds(ctx context.Context, owner *work.Arena) (err error) {
	job := owner.Job()
	roomy := work.Recall(ctx, func() bool {
		return work.CheckSpace(job.ScratchDir(), 2*p.Vertices()*uint64(sys.SizeOf[V]()), "the folds") == nil
	})
	if !roomy || !p.Weights.CloneFits(job) {
		return nil
	}
	if p.Weights, err = p.Weights.Clone(ctx, owner); err != nil {
		return err
	}
	p.folds.pairs = aside[V](owner, 2*p.Vertices())[:0]
	return owner.Err()
}

// settle decides a leaf u with the neighbour v, and returns which of them it took, if any.
func (p *pruner[V]) settle(u, v uint64) (taken uint64, ok bool) {
	if own, other := p.Weights.Of(u), p.Weights.Of(v); own < other {
		if cap(p.folds.pairs) == 0 {
			return 0, false
		}
		p.Weights.Set(v, other-own)
		p.folds.pairs, v = append(p.folds.pairs, V(u), V(v)), u
	}
	p.take(v)
	return v, true
}

// takeAroundHeavy keeps outside, in one pass, each vertex that is as heavy as its open
// neighbours together. It returns how many it found.
func (p *pruner[V]) takeAroundHeavy(ctx context.Context) (found uint64, err error) {
	if err := p.recent.CopyFrom(ctx, p.Taken); err != nil {
		return 0, err
	}
	if err := p.closed.Union(ctx, p.Taken); err != nil {
		return 0, err
	}
	defer work.Track(ctx, &found)()
	before := p.Problem // for the workers: the pass adds to p.Settled
	err = p.Scan(ctx, stream.Pass[V]{Phase: "pruning", Wanted: p.closed.AnyClear, Prepare: func(b *stream.Block[V], buffer *stream.Buffer) (func() error, error) {
		open, heavy := before.Heavy(b, buffer, p.recent, p.closed, nil)
		return func() error {
			for i := range heavy.All() {
				if u := b.First() + uint64(i); !p.Taken.Has(u) && p.takeAll(open.List(u)) {
					found++
				}
			}
			p.closed.Merge(b.First(), heavy)
			return nil
		}, nil
	}})
	return found, err
}

func (p *pruner[V]) takeAll(list []V) (anyOpen bool) {
	for _, v := range list {
		if !p.Taken.Has(uint64(v)) {
			p.take(uint64(v))
			anyOpen = true
		}
	}
	return anyOpen
}
