package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"github.com/bigcover/bigcover/internal/work"
)

// maxWindow is the most history that a compressed file may ask for.
const maxWindow = 2 << 30

// A container either decompresses to one stream or has members.
type container struct {
	name       string
	matches    func(head []byte, name string) bool
	decompress func(*Walker, *bufio.Reader) (io.ReadCloser, error)
	members    func(context.Context, *Walker, *Part) error
}

func containers() []container {
	return []container{
		{name: "gzip", matches: isGzip, decompress: openGzip},
		{name: "zstd", matches: isZstd, decompress: openZstd},
		{name: "bzip2", matches: isBzip2, decompress: openBzip2},
		{name: "xz", matches: magic(0, "\xfd7zXZ\x00"), decompress: openXz},
		{name: "zip", matches: magic(0, "PK\x03\x04", "PK\x05\x06"), members: walkZip},
		{name: "tar", matches: magic(257, "ustar\x00", "ustar  \x00"), members: walkTar},
	}
}

func magic(offset int, marks ...string) func([]byte, string) bool {
	return func(head []byte, _ string) bool {
		for _, mark := range marks {
			if len(head) >= offset && bytes.HasPrefix(head[offset:], []byte(mark)) {
				return true
			}
		}
		return false
	}
}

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
		_, err = io.CopyN(io.Discard, trial, 64)
	}
	return err == nil || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) && len(head) > 16
}

func openGzip(w *Walker, source *bufio.Reader) (io.ReadCloser, error) {
	if err := w.hold(128 << 10); err != nil {
		return nil, err
	}
	return gzip.NewReader(source)
}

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

func isBzip2(head []byte, name string) bool {
	return magic(0, "BZh")(head, name) && magic(4, "1AY&SY", "\x17\x72\x45\x38\x50\x90")(head, name)
}

func openBzip2(w *Walker, source *bufio.Reader) (io.ReadCloser, error) {
	return io.NopCloser(bzip2.NewReader(source)), w.hold(4 << 20)
}

func openXz(w *Walker, source *bufio.Reader) (io.ReadCloser, error) {
	head, _ := source.Peek(64) // a short head is the decoder's to report
	window := xzWindow(head)
	if err := checkWindow("xz", window); err != nil {
		return nil, err
	}
	if err := w.hold(int64(window) + 1<<20); err != nil {
		return nil, err
	}
	plain, err := xz.ReaderConfig{DictCap: 4 << 10}.NewReader(source)
	return io.NopCloser(plain), err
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

func checkWindow(kind string, window uint64) error {
	if window > maxWindow {
		return explained{fmt.Errorf("the %s window of %s is past the limit of %s",
			kind, humanize.IBytes(window), humanize.IBytes(maxWindow))}
	}
	return nil
}

// layer words the errors of a decompressor, so that no reader above it can
// take a cut stream for the end of the file.
type layer struct {
	name   string
	source io.Reader
}

func (l layer) Read(p []byte) (int, error) {
	n, err := l.source.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = explain(l.name, err)
	}
	return n, err
}

// explained marks an error that the containers around it pass on as it is.
type explained struct{ error }

func (e explained) Unwrap() error { return e.error }

func explain(kind string, err error) error {
	var done explained
	var budget *work.BudgetError
	switch {
	case errors.As(err, &done), errors.As(err, &budget), errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return err
	case errors.Is(err, io.ErrUnexpectedEOF), errors.Is(err, io.EOF):
		return explained{fmt.Errorf("the %s data is cut short", kind)}
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return explained{errors.New("a later zstd frame needs a larger window than the first: raise --memory, or decompress the file into a pipe")}
	}
	return explained{fmt.Errorf("the %s data is damaged or of an unknown kind: %w", kind, err)}
}
