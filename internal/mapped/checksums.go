package mapped

import (
	"hash/crc32"
	"maps"
	"slices"
	"sync"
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
		if m.sums.sound[span].Load() {
			continue
		}
		first, end := m.bounds(span)
		var sum uint32
		for buffer := make([]byte, min(128<<10, end-first)); first < end; first += int64(len(buffer)) {
			buffer = buffer[:min(int64(len(buffer)), end-first)]
			if err := m.readUnchecked(buffer, first); err != nil {
				return err
			}
			sum = crc32.Update(sum, work.Castagnoli, buffer)
		}
		if err := m.judge(span, sum); err != nil {
			return err
		}
	}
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

func (m *File) judge(span int64, sum uint32) error {
	if sum != m.sums.want[span] {
		from, to := m.bounds(span)
		return m.Damaged(from, "the bytes from here up to %d do not match their checksum", to)
	}
	m.sums.sound[span].Store(true)
	return nil
}

// Checker tests the checksums of a file on the bytes that a scan reads anyway, on
// whichever worker has them in its cache. A CRC is linear, so the parts of a span
// add up in any order.
type Checker struct {
	file *File

	mu    sync.Mutex
	begun map[int64]*partialSum
}

type partialSum struct {
	sum   uint32
	bytes int64
}

// Checker starts a scan of m.
func (m *File) Checker() *Checker { return &Checker{file: m, begun: map[int64]*partialSum{}} }

// Add takes bytes that were read at offset. No byte may be added twice.
func (c *Checker) Add(bytes []byte, offset int64) error {
	for c.file.sums != nil && len(bytes) > 0 {
		span := offset / work.ChecksumSpan
		from, to := c.file.bounds(span)
		part := bytes[:min(int64(len(bytes)), to-offset)]
		bytes, offset = bytes[len(part):], offset+int64(len(part))
		if c.file.sums.sound[span].Load() {
			continue
		}
		total := c.add(span, simd.ShiftCRC(simd.CRC(part), to-offset), len(part))
		if total.bytes == to-from {
			if err := c.file.judge(span, total.sum); err != nil {
				return err
			}
		}
	}
	return nil
}

// Touch says that the byte at offset was read, though perhaps it is never added.
func (c *Checker) Touch(offset int64) {
	if c.file.sums != nil {
		c.add(offset/work.ChecksumSpan, 0, 0)
	}
}

func (c *Checker) add(span int64, sum uint32, bytes int) partialSum {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.begun[span] == nil {
		c.begun[span] = &partialSum{}
	}
	total := c.begun[span]
	total.sum, total.bytes = total.sum^sum, total.bytes+int64(bytes)
	return *total
}

// Finish tests the spans of which only a part was added, by reading them whole.
func (c *Checker) Finish() error {
	for _, span := range slices.Sorted(maps.Keys(c.begun)) {
		if err := c.file.Check(c.file.bounds(span)); err != nil {
			return err
		}
	}
	return nil
}
