package engine

import (
	"math/bits"

	"github.com/bigcover/bigcover/internal/simd"
)

// Notes is what Prepare tells Visit of a block. Its memory is part of the scan's.
type Notes[V Vertex] struct {
	buffer *Buffer[V]
	// Marks has a bit for each vertex of the block, from Block.First. It starts clear.
	Marks Bits
	// Count is for a sum over the block. It starts at zero.
	Count uint64
	// These are filled by the methods of Notes. The first three share their memory.
	Degrees   []uint64
	Witnesses []V
	Lists     Block[V]
	Bytes     []byte
	Words     []uint64
}

func (n *Notes[V]) reset(b *Block[V]) {
	n.Marks = append(n.Marks[:0], make(Bits, Words(uint64(b.Len())))...)
	n.Count = 0
}

// GrowBytes gives Bytes the length, with arbitrary content.
func (n *Notes[V]) GrowBytes(length int) (err error) {
	n.Bytes, err = grow(n.buffer, &n.buffer.bytes, uint64(length), n.buffer.size+Slack)
	return err
}

// GrowWords does the same for Words, which has room for two bits a neighbour,
// and lasts until lists are next looked at.
func (n *Notes[V]) GrowWords(length uint64) (err error) {
	n.Words, err = n.buffer.growWords(length)
	return err
}

func (b *Buffer[V]) growWords(length uint64) ([]uint64, error) {
	return grow(b, &b.masks, length, b.size/32+4)
}

// KeepEdges sets Lists to b without the edges of the removed vertices, which may be nil.
func (n *Notes[V]) KeepEdges(b *Block[V], removed Bits) (err error) {
	n.Lists, err = n.buffer.keep(b, removed, false)
	return err
}

// KeepLater sets Lists to each vertex's larger neighbours, and to none for the
// skipped vertices, which may be nil.
func (n *Notes[V]) KeepLater(b *Block[V], skip Bits) (err error) {
	n.Lists, err = n.buffer.keep(b, skip, true)
	return err
}

func (b *Buffer[V]) keep(from *Block[V], removed Bits, later bool) (Block[V], error) {
	offsets, out, err := b.Grow(Span{First: from.First, End: from.End(), Arcs: uint64(len(from.Neighbours))})
	if err != nil {
		return Block[V]{}, err
	}
	unwanted := removed
	if later {
		unwanted = nil
	}
	mask, err := b.mask(from, unwanted)
	if err != nil {
		return Block[V]{}, err
	}
	base := from.Offsets[0]
	if removed != nil {
		for u := range removed.Ones(from.First, from.End()) {
			mask.remove(from.Offsets[u-from.First]-base, from.Offsets[u-from.First+1]-base)
		}
	}
	if later {
		simd.Owners(out, from.First, from.Offsets)
		simd.KeepAbove(mask, from.Neighbours, out)
	}
	mask.accumulate()
	for i, offset := range from.Offsets {
		offsets[i] = mask.Of(offset - base)
	}
	return Block[V]{from.First, offsets, out[:simd.Compress(out, mask, from.Neighbours)]}, nil
}

// mask marks the neighbours of a block whose bit in set is clear, or all if it is nil.
func (b *Buffer[V]) mask(from *Block[V], set Bits) (Ranks, error) {
	mask, err := b.growWords(uint64(len(from.Neighbours)/64*2 + 2))
	if err == nil && set != nil {
		simd.MarkClear(mask, set, from.Neighbours)
		return mask, nil
	}
	for i := range mask {
		mask[i] = 1<<64 - 1
	}
	return mask, err
}

// remove clears the members from up to end. The counts are then stale.
func (r Ranks) remove(from, end uint64) {
	for ; from < end; from = (from | 63) + 1 {
		r[from>>6*2] &^= (1<<min(end-from, 64) - 1) << (from & 63)
	}
}

// accumulate renews the counts.
func (r Ranks) accumulate() {
	var count uint64
	for i := 1; i < len(r); i += 2 {
		r[i] = count
		count += uint64(bits.OnesCount64(r[i-1]))
	}
}
