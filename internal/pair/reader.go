package pair

import (
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/hash"
	"github.com/bigcover/bigcover/internal/simd"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
)

// reader hands out slices of the mappings. It maps each block just before its
// use and unmaps what is behind, so that only a few are resident.
type reader[V engine.Vertex] struct {
	*Source[V]
	list, deg    *work.Window
	mode         engine.Mode
	checking     bool
	verticesRead atomic.Uint64
	skew         atomic.Uint64
}

// Open starts a scan or a series of look-ups.
func (s *Source[V]) Open(ctx context.Context, mode engine.Mode) (engine.Reader[V], error) {
	job := work.From(ctx)
	if mode == engine.AtRandom {
		return &seeker[V]{Source: s, arena: job.Arena("looking up lists")}, nil
	}
	return &reader[V]{Source: s, list: s.list.Window(job), deg: s.deg.Window(job), checking: !s.checked.Load(), mode: mode}, nil
}

func (r *reader[V]) Cut(first, size uint64) (engine.Span, error) {
	span := engine.CutOffsets(r.offsets, first, size)
	span.Unchecked = r.checking && r.origin == Foreign
	if from, to := r.offsets[span.First], r.offsets[span.End]; from > to || to > uint64(len(r.words)) {
		return span, r.badOffset(r.offsets[span.First:span.End+1], span.First)
	}
	return span, nil
}

func (r *reader[V]) Read(span engine.Span, buffer *engine.Buffer[V]) (engine.Block[V], error) {
	offsets := r.offsets[span.First : span.End+1]
	r.deg.Load(int64(8*span.First), int64(8*span.End+8), buffer.Block)
	if r.checking && (!slices.IsSorted(offsets) || offsets[len(offsets)-1] > uint64(len(r.words))) {
		return engine.Block[V]{}, r.badOffset(offsets, span.First)
	}
	from, to := offsets[0], offsets[len(offsets)-1]
	b := engine.Block[V]{First: span.First, Offsets: offsets, Neighbours: r.words[from:to]}
	if r.mode == engine.DegreesOnly {
		return b, nil
	}
	if err := r.load(&b, r.listByte(from), r.listByte(to), buffer); err != nil {
		return b, err
	}
	if !r.checking {
		return b, nil
	}
	r.verticesRead.Add(span.End - span.First)
	if uint64(simd.Max(b.Neighbours)) >= r.Size().Vertices || span.Unchecked && !r.fingerprint(&b) {
		return b, r.badNeighbour(&b)
	}
	return b, nil
}

func (r *reader[V]) load(b *engine.Block[V], from, to int64, buffer *engine.Buffer[V]) (err error) {
	if !r.list.PrefersCopy(from, to) {
		r.list.Load(from, to, buffer.Block)
		return nil
	}
	if _, b.Neighbours, err = buffer.Grow(engine.Span{Arcs: uint64(len(b.Neighbours))}); err != nil {
		return err
	}
	return r.list.Copy(sys.Cast[byte](b.Neighbours), from)
}

// fingerprint adds b to the test of symmetry, and reports whether it has no loop.
func (r *reader[V]) fingerprint(b *engine.Block[V]) bool {
	var skew uint64
	for u := b.First; u < b.End(); u++ {
		for _, v := range b.List(u) {
			if uint64(v) == u {
				return false
			}
			skew += hash.Skew(u, uint64(v))
		}
	}
	r.skew.Add(skew)
	return true
}

func (r *reader[V]) Release(end uint64) {
	r.list.Release(r.listByte(r.offsets[end]))
	r.deg.Release(int64(8 * end))
}

func (r *reader[V]) Close(outcome error) error {
	r.list.Close()
	r.deg.Close()
	if err := r.explain(outcome); err != nil {
		return err
	}
	if r.checking && r.verticesRead.Load() == r.Size().Vertices {
		if r.skew.Load() != 0 {
			return fmt.Errorf("%s: an edge stands in only one of its two lists; 'bigcover info --check' finds it, and %s", r.Source.list.Name, repairHint)
		}
		r.checked.Store(true)
	}
	return nil
}

func (s *Source[V]) explain(outcome error) error { return s.deg.Explain(s.list.Explain(outcome)) }

// seeker looks single lists up by reads, which make nothing resident; and through
// the mappings once the look-ups are many, if both files fit in the budget.
type seeker[V engine.Vertex] struct {
	*Source[V]
	arena  *work.Arena
	count  int64
	mapped bool
	ends   [2]uint64
}

func (k *seeker[V]) Cut(first, _ uint64) (engine.Span, error) {
	size := int64(len(k.list.Bytes) + len(k.deg.Bytes))
	if k.count++; k.count == size>>12+8 && size+work.ScanMemory < k.arena.Job().Free() {
		k.mapped = k.arena.Reserve(size) == nil
	}
	if k.mapped {
		k.ends = [2]uint64(k.offsets[first:])
	} else if err := k.deg.ReadFull(sys.Cast[byte](k.ends[:]), int64(8*first)); err != nil {
		return engine.Span{}, err
	}
	return engine.Span{First: first, End: first + 1, Arcs: k.ends[1] - k.ends[0]}, k.badOffset(k.ends[:], first)
}

func (k *seeker[V]) Read(span engine.Span, buffer *engine.Buffer[V]) (b engine.Block[V], err error) {
	b = engine.Block[V]{First: span.First, Offsets: k.ends[:], Neighbours: k.words[k.ends[0]:k.ends[1]]}
	if !k.mapped {
		if _, b.Neighbours, err = buffer.Grow(span); err != nil {
			return b, err
		}
		if err := k.list.ReadFull(sys.Cast[byte](b.Neighbours), k.listByte(k.ends[0])); err != nil {
			return b, err
		}
	}
	if !k.checked.Load() {
		err = k.badNeighbour(&b)
	}
	return b, err
}

func (k *seeker[V]) Release(uint64) {}

func (k *seeker[V]) Close(outcome error) error {
	k.list.Drop()
	k.deg.Drop()
	k.arena.Close()
	return k.explain(outcome)
}
