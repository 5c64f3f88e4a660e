package format

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"

	"github.com/bigcover/bigcover/internal/publish"
	"github.com/bigcover/bigcover/internal/work"
)

// output is a single file on its way out, compressed if its name asks for it.
type output struct {
	job  *work.Job
	path string
	// file is nil for standard output, pipes and devices, which are written as they are.
	file       *publish.Output
	direct     io.Writer
	appender   *work.Appender
	compressor io.WriteCloser
	arena      *work.Arena
	to         io.Writer
}

// createOutput fails at once if path cannot be written, or is one of g's inputs.
func createOutput(ctx context.Context, path string, g *Graph, stdout io.Writer) (*output, error) {
	job := work.From(ctx)
	o := &output{job: job, path: path, arena: job.Arena("writing " + path)}
	if path == "-" {
		if o.direct = stdout; stdout == nil {
			o.direct = os.Stdout
		}
		return o, nil
	}
	if err := publish.NotAnInput([]string{path}, g.paths); err != nil {
		return nil, err
	}
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() && !info.IsDir() {
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return nil, fmt.Errorf("%s: cannot write: %w", path, work.Cause(err))
		}
		o.direct = device
		o.arena.Defer(func() { _ = device.Close() })
		return o, nil
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	file, err := publish.Create(job, path)
	if err != nil {
		return nil, err
	}
	o.file = file
	o.arena.Defer(file.Discard)
	return o, nil
}

func isCompressedName(path string) bool {
	return strings.HasSuffix(path, ".gz") || strings.HasSuffix(path, ".zst")
}

// checkSpace refuses to start on size bytes that will not fit.
func (o *output) checkSpace(size uint64) error {
	if o.file == nil || isCompressedName(o.path) {
		return nil
	}
	return work.CheckSpace(filepath.Dir(o.path), size, o.path)
}

// start takes the memory for writing, and the rest of the budget stays the solver's until then.
func (o *output) start() (err error) {
	if o.to = o.direct; o.file != nil {
		o.appender = work.NewAppender(o.arena, o.file.File, true)
		o.to = o.appender
	}
	if isCompressedName(o.path) {
		_ = o.arena.Reserve(3 << 20) // seen below
	}
	if err := o.arena.Err(); err != nil {
		return err
	}
	switch filepath.Ext(o.path) {
	case ".gz":
		o.compressor, err = gzip.NewWriterLevel(o.to, 2)
	case ".zst":
		o.compressor, err = zstd.NewWriter(o.to, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), zstd.WithWindowSize(1<<19))
	default:
		return nil
	}
	o.to = o.compressor
	return err
}

func (o *output) write(p []byte) error {
	_, err := o.to.Write(p)
	return o.explain(err)
}

func (o *output) explain(err error) error {
	if err != nil && o.file == nil {
		return fmt.Errorf("%s: cannot write: %w", o.path, work.Cause(err))
	}
	return err
}

func (o *output) commit(ctx context.Context) error {
	if o.compressor != nil {
		if err := o.compressor.Close(); err != nil {
			return o.explain(err)
		}
	}
	if o.file == nil {
		return nil
	}
	if err := o.appender.Flush(); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	return o.file.Commit()
}

func (o *output) close() { o.arena.Close() }
