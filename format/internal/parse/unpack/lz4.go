package unpack

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"

	"github.com/pierrec/lz4/v4"
)

const lz4Magic = "\x04\x22\x4d\x18"

func newLZ4(memory *window) codec {
	return codec{open: func(source *bufio.Reader) (io.Reader, error) {
		if skipped, err := dropSkippableFrame(source); skipped || err != nil {
			return bytes.NewReader(nil), err
		}
		head, err := source.Peek(6)
		if err != nil {
			return nil, err
		} else if string(head[:4]) != lz4Magic {
			return nil, errors.New("what follows a frame is not a frame")
		}
		// flagged returns the length of a field that a bit of the descriptor asks for.
		flags := int(head[4])
		flagged := func(bit, length int) int { return flags >> bit & 1 * length }
		f := &frame{source: source, left: 7 + flagged(3, 8) + flagged(0, 4)}
		f.next = func() (int, error) {
			header, err := source.Peek(4)
			if err != nil {
				return 0, err
			}
			if size := binary.LittleEndian.Uint32(header); size != 0 {
				return 4 + int(size&^(1<<31)) + flagged(4, 4), nil
			}
			return f.last(4 + flagged(2, 4))
		}
		block := int64(1) << (8 + 2*(head[5]>>4&7))
		return decoded{lz4.NewReader(f), f}, memory.hold(2*block + 256<<10)
	}}
}
