package algos

import (
	"cmp"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/pair"
	"github.com/bigcover/bigcover/internal/work"
)

// lookUpCost is how many neighbours a scan passes in the time that one look-up
// takes. It is about the same on a disk and in the page cache.
const lookUpCost = 1 << 14

// dueCost is the same for serving one vertex that is due, in a scan.
const dueCost = 96

// slowLookUps is how many passes' worth of look-ups a compressed graph gets before
// it is unpacked.
const slowLookUps = 16

// pruner is Prune-Leaves of Xu and others (2018): the neighbour of a leaf goes in
// the cover, which some minimum cover agrees with, until no leaf is left.
//
// It keeps no degrees, only a bit for each vertex that is due. A due vertex
// outside the cover counts its outside neighbours, up to two. A due vertex inside
// has just gone in, and makes its outside neighbours due. While most are due,
// every open vertex is asked. While many are, they are served by a scan. When
// few are, their lists are looked up one by one, so that a long path costs its
// length and not a pass for each leaf.
type pruner[V engine.Vertex] struct {
	*run[V]
	due engine.Bits
	// closed holds vertices that are known not to be in the core.
	closed engine.Bits
	// waiting is the work list, a queue that slides along room. It overflows, at
	// half of that, when a scan would be better again.
	waiting, room []V
	overflowed    bool
	read          int
	lookUps       uint64
}

// prune adds to closed vertices that it knows not to be in the core.
func (r *run[V]) prune(closed engine.Bits) error {
	arena := r.job.Arena("pruning")
	defer arena.Close()
	due := engine.NewBits(arena, r.n, work.AtRandom)
	p, few := &pruner[V]{run: r, due: due, closed: closed}, r.source.Size().Weight()/lookUpCost+16
	if p.room = work.State[V](arena, 4*few, work.InOrder); arena.Err() != nil {
		return arena.Err()
	}
	defer func() { r.requests.Add(uint64(p.read)) }()
	if err := p.findLeaves(); err != nil {
		return err
	}
	for lists := r.source; ; {
		count, err := due.Count(r.ctx)
		switch {
		case err != nil || count == 0:
			return err
		case len(p.waiting) == 0 && count > few:
			err = p.sweep(count)
		case lists.Size().SlowLookUps && p.lookUps > slowLookUps*few:
			lists, err = unpack(r, arena) // the work list waits, so the result is the same
		default:
			err = p.follow(lists, few)
		}
		if err != nil {
			return err
		}
	}
}

// findLeaves makes the vertices of degree one due. That needs no lists.
func (p *pruner[V]) findLeaves() error {
	return p.scan(engine.Pass[V]{Phase: "pruning", Mode: engine.DegreesOnly, Prepare: func(b *engine.Block[V], notes *engine.Notes[V]) error {
		for i, end := range b.Offsets[1:] {
			if end-b.Offsets[i] == 1 {
				notes.Marks.Set(uint64(i))
			}
		}
		p.due.Merge(b.First, notes.Marks)
		return nil
	}})
}

// sweep takes the cheaper kind of pass for the number of vertices that are due.
func (p *pruner[V]) sweep(due uint64) error {
	if err := p.closed.Union(p.ctx, p.cover); err != nil {
		return err
	}
	if closed, err := p.closed.Count(p.ctx); err != nil || float64(p.n-closed)/float64(p.n)*float64(p.source.Size().Weight()) < dueCost*float64(due) {
		return cmp.Or(err, p.askAll())
	}
	return p.serveDue()
}

// askAll has the workers find two outside neighbours of each open vertex, in the
// cover as they happen to see it. The cover only grows, so in order it is enough
// to see whether those two are still outside, and timing decides nothing.
func (p *pruner[V]) askAll() error {
	if err := p.due.Reset(p.ctx); err != nil {
		return err
	}
	return p.scan(engine.Pass[V]{
		Phase: "pruning", Wanted: p.closed.AnyClear,
		Prepare: func(b *engine.Block[V], notes *engine.Notes[V]) error {
			requests, err := notes.FindWitnesses(b, p.cover, p.closed)
			p.requests.Add(requests)
			return err
		},
		Visit: func(b *engine.Block[V], notes *engine.Notes[V]) error {
			p.takeLeaves(b, notes)
			return nil
		},
	})
}

