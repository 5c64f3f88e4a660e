package keysort

import (
	"bufio"
	"bytes"
	"container/heap"
	"context"
	"slices"

	"github.com/bigcover/bigcover/internal/work"
)

const (
	// fanIn runs are merged at a time, each through a buffer that holds any record.
	fanIn      = 32
	bufferSize = 72 << 10
)

// runFile is a scratch file of sorted runs.
type runFile struct {
	file   *work.File
	writer *bufio.Writer
	runs   []run
	end    int64
}

type run struct{ at, end int64 }

func newRunFile(job *work.Job) (*runFile, error) {
	file, err := job.ScratchFile()
	if err != nil {
		return nil, err
	}
	return &runFile{file: file, writer: bufio.NewWriterSize(file, bufferSize)}, nil
}

func (f *runFile) write(record []byte) { _, _ = f.writer.Write(record) } // endRun reports a failure

func (f *runFile) endRun() error {
	err := f.writer.Flush()
	if end := f.file.Size(); end > f.end {
		f.runs, f.end = append(f.runs, run{f.end, end}), end
	}
	return err
}

// mergeLevel returns a file of fewer runs in place of f, or f itself with an error.
func (f *runFile) mergeLevel(ctx context.Context) (*runFile, error) {
	next, err := newRunFile(work.From(ctx))
	if err != nil {
		return f, err
	}
	for group := range slices.Chunk(f.runs, fanIn) {
		err := f.merge(ctx, group, func(r *reader) error {
			next.write(r.record)
			return nil
		})
		if err == nil {
			err = next.endRun()
		}
		if err != nil {
			next.file.Close()
			return f, err
		}
	}
	f.file.Close()
	return next, nil
}

func (f *runFile) merge(ctx context.Context, runs []run, visit func(*reader) error) error {
	job := work.From(ctx)
	arena := job.Arena("sorting ids")
	defer arena.Close()
	memory := work.Alloc[byte](arena, len(runs)*bufferSize)
	if err := arena.Err(); err != nil {
		return err
	}
	var done, total uint64
	open := make(readers, len(runs))
	for i, r := range runs {
		open[i], total = &reader{run: r, buffer: memory[i*bufferSize:][:bufferSize]}, total+uint64(r.end-r.at)
		if err := open[i].advance(f.file); err != nil {
			return err
		}
	}
	heap.Init(&open)
	for step := 1; len(open) > 0; step++ {
		least := open[0]
		if err := visit(least); err != nil {
			return err
		}
		done += uint64(len(least.record))
		if err := least.advance(f.file); err != nil {
			return err
		}
		if len(least.record) == 0 {
			heap.Pop(&open)
		} else {
			heap.Fix(&open, 0)
		}
		if step%(1<<16) == 0 {
			job.Report("joining ids", done, total)
			if job.Trim(); ctx.Err() != nil {
				return ctx.Err()
			}
		}
	}
	return nil
}

// reader is a run in a merge. Its record is the least that is left, or empty at the end.
type reader struct {
	run
	buffer, unread     []byte
	record, key, value []byte
}

func (r *reader) advance(file *work.File) error {
	var size int
	if r.key, r.value, size = split(r.unread); size == 0 && r.at < r.end {
		kept := copy(r.buffer, r.unread)
		fresh := r.buffer[kept:min(int64(len(r.buffer)), int64(kept)+r.end-r.at)]
		if err := file.ReadFull(fresh, r.at); err != nil {
			return err
		}
		r.at, r.unread = r.at+int64(len(fresh)), r.buffer[:kept+len(fresh)]
		r.key, r.value, size = split(r.unread)
	}
	r.record, r.unread = r.unread[:size], r.unread[size:]
	return nil
}

// readers is a heap, in which the earlier of two runs wins a tie.
type readers []*reader

func (h *readers) Len() int      { return len(*h) }
func (h *readers) Swap(i, j int) { (*h)[i], (*h)[j] = (*h)[j], (*h)[i] }
func (h *readers) Push(any)      { panic("a merge takes no more runs") }

func (h *readers) Less(i, j int) bool {
	a, b := (*h)[i], (*h)[j]
	order := bytes.Compare(a.key, b.key)
	return order < 0 || order == 0 && a.end < b.end
}

func (h *readers) Pop() any {
	*h = (*h)[:len(*h)-1]
	return nil
}
