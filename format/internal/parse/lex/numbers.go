package lex

import (
	"bytes"
	"math"
	"strconv"
)

// IsDigits reports whether text is one or more digits.
func IsDigits(text []byte) bool {
	for _, c := range text {
		if c-'0' > 9 {
			return false
		}
	}
	return len(text) > 0
}

// ParseNumber reads a whole text of digits.
func ParseNumber(text []byte) (value uint64, ok bool) {
	for i, c := range text {
		digit := uint64(c - '0')
		if digit > 9 || i >= 19 && value > (math.MaxUint64-digit)/10 {
			return 0, false
		}
		value = value*10 + digit
	}
	return value, len(text) > 0
}

// ParsePlain is ParseNumber for ids that must be written back as they were spelt.
func ParsePlain(text []byte) (value uint64, ok bool) {
	value, ok = ParseNumber(text)
	return value, ok && (text[0] != '0' || len(text) == 1)
}

// IsPlain reports whether ParsePlain takes text.
func IsPlain(text []byte) bool {
	_, ok := ParsePlain(text)
	return ok
}

// ParseCounts reads a header line of least to most numbers.
func ParseCounts(line []byte, least, most int) (counts []uint64, ok bool) {
	for word, rest := NextWord(line); len(word) > 0; word, rest = NextWord(rest) {
		count, ok := ParseNumber(word)
		if !ok || len(counts) == most {
			return nil, false
		}
		counts = append(counts, count)
	}
	return counts, len(counts) >= least
}

// ParseValue reads a number that may have a decimal comma. The usual marks of
// a missing value give NaN.
func ParseValue(text []byte, commaIsDecimal bool) (float64, bool) {
	switch string(text) {
	case "", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None", ".", `\N`:
		return math.NaN(), true
	}
	var buffer [64]byte
	if comma := bytes.IndexByte(text, ','); comma >= 0 {
		if len(text) > len(buffer) || !commaIsDecimal && mayBeThousands(text, comma) {
			return 0, false
		}
		text = buffer[:copy(buffer[:], text)]
		text[comma] = '.'
	}
	value, err := strconv.ParseFloat(string(text), 64)
	return value, err == nil
}

// mayBeThousands reports whether the comma is as in 1,234.
func mayBeThousands(text []byte, comma int) bool {
	whole := bytes.TrimLeft(text[:comma], "+-")
	return len(text)-comma == 4 && len(whole) > 0 && len(whole) <= 3 && whole[0] != '0'
}

// IsNumber reports whether ParseValue takes text.
func IsNumber(text []byte) bool {
	_, ok := ParseValue(text, true)
	return ok
}
