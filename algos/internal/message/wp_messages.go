package message

import "encoding/binary"

// messages has two bits for each edge: the message out of its smaller end, and
// the message in. A word of each kind in turn holds those of 64 edges, and a
// word of each to spare follows.
type messages []uint64

// The kinds of message, as places in a pair of words.
const (
	outward = iota
	inward
)

func messageWords(edges uint64) uint64 { return 2*(edges/64) + 4 }

func lowBits(count uint64) uint64 { return 1<<count - 1 }

// load returns the messages of 64 edges from any edge on.
func (m messages) load(kind, edge uint64) uint64 {
	i := edge/64*2 + kind
	return m[i]>>(edge%64) | m[i+2]<<1<<(^edge%64)
}

// flip changes the messages of 64 edges from any edge on.
func (m messages) flip(kind, edge, changes uint64) {
	i := edge/64*2 + kind
	m[i] ^= changes << (edge % 64)
	m[i+2] ^= changes >> 1 >> (^edge % 64)
}

// store replaces the messages of count edges, from first on, by those of from.
func (m messages) store(first, count uint64, from messages) {
	for edge := uint64(0); edge < count; edge += 64 {
		for kind := range uint64(2) {
			m.flip(kind, first+edge, (m.load(kind, first+edge)^from[edge/32+kind])&lowBits(count-edge))
		}
	}
}

// pack sets m from a byte for each edge, in which bit k is its message of kind k.
func (m messages) pack(pairs []byte) {
	const lowOfEach, gather = 0x0101010101010101, 0x0102040810204080
	clear(m)
	whole := len(pairs) &^ 7
	for edge := 0; edge < whole; edge += 8 {
		eight := binary.LittleEndian.Uint64(pairs[edge:])
		m[edge/64*2+outward] |= (eight >> outward & lowOfEach) * gather >> 56 << (edge % 64)
		m[edge/64*2+inward] |= (eight >> inward & lowOfEach) * gather >> 56 << (edge % 64)
	}
	for edge := whole; edge < len(pairs); edge++ {
		m.flip(outward, uint64(edge), uint64(pairs[edge])>>outward&1)
		m.flip(inward, uint64(edge), uint64(pairs[edge])>>inward&1)
	}
}
