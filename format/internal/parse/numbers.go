package parse

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
)

const (
	eachByte = 0x0101010101010101
	highBits = 0x80 * eachByte
)

func load(data []byte, at int) uint64 { return binary.LittleEndian.Uint64(data[at : at+8]) }

// equalBytes and bytesBelow flag bytes of word by their high bit. Only the
// first flag is sure: a borrow may set those after it.
func equalBytes(word uint64, c byte) uint64 { return bytesBelow(word^uint64(c)*eachByte, 1) }
func bytesBelow(word uint64, c byte) uint64 { return (word - uint64(c)*eachByte) &^ word & highBits }

// firstFlag returns the index of the first flagged byte, or 8.
func firstFlag(flags uint64) int { return bits.TrailingZeros64(flags) >> 3 }

// leadingDigits returns how many of the eight bytes of word are digits before
// the first that is not. A carry can only spoil the bytes after that one.
func leadingDigits(word uint64) int {
	values := word ^ '0'*eachByte
	return firstFlag((values + 0x76*eachByte | values) & highBits)
}

// digitsValue returns the number that the first 1 to 8 bytes of word spell. Each
// multiplication joins neighbours: digits to pairs, to fours, to eight.
func digitsValue(word uint64, digits int) uint64 {
	word = word << (uint(-8*digits) & 63) & (0x0f * eachByte)
	word = word * (10<<8 + 1) >> 8 & 0x00ff00ff00ff00ff
	word = word * (100<<16 + 1) >> 16 & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

var powersOfTen = [9]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}

// scanNumber reads the digits at data[at:], which is padded. It returns 0
// digits if there are none, or if they do not fit 64 bits.
func scanNumber(data []byte, at int) (value uint64, digits int) {
	for digits < 24 {
		word := load(data, at+digits)
		n := leadingDigits(word)
		if n == 0 {
			return value, digits
		}
		over, scaled := bits.Mul64(value, powersOfTen[n])
		sum, carry := bits.Add64(scaled, digitsValue(word, n), 0)
		if over|carry != 0 {
			break
		}
		if value, digits = sum, digits+n; n < 8 {
			return value, digits
		}
	}
	return 0, 0
}

func isDigits(text []byte) bool {
	for _, c := range text {
		if c-'0' > 9 {
			return false
		}
	}
	return len(text) > 0
}

// parseNumber reads a whole text of digits.
func parseNumber(text []byte) (value uint64, ok bool) {
	for i, c := range text {
		digit := uint64(c - '0')
		if digit > 9 || i >= 19 && value > (math.MaxUint64-digit)/10 {
			return 0, false
		}
		value = value*10 + digit
	}
	return value, len(text) > 0
}

// parsePlain is parseNumber for ids that must be written back as they were spelt.
func parsePlain(text []byte) (value uint64, ok bool) {
	value, ok = parseNumber(text)
	return value, ok && (text[0] != '0' || len(text) == 1)
}

func isPlain(text []byte) bool {
	_, ok := parsePlain(text)
	return ok
}

// parseCounts reads a header line of least to most numbers.
func parseCounts(line []byte, least, most int) (counts []uint64, ok bool) {
	for word, rest := nextWord(line); len(word) > 0; word, rest = nextWord(rest) {
		count, ok := parseNumber(word)
		if !ok || len(counts) == most {
			return nil, false
		}
		counts = append(counts, count)
	}
	return counts, len(counts) >= least
}

// idRange turns the integers of one column into what the sink takes.
type idRange struct {
	// An id runs from base to base+span, and becomes id-base+offset.
	base, span, offset uint64
	// empty ranges hold no id at all.
	empty bool
	// declared ranges come from a header, which also lets ids have leading zeros.
	declared bool
}

// declaredRange holds the ids 1 to count.
func declaredRange(count uint64) idRange {
	return idRange{base: 1, span: count - 1, empty: count == 0, declared: true}
}

// tableRange holds every id that a table of the given kind may have.
func tableRange(kind Kind) idRange {
	if kind == Numbered {
		return idRange{span: MaxVertices - 1}
	}
	return idRange{span: math.MaxUint64}
}

func (r *idRange) parse(text []byte) (uint64, error) {
	id, ok := parseNumber(text)
	switch {
	case len(text) == 0:
		return 0, errEmptyID
	case r.declared && !ok:
		return 0, fmt.Errorf("%s is not a vertex number", show(text))
	case !ok, !r.declared && text[0] == '0' && len(text) > 1:
		return 0, fmt.Errorf("the id %s is not a plain integer from 0 to 2^64-1; if the ids are names, give --ids names", show(text))
	}
	return r.convert(id)
}

func (r *idRange) convert(id uint64) (uint64, error) {
	switch {
	case id-r.base <= r.span && !r.empty:
		return id - r.base + r.offset, nil
	case r.declared:
		return 0, fmt.Errorf("vertex %d is not within 1 to %d, as the header declares", id, r.span+1)
	}
	return 0, fmt.Errorf("the id %d is past the limit of %d", id, r.span)
}
