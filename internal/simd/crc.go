package simd

import (
	"hash/crc32"
	"math/bits"
)

// foldBytes is how many bytes the assembly takes in a step.
const foldBytes = 256

// foldFactors carry the two halves of 16 bytes forward by a step.
var foldFactors = [2]uint64{uint64(ShiftCRC(1<<31, foldBytes+4)) << 1, uint64(ShiftCRC(1<<31, foldBytes-4)) << 1}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// CRC returns the CRC-32C of data. Carry-less products fold a long run into a short
// one with the same CRC, 1.7 to 3 times as fast as the CRC instruction takes it.
func CRC(data []byte) uint32 {
	head := len(data) &^ (foldBytes - 1)
	if !useFolding || head < 4*foldBytes {
		return crc32.Checksum(data, castagnoli)
	}
	var folded [foldBytes]byte
	fold(&folded, data[:head], &foldFactors)
	// Folding has applied the inversion that a CRC starts with.
	return crc32.Update(crc32.Update(1<<32-1, castagnoli, folded[:]), castagnoli, data[head:])
}

// ShiftCRC returns what the CRC of some bytes adds to that of a longer run, in which
// so many bytes follow them: the product with x to the power of their bits.
func ShiftCRC(sum uint32, bytes int64) uint32 {
	for rest := uint64(bytes); rest != 0; rest &= rest - 1 {
		sum = multiply(sum, shifts[bits.TrailingZeros64(rest)])
	}
	return sum
}

// shifts has the factor for each power of two bytes.
var shifts = func() (powers [64]uint32) {
	powers[0] = 1 << (31 - 8)
	for i := 1; i < len(powers); i++ {
		powers[i] = multiply(powers[i-1], powers[i-1])
	}
	return powers
}()

// multiply works modulo the CRC's polynomial, with x^0 as the highest bit.
func multiply(a, b uint32) (product uint32) {
	for ; a != 0; a <<= 1 {
		product ^= b & -(a >> 31)
		b = b>>1 ^ crc32.Castagnoli&-(b&1)
	}
	return product
}
