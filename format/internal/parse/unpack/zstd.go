package unpack

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"

	"github.com/klauspost/compress/zstd"
)

func isZstd(head []byte, name string) bool {
	return isSkippable(head) || magic(0, "\x28\xb5\x2f\xfd")(head, name)
}

func isSkippable(head []byte) bool {
	return len(head) >= 4 && head[0]>>4 == 5 && string(head[1:4]) == "\x2a\x4d\x18"
}

// dropSkippableFrame passes over the kind of frame in which zstd and lz4 keep notes.
func dropSkippableFrame(source *bufio.Reader) (skipped bool, err error) {
	head, err := source.Peek(8)
	if err != nil || !isSkippable(head) {
		return false, err
	}
	_, err = source.Discard(8 + int(binary.LittleEndian.Uint32(head[4:])))
	return true, err
}

// zstdFrames keeps one decoder for as long as the frames fit its window.
type zstdFrames struct {
	memory  *window
	decoder *zstd.Decoder
	allowed int64
}

func newZstd(memory *window) codec {
	z := &zstdFrames{memory: memory}
	return codec{open: z.open, close: z.close}
}

func (z *zstdFrames) close() {
	if z.decoder != nil {
		z.decoder.Close()
		z.decoder = nil
	}
}

func (z *zstdFrames) open(source *bufio.Reader) (io.Reader, error) {
	if skipped, err := dropSkippableFrame(source); skipped || err != nil {
		return bytes.NewReader(nil), err
	}
	head, _ := source.Peek(zstd.HeaderMaxSize) // a short head is for Decode to report
	var header zstd.Header
	if err := header.Decode(head); err != nil {
		return nil, err
	}
	window := header.WindowSize
	if header.SingleSegment {
		window = header.FrameContentSize
	}
	if err := z.makeRoom(window); err != nil {
		return nil, err
	}
	f := &frame{source: source, left: header.HeaderSize}
	f.next = func() (int, error) {
		block, err := source.Peek(3)
		if err != nil {
			return 0, err
		}
		const repeatedByte = 1
		length := 3 + (int(block[0])>>3 | int(block[1])<<5 | int(block[2])<<13)
		if block[0]>>1&3 == repeatedByte {
			length = 4
		}
		switch {
		case block[0]&1 == 0:
			return length, nil
		case header.HasCheckSum:
			return f.last(length + 4)
		}
		return f.last(length)
	}
	return decoded{z.decoder, f}, z.decoder.Reset(f)
}

func (z *zstdFrames) makeRoom(window uint64) (err error) {
	if err := checkWindow("zstd", window); err != nil {
		return err
	}
	if z.decoder != nil && int64(window) <= z.allowed {
		return nil
	}
	z.close()
	dropGarbage(z.allowed)
	// Later frames may ask for more than the first, when less is free.
	free := z.memory.free()
	z.allowed = max(int64(window), min(free/16, 128<<20), zstd.MinWindowSize)
	held := z.allowed + 2<<20
	tight := z.allowed > free/8
	if !tight {
		held += z.allowed // spares the decoder from sliding its window for every block
	}
	if err := z.memory.hold(held); err != nil {
		return err
	}
	z.decoder, err = zstd.NewReader(nil, zstd.WithDecoderConcurrency(1),
		zstd.WithDecoderLowmem(tight), zstd.WithDecoderMaxWindow(uint64(z.allowed)))
	return err
}
