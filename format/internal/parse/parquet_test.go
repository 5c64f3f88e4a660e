package parse

import (
	"fmt"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

func parquetFile[Row any](rows []Row, options ...parquet.WriterOption) string {
	var out strings.Builder
	must(0, parquet.Write(&out, rows, options...))
	return out.String()
}

func parquetExamples() []example {
	type wide struct {
		Score  float32 `parquet:"score"`
		Target uint64  `parquet:"target,delta"`
		Source int32   `parquet:"source,snappy"`
	}
	type named struct {
		A string  `parquet:"a,dict"`
		B *string `parquet:"b,zstd"`
	}
	type unclear struct {
		When float64
		A, B int64
	}
	scored := parquetFile([]wide{{0.1, 1, 2}, {0.05, 1 << 63, 2}})
	signed := parquetFile([]unclear{{0, 1, 2}, {0, 2, -3}})
	return []example{
		{name: "integers", content: scored, want: "3: 1-2 2-9223372036854775808"},
		{name: "compressed", content: gzipped(scored), options: Options{Where: []string{"score<=0.1", "score>0.05"}}, want: "3: 1-2"},
		{name: "strings", content: parquetFile([]named{{"a", new("b")}, {"c", new("b")}}), want: pathABC},
		{name: "no rows", content: parquetFile([]named{}), want: "0:"},
		{name: "null", content: parquetFile([]named{{"a", new("b")}, {"c", nil}}), want: "error: row 2: an id is missing"},
		{name: "unclear", content: signed, want: "error: Options.Columns"},
		{name: "negative", content: signed, options: Options{Columns: []string{"A", "3"}}, want: "error: Options.IDs names"},
		{name: "negative names", content: signed, options: Options{Columns: []string{"A", "B"}, IDs: "names"}, want: "3: -3-2 1-2"},
		{name: "cut short", content: scored[:len(scored)-3], want: "error: cut short"},
		{name: "endless list", content: "PAR1\x15\x02\x19\xfc\xff\xff\xff\xff\x07\x09\x00\x00\x00PAR1", want: "error: damaged"},
	}
}

func TestParquet(t *testing.T) { checkExamples(t, parquetExamples()) }

func TestParquetPagesAndGroups(t *testing.T) {
	type row struct {
		From, To int64
		Name     string
	}
	rows := make([]row, 50_000)
	for i := range rows {
		rows[i] = row{int64(i), int64(i + 1), fmt.Sprint(i + 1)}
	}
	content := []byte(parquetFile(rows, parquet.PageBufferSize(3000), parquet.MaxRowsPerRowGroup(20_001)))
	for _, columns := range [][]string{nil, {"From", "Name"}} {
		r := readPiped(content, Options{Columns: columns}, 0)
		if edges, loops := r.sizes(); r.err != nil || edges != len(rows) || loops != 0 || r.vertices() != uint64(len(rows)+1) {
			t.Errorf("%v: %d vertices, %d edges, %d loops, %v", columns, r.vertices(), edges, loops, r.err)
		}
	}
}
