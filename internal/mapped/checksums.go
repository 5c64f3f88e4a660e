package mapped

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/bigcover/bigcover/internal/simd"
	"github.com/bigcover/bigcover/internal/work"
)

// checksums has the CRC of each work.ChecksumSpan of a file. A span is tested once,
// by the first reader that needs any of it.
type checksums struct {
	want  []uint32
	sound []atomic.Bool
}

// Expect gives the checksums that m was stored with.
func (m *File) Expect(want []uint32) error {
	if size := int64(len(m.Bytes)); int64(len(want)) != (size+work.ChecksumSpan-1)/work.ChecksumSpan {
		return m.Damaged(size, "it does not have as many checksums as its size needs")
	}
	m.sums = &checksums{want: want, sound: make([]atomic.Bool, len(want))}
	return nil
}

// bounds returns the bytes of a span.
func (m *File) bounds(span int64) (from, to int64) {
	return span * work.ChecksumSpan, min((span+1)*work.ChecksumSpan, int64(len(m.Bytes)))
}

// Check tests the spans that a range touches, reading those that are not yet known
// to be sound.
func (m *File) Check(from, to int64) error {
	if m.sums == nil {
		return nil
	}
	for span := from / work.ChecksumSpan; span*work.ChecksumSpan < min(to, int64(len(m.Bytes))); span++ {
		if err := m.complete(span, &partialSum{}); err != nil {
			return err
		}
	}
	return nil
}

// partialSum is what some stretches of a span add to its checksum. A CRC is linear,
// so they add up in any order.
type partialSum struct {
	sum       uint32
	stretches []stretch
}

type stretch struct{ from, to int64 }

// share returns what the bytes at offset, which lie in one span, add to its checksum.
func (m *File) share(bytes []byte, offset int64) uint32 {
	_, end := m.bounds(offset / work.ChecksumSpan)
	return simd.ShiftCRC(simd.CRC(bytes), end-offset-int64(len(bytes)))
}

// complete reads the bytes of a span that known lacks, and tests its checksum.
func (m *File) complete(span int64, known *partialSum) error {
	const readSize = 128 << 10
	if m.sums.sound[span].Load() {
		return nil
	}
	first, end := m.bounds(span)
	slices.SortFunc(known.stretches, func(a, b stretch) int { return cmp.Compare(a.from, b.from) })
	var buffer []byte
	at, sum := first, known.sum
	for _, next := range append(known.stretches, stretch{end, end}) {
		for ; at < next.from; at += int64(len(buffer)) {
			size := int(min(readSize, next.from-at))
			buffer = slices.Grow(buffer[:0], size)[:size]
			if err := m.readUnchecked(buffer, at); err != nil {
				return err
			}
			sum ^= m.share(buffer, at)
		}
		at = max(at, next.to)
	}
	if sum != m.sums.want[span] {
		return m.Damaged(first, "the bytes from here up to %d do not match their checksum", end)
	}
	m.sums.sound[span].Store(true)
	return nil
}

// IsSound reports whether a range is known to match its checksums.
func (m *File) IsSound(from, to int64) bool {
	sound := m.sums != nil
	for span := from / work.ChecksumSpan; sound && span*work.ChecksumSpan < to; span++ {
		sound = m.sums.sound[span].Load()
	}
	return sound
}
