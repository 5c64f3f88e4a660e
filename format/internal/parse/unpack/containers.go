package unpack

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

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

func isBzip2(head []byte, name string) bool {
	return magic(0, "BZh")(head, name) && magic(4, "1AY&SY", "\x17\x72\x45\x38\x50\x90")(head, name)
}

func openBzip2(w *Walker, source *bufio.Reader) (io.ReadCloser, error) {
	return io.NopCloser(bzip2.NewReader(source)), w.hold(4 << 20)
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
