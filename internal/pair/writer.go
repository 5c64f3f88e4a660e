package pair

import (
	"context"

	"github.com/bigcover/bigcover/internal/mapped"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Writer writes a pair from lists that come in vertex order.
type Writer[V stream.Vertex] struct {
	list, deg *work.Appender
	vertices  uint64
	// started counts the vertices whose offset is known; words, those of .list.
	started, words uint64
	offsets        []uint64
	err            error
}

// NewWriter starts a pair of n vertices.
func NewWriter[V stream.Vertex](list, deg *work.Appender, n uint64) *Writer[V] {
	w := &Writer[V]{list: list, deg: deg, vertices: n, offsets: make([]uint64, 0, 1024)}
	w.Neighbours([]V{V(n)})
	return w
}

// Start says that the list of u begins skip words after those written so far.
// Vertices that were passed over get empty lists, and a second call for the
// same u goes on with its list.
func (w *Writer[V]) Start(u, skip uint64) {
	for ; w.started <= u && w.err == nil; w.started++ {
		if w.offsets = append(w.offsets, w.words+skip); len(w.offsets) == cap(w.offsets) {
			w.flushOffsets()
		}
	}
}

func (w *Writer[V]) flushOffsets() {
	if w.err == nil {
		_, w.err = w.deg.Write(sys.Cast[byte](w.offsets))
	}
	w.offsets = w.offsets[:0]
}

// Neighbours appends to .list.
func (w *Writer[V]) Neighbours(neighbours []V) {
	if w.err == nil {
		_, w.err = w.list.Write(sys.Cast[byte](neighbours))
	}
	w.words += uint64(len(neighbours))
}

// Block appends the lists of b.
func (w *Writer[V]) Block(b *stream.Block[V]) error {
	for i, offset := range b.Offsets[:b.Len()] {
		w.Start(b.First()+uint64(i), offset-b.Offsets[0])
	}
	w.Neighbours(b.Neighbours)
	return w.err
}

// Err returns the first failure. Writes after it are dropped.
func (w *Writer[V]) Err() error { return w.err }

// Finish ends both files, and returns the total length of the lists.
func (w *Writer[V]) Finish() (arcs uint64, err error) {
	w.Start(w.vertices, 0)
	if w.flushOffsets(); w.err != nil {
		return 0, w.err
	}
	if err := w.list.Flush(); err != nil {
		return 0, err
	}
	return w.words - 1, w.deg.Flush()
}

// Copy writes all of source and finishes.
func (w *Writer[V]) Copy(ctx context.Context, source stream.Source[V]) (arcs uint64, err error) {
	if err := (stream.Pass[V]{Phase: "writing", Visit: w.Block}).Run(ctx, source); err != nil {
		return 0, err
	}
	return w.Finish()
}

// Scratch returns the graph of n vertices that write produces, kept in scratch
// files until owner is closed.
func Scratch[V stream.Vertex](owner *work.Arena, n uint64, sorted bool, write func(*Writer[V]) error) (*Source[V], error) {
	job := owner.Job()
	buffers := job.Arena("writing a graph")
	defer buffers.Close()
	var files [2]*work.File
	var appenders [2]*work.Appender
	for i := range files {
		file, err := job.ScratchFile()
		if err != nil {
			return nil, err
		}
		owner.Defer(file.Close)
		files[i], appenders[i] = file, work.NewAppender(buffers, file, false)
	}
	if err := buffers.Err(); err != nil {
		return nil, err
	}
	w := NewWriter[V](appenders[0], appenders[1], n)
	if err := write(w); err != nil {
		return nil, err
	}
	if _, err := w.Finish(); err != nil {
		return nil, err
	}
	var maps [2]*mapped.File
	for i, file := range files {
		m, err := mapped.Map(file.OS, file.Name())
		if err != nil {
			return nil, err
		}
		owner.Defer(m.Close)
		maps[i] = m
	}
	return Open[V](maps[0], maps[1], Fresh, sorted), nil
}
