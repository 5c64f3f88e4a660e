package unpack

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/ulikunitz/xz"
)

func openXz(w *Walker, source *bufio.Reader) (io.ReadCloser, error) {
	head, _ := source.Peek(64) // a short head is the decoder's to report
	window := xzWindow(head)
	if err := checkWindow("xz", window); err != nil {
		return nil, err
	}
	if err := w.hold(int64(window) + 1<<20); err != nil {
		return nil, err
	}
	packed := &xzSource{source: source}
	plain, err := xz.ReaderConfig{DictCap: 4 << 10}.NewReader(bufio.NewReader(packed))
	return io.NopCloser(xzStream{plain, packed}), err
}

// xzSource remembers the last two bytes before any padding.
type xzSource struct {
	source io.Reader
	last   [2]byte
}

func (s *xzSource) Read(p []byte) (int, error) {
	n, err := s.source.Read(p)
	read := bytes.TrimRight(p[:n], "\x00")
	for _, c := range read[max(len(read)-2, 0):] {
		s.last = [2]byte{s.last[1], c}
	}
	return n, err
}

// xzStream insists on the footer: the library takes a cut between blocks for the end.
type xzStream struct {
	plain  io.Reader
	packed *xzSource
}

func (s xzStream) Read(p []byte) (int, error) {
	n, err := s.plain.Read(p)
	if errors.Is(err, io.EOF) && string(s.packed.last[:]) != "YZ" {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// xzWindow returns the dictionary size of the first block, or 0.
func xzWindow(head []byte) uint64 {
	const streamHeader, lzma2 = 12, 0x21
	if len(head) < streamHeader+2 || head[streamHeader] == 0 {
		return 0
	}
	flags, rest := head[streamHeader+1], head[streamHeader+2:]
	for _, sizePresent := range []byte{0x40, 0x80} {
		if _, n := binary.Uvarint(rest); flags&sizePresent != 0 && n > 0 {
			rest = rest[n:]
		}
	}
	if len(rest) < 3 || rest[0] != lzma2 {
		return 0
	}
	code := uint64(rest[2] & 0x3f)
	return (2 | code&1) << (code/2 + 11)
}
