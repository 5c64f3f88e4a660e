package parse

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/bigcover/bigcover/format/internal/parse/columnar"
	"github.com/bigcover/bigcover/stream"
)

// claimsParquet wants the first byte of a page header too: PAR1 is also a gene.
func claimsParquet(head []byte, extension string) bool {
	return bytes.HasPrefix(head, []byte("PAR1\x15")) || extension == ".parquet" && bytes.HasPrefix(head, []byte("PAR"))
}

// parquetTable turns runs of cells into edges. A run has the two endpoint
// columns, and then one for each condition.
type parquetTable struct {
	selection
	kind  Kind
	ids   idRange
	kinds []columnar.Kind
	row   uint64
	// digits is where integers are spelt out as names.
	digits [2][24]byte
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
	t, columns, err := in.selectParquet(file)
	if err != nil {
		return err
	}
	if err := file.Reserve(columns); err != nil {
		return err
	}
	if t.kind, err = in.beginTable(slices.Contains(t.kinds[:2], columnar.String)); err != nil {
		return err
	}
	t.ids = tableRange(t.kind)
	defer in.warnRecoded()
	return in.produce(func(out *output) error {
		return file.Scan(columns, func(run [][]columnar.Value) error {
			for i := range run[0] {
				t.row++
				if err := t.addRow(run, i, out); err != nil {
					return &stream.InputError{Row: t.row, Err: err}
				}
			}
			if out.err != nil {
				return out.err
			}
			return in.ctx.Err()
		})
	})
}

// reservePages keeps the most that any file has needed, for the files after it.
func (r *reader) reservePages(bytes int64) error {
	more := max(bytes-r.pageMemory, 0)
	r.pageMemory += more
	return r.arena.Reserve(more)
}

func (in *input) selectParquet(file *columnar.File) (t *parquetTable, columns []int, err error) {
	names, kinds, err := file.Columns()
	if err != nil {
		return nil, nil, err
	}
	t = &parquetTable{}
	if t.selection, err = in.options.selectColumns(names); err != nil {
		return nil, nil, err
	}
	choices := strings.Join(names, ", ")
	if t.width() > len(names) {
		return nil, nil, fmt.Errorf("column %d is needed, and there are only %d: %s", t.width(), len(names), choices)
	}
	if _, named := namedEndpoints(names); !named && in.options.Columns == nil && len(names) > 2 {
		if t.ends, named = twinColumns(names); !named && kinds[0] != kinds[1] {
			return nil, nil, fmt.Errorf("it is unclear which columns are the endpoints; pick two of %s with Options.Columns A,B", choices)
		}
	}
	columns = slices.Clone(t.ends[:])
	for _, c := range t.conditions {
		columns = append(columns, c.column)
	}
	for i, column := range columns {
		if i < 2 && (kinds[column] == columnar.Other || kinds[column] == columnar.Float) {
			return nil, nil, fmt.Errorf("the column %s holds neither integers nor strings; pick two of %s with Options.Columns A,B", names[column], choices)
		} else if kinds[column] == columnar.Other {
			return nil, nil, fmt.Errorf("the column %s holds no plain numbers, which Options.Where needs", names[column])
		}
		t.kinds = append(t.kinds, kinds[column])
	}
	in.note("columns " + names[columns[0]] + " and " + names[columns[1]])
	return t, columns, nil
}

// twinColumns finds the only pair of neighbours like Person1Id and Person2Id.
func twinColumns(names []string) (ends [2]int, found bool) {
	for i := range len(names) - 1 {
		if areTwins(names[i], names[i+1]) {
			if found {
				return [2]int{0, 1}, false
			}
			ends, found = [2]int{i, i + 1}, true
		}
	}
	ends[1] = ends[0] + 1
	return ends, found
}

func (t *parquetTable) addRow(run [][]columnar.Value, i int, out *output) error {
	if run[0][i].IsNull() || run[1][i].IsNull() {
		return errEmptyID
	}
	keep := true
	for j := range t.conditions {
		holds, err := cellMeets(t.conditions[j], run[2+j][i], t.kinds[2+j])
		if err != nil {
			return err
		}
		keep = keep && holds
	}
	if t.kind == Names {
		return out.namedRow(t.name(0, run[0][i]), t.name(1, run[1][i]), keep)
	}
	u, err := t.id(0, run[0][i])
	if err != nil {
		return err
	}
	v, err := t.id(1, run[1][i])
	if err != nil {
		return err
	}
	out.row(u, v, keep)
	return nil
}

func (t *parquetTable) name(side int, cell columnar.Value) field {
	if t.kinds[side] == columnar.String {
		return field{text: cell.ByteArray(), fleeting: true}
	}
	value, negative := columnar.Integer(cell, t.kinds[side])
	if negative {
		return field{text: strconv.AppendInt(t.digits[side][:0], int64(value), 10), fleeting: true}
	}
	return field{text: strconv.AppendUint(t.digits[side][:0], value, 10), fleeting: true}
}

func (t *parquetTable) id(side int, cell columnar.Value) (uint64, error) {
	if t.kinds[side] != columnar.String {
		if value, negative := columnar.Integer(cell, t.kinds[side]); !negative {
			return t.ids.convert(value)
		}
	}
	return t.ids.parse(t.name(side, cell).text)
}

func cellMeets(c condition, cell columnar.Value, kind columnar.Kind) (bool, error) {
	switch {
	case cell.IsNull():
		return false, nil
	case kind == columnar.String:
		return c.holdsFor(cell.ByteArray(), false)
	case kind == columnar.Float:
		value, single := columnar.Real(cell)
		if single {
			c.bound = float64(float32(c.bound)) // so that a stored 0.1 equals 0.1
		}
		return c.holds(value), nil
	}
	value, negative := columnar.Integer(cell, kind)
	if negative {
		return c.holds(float64(int64(value))), nil
	}
	return c.holds(float64(value)), nil
}
