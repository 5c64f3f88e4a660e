package engine

import "math/bits"

// FindWitnesses looks, for each vertex whose bit in skip is clear, for two
// neighbours whose bit in set is clear. It marks those that have fewer. Witnesses
// gets three numbers for each that has any: the vertex and the two, or the one
// twice. It returns how many neighbours those vertices have.
//
// Another goroutine may be setting bits of set. The answer then holds for a set
// between the old one and the new.
func (n *Notes[V]) FindWitnesses(b *Block[V], set, skip Bits) (requests uint64, err error) {
	found, err := grow(n.buffer, &n.buffer.neighbours, 3*uint64(b.Len()), n.buffer.size+Slack)
	if err != nil {
		return 0, err
	}
	open, err := n.listClear(b, skip)
	if err != nil {
		return 0, err
	}
	for _, i := range open {
		requests += b.Offsets[i+1] - b.Offsets[i]
	}
	var mask Ranks
	if requests >= uint64(len(b.Neighbours))/6 && len(b.Neighbours) > 0 {
		if mask, err = n.buffer.mask(b, set); err != nil {
			return 0, err
		}
	}
	kept, base, last := 0, b.Offsets[0], uint64(len(b.Neighbours))-1
	for _, i := range open {
		u, from, to := b.First+uint64(i), b.Offsets[i]-base, b.Offsets[i+1]-base
		var first, second uint64
		if mask == nil || to-from > 63 {
			first, second = TwoClear(set, b.Neighbours[from:to], u)
		} else { // with no branch that depends on the list
			word := mask.bitsAt(from) & (1<<((to-from)&63) - 1)
			first = uint64(b.Neighbours[min(from+uint64(bits.TrailingZeros64(word)), last)])
			second = uint64(b.Neighbours[min(from+uint64(bits.Len64(word))-1, last)])
			none := (word - 1) >> 63
			first, second = first^(first^u)&-none, second^(second^u)&-none
			if several := word & (word - 1); first^second|(several-1)>>63 == 0 { // another program's list may have repeats
				first, second = TwoClear(set, b.Neighbours[from:to], u)
			}
		}
		n.Marks[i>>6] |= ((first ^ second) - 1) >> 63 << (i & 63)
		found[kept], found[kept+1], found[kept+2] = V(u), V(first), V(second)
		kept += 3 * int(-(first^u)>>63)
	}
	n.Witnesses = found[:kept]
	return requests, nil
}

// TwoClear returns two vertices of list whose bit in set is clear, or the only
// one twice, or else none twice.
func TwoClear[V Vertex](set Bits, list []V, none uint64) (first, second uint64) {
	for i, v := range list {
		if set.Bit(uint64(v)) == 0 {
			for _, w := range list[i+1:] {
				if set.Bit(uint64(w)) == 0 && w != v {
					return uint64(v), uint64(w)
				}
			}
			return uint64(v), uint64(v)
		}
	}
	return none, none
}

// bitsAt returns the 64 bits of the set from v on. Those past its end are arbitrary.
func (r Ranks) bitsAt(v uint64) uint64 {
	i := v >> 6 * 2
	return r[i]>>(v&63) | r[min(i+2, uint64(len(r)-1))]<<1<<(^v&63)
}
