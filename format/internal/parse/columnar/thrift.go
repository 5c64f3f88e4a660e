package columnar

import (
	"encoding/binary"
	"errors"

	"github.com/parquet-go/parquet-go/encoding/thrift"
)

var errMetadata = errors.New("its metadata is damaged or cut short")

// The types of Thrift's compact protocol.
const (
	thriftStop = iota
	thriftTrue
	thriftFalse
	thriftByte
	thriftInt16
	thriftInt32
	thriftInt64
	thriftDouble
	thriftBinary
	thriftList
	thriftSet
	thriftMap
	thriftStruct
)

// skimmer walks over Thrift data without building it. The library allocates a
// list or a string at its stated size, so each must first be seen to be there.
type skimmer struct {
	rest []byte
	// elements counts the members of lists, each of which the library will build.
	elements int64
	failed   bool
}

// skim returns the length of the structure that data starts with.
func skim(data []byte) (length int, elements int64, err error) {
	s := skimmer{rest: data}
	if s.value(thriftStruct, 0); s.failed {
		return 0, 0, errMetadata
	}
	return len(data) - len(s.rest), s.elements, nil
}

func (s *skimmer) take(n uint64) (first byte) {
	if s.failed = s.failed || n > uint64(len(s.rest)); s.failed || n == 0 {
		return 0
	}
	first, s.rest = s.rest[0], s.rest[n:]
	return first
}

func (s *skimmer) number() uint64 {
	value, n := binary.Uvarint(s.rest)
	s.failed = s.failed || n <= 0
	s.take(uint64(max(n, 0)))
	return value
}

func (s *skimmer) value(kind byte, depth int) {
	const maxDepth = 32
	s.failed = s.failed || depth > maxDepth
	switch kind {
	case thriftTrue, thriftFalse, thriftByte:
		s.take(1)
	case thriftInt16, thriftInt32, thriftInt64:
		s.number()
	case thriftDouble:
		s.take(8)
	case thriftBinary:
		s.take(s.number())
	case thriftList, thriftSet:
		header := s.take(1)
		count := uint64(header >> 4)
		if count == 15 {
			count = s.number()
		}
		for ; count > 0 && !s.failed; count-- {
			s.value(header&15, depth+1)
			s.elements++
		}
	case thriftStruct:
		for header := s.take(1); header != thriftStop; header = s.take(1) {
			if header>>4 == 0 {
				s.number() // the field's id
			}
			if kind := header & 15; kind != thriftTrue && kind != thriftFalse {
				s.value(kind, depth+1)
			}
		}
	default: // Parquet has no maps
		s.failed = true
	}
}

var compact thrift.CompactProtocol
