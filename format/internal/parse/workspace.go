package parse

import "github.com/bigcover/bigcover/internal/work"

// workspace holds the buffers of a reading. Nothing in it outlasts one, so it can
// serve many in turn.
type workspace struct {
	window  []byte
	chunks  []chunk
	outputs []*output
}

func newWorkspace(arena *work.Arena) (workspace, error) {
	const perWorker = 2*(maxLine+padding) + outputMemory
	job := arena.Job()
	workers := int(max(1, min(int64(job.Workers), job.Free()/4/perWorker)))
	w := workspace{window: work.Alloc[byte](arena, maxLine+padding), chunks: make([]chunk, 2*workers)}
	// The pipeline uses no more workers than it has slots.
	if workers < job.Workers {
		w.chunks = w.chunks[:workers]
	}
	for i := range w.chunks {
		w.chunks[i].buffer = work.Alloc[byte](arena, maxLine+padding)
	}
	for worker := range workers {
		w.outputs = append(w.outputs, newOutput(arena, worker))
	}
	return w, arena.Err()
}
