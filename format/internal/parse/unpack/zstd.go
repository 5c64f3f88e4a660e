package unpack

import (
	"bufio"
	"errors"
	"io"

	"github.com/klauspost/compress/zstd"
)

func isZstd(head []byte, name string) bool {
	skippable := len(head) >= 4 && head[0]>>4 == 5 && string(head[1:4]) == "\x2a\x4d\x18"
	return skippable || magic(0, "\x28\xb5\x2f\xfd")(head, name)
}

func openZstd(w *Walker, source *bufio.Reader) (io.ReadCloser, error) {
	window, err := zstdWindow(source)
	if err != nil {
		return nil, err
	}
	if err := checkWindow("zstd", window); err != nil {
		return nil, err
	}
	// Later frames may ask for more than the first.
	free := w.Arena.Job().Free() + w.reserved - w.inUse
	allowed := max(int64(window), min(free/16, 128<<20), zstd.MinWindowSize)
	held := allowed + 2<<20
	tight := allowed > free/8
	if !tight {
		held += allowed // spares the decoder from sliding its window for every block
	}
	if err := w.hold(held); err != nil {
		return nil, err
	}
	decoder, err := zstd.NewReader(source, zstd.WithDecoderConcurrency(1),
		zstd.WithDecoderLowmem(tight), zstd.WithDecoderMaxWindow(uint64(allowed)))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

// zstdWindow drops skippable frames and returns the window of the first real one.
func zstdWindow(source *bufio.Reader) (uint64, error) {
	for {
		head, err := source.Peek(zstd.HeaderMaxSize)
		if err != nil && !errors.Is(err, io.EOF) {
			return 0, err
		} else if len(head) == 0 {
			return 0, nil
		}
		var header zstd.Header
		switch err := header.Decode(head); {
		case err != nil:
			return 0, err
		case header.SingleSegment:
			return header.FrameContentSize, nil
		case !header.Skippable:
			return header.WindowSize, nil
		}
		if _, err := source.Discard(header.HeaderSize + int(header.SkippableSize)); err != nil {
			return 0, err
		}
	}
}
