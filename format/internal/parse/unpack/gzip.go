package unpack

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
)

// isGzip tries the head out, since raw pairs can begin with so short a mark.
func isGzip(head []byte, name string) bool {
	if strings.HasSuffix(name, "gz") {
		return bytes.HasPrefix(head, []byte("\x1f\x8b"))
	}
	if !bytes.HasPrefix(head, []byte("\x1f\x8b\x08")) {
		return false
	}
	trial, err := gzip.NewReader(bytes.NewReader(head))
	if err == nil {
		trial.Multistream(false)
		_, err = io.CopyN(io.Discard, trial, 64)
	}
	return err == nil || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) && len(head) > 16
}

func newGzip(memory *window) codec {
	decoder := new(gzip.Reader)
	member := &tally{source: decoder}
	return codec{
		open: func(source *bufio.Reader) (io.Reader, error) {
			if err := memory.hold(128 << 10); err != nil {
				return nil, err
			}
			err := decoder.Reset(source)
			decoder.Multistream(false)
			member.bytes = 0
			return member, err
		},
		// Every block of bgzip is a whole gzip member, so only the empty one that
		// closes the file tells that none is lost.
		finish: func() error {
			if bytes.HasPrefix(decoder.Extra, []byte("BC\x02\x00")) && member.bytes > 0 {
				return explained{errors.New("the bgzip data is cut short: it lacks the block that ends a file")}
			}
			return io.EOF
		},
	}
}
