package engine

import (
	"math/bits"

	"github.com/bigcover/bigcover/internal/simd"
	"github.com/bigcover/bigcover/internal/sys"
)

// All is the enough of a count that must be exact.
const All = 1<<63 - 1

// nearWords is the size up to which a set is so near to a core that reading a bit
// too many costs less than finding out that it is not needed.
const nearWords = 2 << 20 / 8

// CountClear sets Degrees to the number of each vertex's neighbours whose bit in
// set is clear, or to their number if set is nil. A count may stop at enough.
// Entries are only meant for the vertices whose bit in skip is clear. It returns
// how many neighbours those have.
func (n *Notes[V]) CountClear(b *Block[V], set, skip Bits, enough uint64) (requests uint64, err error) {
	if n.Degrees, err = grow(n.buffer, &n.buffer.offsets, uint64(b.Len()), n.buffer.mostOffsets()); err != nil {
		return 0, err
	}
	degrees, offsets := n.Degrees, b.Offsets
	for i := range degrees {
		degrees[i] = offsets[i+1] - offsets[i]
	}
	if set == nil {
		return 0, nil
	}
	for i, degree := range degrees {
		requests += degree & (skip.Bit(b.First+uint64(i)) - 1)
	}
	arcs := uint64(len(b.Neighbours))
	if requests < arcs/4 || len(set) > nearWords && (enough < All || requests < arcs/4*3) {
		return requests, n.countInSteps(b, set, skip, enough)
	}
	return requests, n.countFlat(b, set)
}

// countFlat reads the bit of every neighbour in one loop.
func (n *Notes[V]) countFlat(b *Block[V], set Bits) error {
	mask, err := n.buffer.mask(b, set)
	if err != nil {
		return err
	}
	mask.accumulate()
	degrees, base, before := n.Degrees, b.Offsets[0], uint64(0)
	for i, end := range b.Offsets[1:] {
		upTo := mask.Of(end - base)
		degrees[i], before = upTo-before, upTo
	}
	return nil
}

// countInSteps reads as few bits as it can, but still in flat loops: in each step
// it lines up the next few neighbours of every vertex whose count is open.
func (n *Notes[V]) countInSteps(b *Block[V], set, skip Bits, enough uint64) error {
	const widest, longest = 8, 32
	open, err := n.listClear(b, skip)
	if err != nil {
		return err
	}
	lined, err := grow(n.buffer, &n.buffer.neighbours, min(uint64(len(b.Neighbours)), widest*uint64(len(open)))+Slack, n.buffer.size+Slack)
	if err != nil {
		return err
	}
	mask, err := n.buffer.growWords(uint64(len(lined)/64*2 + 2))
	if err != nil {
		return err
	}
	counts, offsets := n.Degrees, b.Offsets
	clear(counts)
	done, step := uint64(0), min(enough, widest-1)+1
	for ; len(open) > 0 && done < longest; done, step = done+step, min(2*step, widest) {
		length := uint64(0)
		for _, i := range open {
			next := b.Neighbours[offsets[i]-offsets[0]+done:]
			if len(next) >= widest {
				*(*[widest]V)(lined[length:]) = [widest]V(next)
			} else {
				copy(lined[length:], next)
			}
			length += min(offsets[i+1]-offsets[i]-done, step)
		}
		simd.MarkClear(mask, set, lined[:length])
		at, kept := uint64(0), uint64(0)
		for _, i := range open {
			left := offsets[i+1] - offsets[i] - done
			taken := min(left, step)
			counts[i] += uint64(bits.OnesCount64(Ranks(mask).bitsAt(at) & (1<<(taken&63) - 1)))
			open[kept], at = i, at+taken
			kept += (counts[i] - enough) & (step - left) >> 63
		}
		open = open[:kept]
	}
	for _, i := range open {
		for rest := b.List(b.First + uint64(i))[done:]; len(rest) > 0 && counts[i] < enough; rest = rest[min(len(rest), longest):] {
			counts[i] += CountClear(set, rest[:min(len(rest), longest)])
		}
	}
	return nil
}

// listClear returns the place in b of each vertex whose bit in skip is clear, in
// the memory of Bytes. Another goroutine may be changing the bits of other blocks.
func (n *Notes[V]) listClear(b *Block[V], skip Bits) ([]uint32, error) {
	if err := n.GrowBytes(4 * b.Len()); err != nil {
		return nil, err
	}
	to, first, end := sys.Cast[uint32](n.Bytes)[:0], b.First, b.End()
	for at := first &^ 63; at < end; at += 64 {
		word := ^skip.Peek(at>>6) & (1<<min(end-at, 64) - 1) &^ (1<<(max(first, at)-at) - 1)
		for ; word != 0; word &= word - 1 {
			to = append(to, uint32(at+uint64(bits.TrailingZeros64(word))-first))
		}
	}
	return to, nil
}

// CountClear returns how many vertices of list have a clear bit.
func CountClear[V Vertex](set Bits, list []V) uint64 {
	count := uint64(len(list))
	for _, v := range list {
		count -= set.Bit(uint64(v))
	}
	return count
}
