package format

import (
	"encoding/binary"
	"io"

	"github.com/parquet-go/parquet-go"

	"github.com/bigcover/bigcover/internal/work"
)

const (
	parquetFormat = "parquet"
	// A row group waits in memory until it is whole, and its description until the end.
	smallestRowGroup, largestRowGroup = 128 << 10, 64 << 20
	rowGroupDescription               = 4 << 10
	parquetPage                       = 64 << 10
	parquetBuffers                    = 3 << 20
)

// parquetWriter writes edges as the columns source and target.
type parquetWriter struct {
	*parquet.Writer
	ids   *ids
	arena *work.Arena
	rows  []parquet.Row
	text  [2][]byte
	// filled counts the bytes of the row group, up to limit.
	filled, limit int64
}

func newParquetWriter(arena *work.Arena, to io.Writer, ids *ids) (*parquetWriter, error) {
	column := parquet.String()
	if ids.areIntegers() {
		column = parquet.Uint(64)
	}
	w := &parquetWriter{ids: ids, arena: arena, rows: []parquet.Row{make(parquet.Row, 2)}}
	w.limit = min(max((arena.Job().Free()-work.ScanMemory)/8, smallestRowGroup), largestRowGroup)
	w.Writer = parquet.NewWriter(to, parquet.NewSchema("edges", parquet.Group{"source": column, "target": column}),
		parquet.Compression(&parquet.Snappy), parquet.PageBufferSize(parquetPage), parquet.DefaultEncoding(&parquet.Plain))
	return w, arena.Reserve(parquetBuffers + 2*w.limit)
}

func (w *parquetWriter) edge(index *idIndex, u, v uint64) error {
	for side, vertex := range [2]uint64{u, v} {
		var value parquet.Value
		if key := index.key(vertex); w.ids.areIntegers() {
			value, w.filled = parquet.Int64Value(int64(binary.BigEndian.Uint64(key))), w.filled+8
		} else {
			w.text[side] = w.ids.appendID(w.text[side][:0], key)
			value, w.filled = parquet.ByteArrayValue(w.text[side]), w.filled+4+int64(len(w.text[side]))
		}
		w.rows[0][side] = value.Level(0, 0, side)
	}
	if _, err := w.WriteRows(w.rows); err != nil || w.filled < w.limit {
		return err
	}
	if err := w.arena.Reserve(rowGroupDescription + w.filled/parquetPage*128); err != nil {
		return err
	}
	w.filled = 0
	return w.Flush()
}
