// Package narrow is an array of numbers in the fewest bytes that hold the largest.
package narrow

import (
	"encoding/binary"

	"github.com/bigcover/bigcover/internal/work"
)

// Array holds numbers of 1, 2, 4 or 8 bytes, lowest byte first. The zero value is none.
type Array struct {
	// bytes has Padding more than the numbers take, so that any is read as a word.
	bytes []byte
	shift uint64
	mask  uint64
}

// Padding is the spare capacity that an array has after its numbers.
const Padding = 8

// Width returns the bytes that numbers up to largest need.
func Width(largest uint64) uint64 { return 1 << shiftFor(largest) }

func shiftFor(largest uint64) (shift uint64) {
	for largest>>(8<<shift) != 0 {
		shift++
	}
	return shift
}

// New returns n zeros as state, with room for numbers up to largest.
func New(arena *work.Arena, n, largest uint64, access work.Access) Array {
	return Of(work.State[byte](arena, n*Width(largest)+Padding, access), largest)
}

// Of returns the array that New made for largest, from its bytes.
func Of(bytes []byte, largest uint64) Array {
	shift := shiftFor(largest)
	return Array{bytes[:cap(bytes)], shift, 1<<(8<<shift) - 1}
}

// At returns number i. It reads the next few too, so no one may be writing those.
func (a *Array) At(i uint64) uint64 {
	return binary.LittleEndian.Uint64(a.bytes[i<<(a.shift&3):]) & a.mask
}

// Set changes number i, and touches no other.
func (a *Array) Set(i, x uint64) {
	switch a.shift {
	case 0:
		a.bytes[i] = uint8(x)
	case 1:
		binary.LittleEndian.PutUint16(a.bytes[2*i:], uint16(x))
	case 2:
		binary.LittleEndian.PutUint32(a.bytes[4*i:], uint32(x))
	default:
		binary.LittleEndian.PutUint64(a.bytes[8*i:], x)
	}
}

// Bytes returns the numbers from first up to end as they are held.
func (a *Array) Bytes(first, end uint64) []byte { return a.bytes[first<<a.shift : end<<a.shift] }
