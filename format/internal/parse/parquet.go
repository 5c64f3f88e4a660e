package parse

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/bigcover/bigcover/format/internal/parse/columnar"
	"github.com/bigcover/bigcover/format/internal/parse/table"
	"github.com/bigcover/bigcover/stream"
)

// claimsParquet wants the first byte of a page header too: PAR1 is also a gene.
func claimsParquet(head []byte, extension string) bool {
	return bytes.HasPrefix(head, []byte("PAR1\x15")) || extension == ".parquet" && bytes.HasPrefix(head, []byte("PAR"))
}

func readParquet(in *input) error {
	scratch := in.job.Arena("a Parquet file")
	defer scratch.Close()
	whole, err := in.part.Whole(scratch)
	if err != nil {
		return err
	}
	file, err := columnar.Open(whole, in.reservePages)
	if err != nil {
		return err
	}
	columns, err := file.Columns()
	if err != nil {
		return err
	}
	t := in.parquetTable(file, columns)
	s, err := in.selectFrom(t)
	if err != nil {
		return err
	}
	read := s.columns()
	for _, column := range read {
		if !columns[column].Usable() {
			return t.Refuse(fmt.Errorf("the column %s holds neither numbers nor text", columns[column].Name))
		}
	}
	if len(read) == 0 {
		return errors.New("none of the chosen columns is in the file")
	}
	if err := file.Reserve(read); err != nil {
		return err
	}
	named, _ := t.HoldsNames(s.ends[:])
	for _, column := range slices.Concat(s.ends[:]...) {
		named = named || column < len(columns) && columns[column].HoldsText()
	}
	if err := s.begin(in, named); err != nil {
		return err
	}
	defer in.warnRecoded()
	var total tally
	row := table.Row{Fields: make([]table.Field, len(columns))}
	return in.produce(func(out *output) error {
		return file.Scan(read, func(run [][]columnar.Value) error {
			for i := range run[0] {
				for j, column := range read {
					columns[column].Fill(&row.Fields[column], run[j][i])
				}
				if err := s.add(&row, &total, out); err != nil {
					return &stream.InputError{Row: total.rows, Err: err}
				}
			}
			if out.err != nil {
				return out.err
			}
			return in.ctx.Err()
		})
	})
}

func (in *input) parquetTable(file *columnar.File, columns []columnar.Column) *table.Table {
	names := make([]string, len(columns))
	for i := range columns {
		names[i] = columns[i].Name
	}
	source := in.source()
	source.Whole, source.RowLabels = file.Rows() <= table.SampleRows, file.Index()
	return table.Typed(names, len(names), func(i int) []table.Field {
		return file.Sample(i, &columns[i], in.job.Free()+in.pageMemory/2)
	}, source, &in.choices)
}

// reservePages keeps the most that the decoder of any file has needed, for the files after it.
func (r *reader) reservePages(bytes int64) error {
	more := max(bytes-r.pageMemory, 0)
	r.pageMemory += more
	return r.arena.Reserve(more)
}
