package format

import (
	"context"
	"fmt"
	"hash/crc32"
	"sync/atomic"

	"github.com/bigcover/bigcover/format/internal/audit"
	"github.com/bigcover/bigcover/internal/engine"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Check reads all of a graph, and returns the first fault that it finds: a byte
// that differs from what bigcover stored, a neighbour that is no vertex, a loop,
// a repeat, or an edge that stands in only one of its lists.
func Check(ctx context.Context, graph stream.Graph) (err error) {
	name := "the graph"
	if s := wrap(graph).stored; s != nil {
		if err := s.checkChecksums(ctx); err != nil {
			return err
		}
		if name = s.name + ".list"; s.meta == nil {
			if graph, err = s.unclean(); err != nil {
				return err
			}
		}
	}
	if parts := engine.PartsOf(graph); parts.Narrow == nil {
		return audit.Check(ctx, parts.Wide, name)
	}
	return audit.Check(ctx, engine.PartsOf(graph).Narrow, name)
}

func (s *stored) checkChecksums(ctx context.Context) error {
	if s.meta == nil {
		return nil
	}
	for p, file := range s.files {
		// The blocks and entries of the packed layout have checksums that say more closely where.
		if file == nil || s.layout == Packed && (part(p) == listPart || part(p) == degPart) {
			continue
		}
		if err := compareChecksums(ctx, file, s.meta.Files[extensions[p]].Checksums); err != nil {
			return file.Explain(err)
		}
	}
	return nil
}

func compareChecksums(ctx context.Context, file *work.Mapped, want []uint32) error {
	const piece = 256 << 10
	job, size := work.From(ctx), int64(len(file.Bytes))
	if int64(len(want)) != (size+work.ChecksumSpan-1)/work.ChecksumSpan {
		return fmt.Errorf("%s does not have as many checksums as its size needs", file.Name)
	}
	arena := job.Arena("checking")
	defer arena.Close()
	buffers := work.Alloc[byte](arena, job.Workers*piece)
	if err := arena.Err(); err != nil {
		return err
	}
	var done atomic.Uint64
	return work.Parallel(ctx, len(want), func(worker, span int) error {
		var sum uint32
		from := int64(span) * work.ChecksumSpan
		to := min(from+work.ChecksumSpan, size)
		for at := from; at < to; at += piece {
			buffer := buffers[worker*piece:][:min(piece, to-at)]
			if err := file.ReadFull(buffer, at); err != nil {
				return err
			}
			sum = crc32.Update(sum, work.Castagnoli, buffer)
			job.Report("checksums", done.Add(uint64(len(buffer))), uint64(size))
		}
		if sum != want[span] {
			return file.Damaged(from, "the bytes from here up to %d do not match their checksum", to)
		}
		return nil
	})
}
