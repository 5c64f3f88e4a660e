package algos

import (
	"encoding/binary"
	"math/bits"

	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/simd"
)

// An edge has two bits: the message out of its smaller end, and above it the
// message in. They are handled a word at a time.
const (
	outBits = 0x5555555555555555
	// edgesPerWord leaves room for a word that starts inside a byte.
	edgesPerWord = 28
)

// messages is the bits of every edge of the core, in the order of a scan.
type messages struct {
	bytes []byte
	// next is the first edge of the block that the scan is at.
	next uint64
}

// load returns the bits of count edges.
func (m *messages) load(edge uint64, count int) uint64 {
	return binary.LittleEndian.Uint64(m.bytes[edge/4:]) >> (edge % 4 * 2) & (1<<(2*count&63) - 1)
}

func (m *messages) flip(edge, changes uint64) {
	at := m.bytes[edge/4:]
	binary.LittleEndian.PutUint64(at, binary.LittleEndian.Uint64(at)^changes<<(edge%4*2))
}

// record stores the first messages of a block, from a byte for each edge.
func (w *warnings[V]) record(later *engine.Block[V], drawn []byte) {
	for from := 0; from < len(later.Neighbours); from += edgesPerWord {
		list := later.Neighbours[from:min(from+edgesPerWord, len(later.Neighbours))]
		var word uint64
		for i, pair := range drawn[from:][:len(list)] {
			word |= uint64(pair) << (2 * i & 63)
		}
		w.messages.flip(w.messages.next+uint64(from), word)
		w.send(list, word&outBits, word)
	}
	w.settle()
	for u := later.First; u < later.End(); u++ {
		from, to := later.Offsets[u-later.First], later.Offsets[u-later.First+1]
		received := 0
		for ; from < to; from += edgesPerWord {
			received += bits.OnesCount64(w.messages.load(w.messages.next+from, int(min(to-from, edgesPerWord))) &^ outBits)
		}
		if received > 0 {
			w.add(u, received)
		}
	}
	w.messages.next += uint64(len(later.Neighbours))
}

// send counts the changed messages out, which now stand as in word.
func (w *warnings[V]) send(list []V, changes, word uint64) {
	for ; changes != 0; changes &= changes - 1 {
		at := bits.TrailingZeros64(changes)
		w.queue(list[at/2], int8(word>>at&1)*2-1)
	}
}

// round updates every message once. A vertex first hears from its later
// neighbours and then answers them, so that neither step depends on the order
// within its list, and both work on whole words.
func (w *warnings[V]) round() error {
	w.messages.next = 0
	return w.scan(engine.Pass[V]{
		Phase: "warning propagation", Wanted: w.cover.AnyClear, Prepare: w.laterNeighbours,
		Visit: func(_ *engine.Block[V], notes *engine.Notes[V]) error {
			w.update(&notes.Lists)
			return nil
		},
	})
}

func (w *warnings[V]) update(later *engine.Block[V]) {
	const ahead = 64
	fetched, first := uint64(0), w.messages.next
	for i, end := range later.Offsets[1:] {
		start := later.Offsets[i]
		if start == end {
			continue
		}
		if fetched < end+ahead {
			from := max(fetched, start)
			fetched = min(from+ahead, uint64(len(later.Neighbours)))
			simd.Prefetch(w.levels, later.Neighbours[from:fetched], 2)
		}
		u, list := later.First+uint64(i), later.Neighbours[start:end]
		w.hear(u, list, first+start)
		w.answer(u, list, first+start)
	}
	w.settle()
	w.messages.next += uint64(len(later.Neighbours))
}

// levelsOf returns the levels of up to edgesPerWord vertices, two bits each.
func (w *warnings[V]) levelsOf(list []V) (word uint64) {
	for levels := w.levels; ; w.settle() {
		word = 0
		for i, v := range list {
			word |= uint64(levels[v/4]>>(v%4*2)&3) << (2 * i & 63)
		}
		if stale := word >> 1 &^ word & outBits; stale == 0 {
			return word
		}
	}
}

// hear updates the messages into u. A neighbour warns u if no one else warns it.
func (w *warnings[V]) hear(u uint64, list []V, edge uint64) {
	change := 0
	for ; len(list) > 0; edge += edgesPerWord {
		count := min(len(list), edgesPerWord)
		theirs, word := w.levelsOf(list[:count]), w.messages.load(edge, count)
		out, in := word&outBits, word>>1&outBits
		fresh := (^theirs | ^(theirs>>1)&out) & outBits & (1<<(2*count&63) - 1)
		w.messages.flip(edge, (fresh^in)<<1)
		change += bits.OnesCount64(fresh) - bits.OnesCount64(in)
		list = list[count:]
	}
	if w.level(u) == levelStale {
		w.settle()
	}
	w.add(u, change)
}

// answer updates the messages out of u, by the same rule.
func (w *warnings[V]) answer(u uint64, list []V, edge uint64) {
	level := w.level(u)
	unwarned, warnedOnce := level&1-1, level>>1-1 // all ones, or none
	for ; len(list) > 0; edge += edgesPerWord {
		count := min(len(list), edgesPerWord)
		word := w.messages.load(edge, count)
		fresh := (unwarned | warnedOnce&(word>>1)) & outBits & (1<<(2*count&63) - 1)
		if changes := fresh ^ word&outBits; changes != 0 {
			w.messages.flip(edge, changes)
			w.send(list, changes, fresh)
		}
		list = list[count:]
	}
}