func (p *pruner[V]) takeLeaves(b *engine.Block[V], notes *engine.Notes[V]) {
	cover := p.cover
	for w := notes.Witnesses; len(w) >= 3; w = w[3:] {
		u, first, second := uint64(w[0]), uint64(w[1]), uint64(w[2])
		if cover.Bit(first)|cover.Bit(second) != 0 {
			if first, second = engine.TwoClear(cover, b.List(u), u); first == second {
				notes.Marks.Set(u - b.First)
			}
		}
		if first == second && first != u && !cover.Has(u) {
			p.take(V(first))
		}
	}
	p.closed.Merge(b.First, notes.Marks)
}

func (p *pruner[V]) take(v V) {
	p.cover.Set(uint64(v))
	p.due.Set(uint64(v))
	p.pruned++
}

func (p *pruner[V]) serveDue() error {
	return p.scan(engine.Pass[V]{Phase: "pruning", Wanted: p.due.AnySet, Visit: func(b *engine.Block[V], _ *engine.Notes[V]) error {
		cover, due := p.cover, p.due
		for u := range due.Ones(b.First, b.End()) {
			due.Clear(u)
			if list := b.List(u); cover.Has(u) {
				p.read += len(list)
				for _, v := range list {
					due[v>>6] |= ^cover[v>>6] & (1 << (v & 63))
				}
			} else {
				p.takeLeaf(list)
			}
		}
		return nil
	}})
}

// takeLeaf puts the only outside vertex of list in the cover, if it has just one.
func (p *pruner[V]) takeLeaf(list []V) (v V, taken bool) {
	first := firstClear(p.cover, list)
	if first == len(list) {
		p.read += first
		return 0, false
	}
	rest := list[first+1:]
	second := firstClear(p.cover, rest)
	if p.read += first + 1 + min(second+1, len(rest)); second < len(rest) {
		return 0, false
	}
	p.take(list[first])
	return list[first], true
}

// follow serves the vertices that are due, and those that become so, by look-ups.
// It stops early if many become due, or if lists is worth unpacking.
func (p *pruner[V]) follow(lists engine.Source[V], few uint64) error {
	if len(p.waiting) == 0 {
		err := work.Each(p.ctx, int(p.n), func(from, to int) {
			for u := range p.due.Ones(uint64(from), uint64(to)) {
				p.wait(V(u))
			}
		})
		if err != nil {
			return err
		}
	}
	slow := lists.Size().SlowLookUps
	return engine.LookUp(p.ctx, lists, func(listOf func(uint64) ([]V, error)) error {
		for p.overflowed = false; len(p.waiting) > 0 && (!slow || p.lookUps <= slowLookUps*few); p.lookUps++ {
			u := uint64(p.waiting[0])
			if p.waiting = p.waiting[1:]; !p.due.Has(u) {
				continue
			}
			list, err := listOf(u)
			if err != nil {
				return err
			}
			if p.serve(u, list); p.overflowed {
				p.waiting = p.waiting[:0]
			}
		}
		return nil
	})
}

func (p *pruner[V]) serve(u uint64, list []V) {
	if p.due.Clear(u); !p.cover.Has(u) {
		if v, taken := p.takeLeaf(list); taken {
			p.wait(v)
		}
		return
	}
	p.read += len(list)
	for _, v := range list {
		if !p.cover.Has(uint64(v)) && !p.due.Has(uint64(v)) {
			p.due.Set(uint64(v))
			p.wait(v)
		}
	}
}

func (p *pruner[V]) wait(v V) {
	if len(p.waiting) >= len(p.room)/2 {
		p.overflowed = true
		return
	}
	if len(p.waiting) == cap(p.waiting) {
		p.waiting = append(p.room[:0], p.waiting...)
	}
	p.waiting = append(p.waiting, v)
}

// unpack copies the graph to scratch files in which a single list is cheap to find.
func unpack[V engine.Vertex](r *run[V], owner *work.Arena) (engine.Source[V], error) {
	return pair.Scratch(owner, r.n, r.source.Size().Sorted, func(w *pair.Writer[V]) error {
		_, err := w.Copy(r.ctx, r.source)
		return err
	})
}
