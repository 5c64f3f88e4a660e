package parse

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
	"github.com/bigcover/bigcover/format/internal/parse/table"
	"github.com/bigcover/bigcover/stream"
)

// Entry is the number that an input gives a vertex: a weight or a score.
type Entry struct {
	// Name is the id as text, valid during the call. Without one, Number is the id
	// as a graph's file has it, and an entry of a table goes by its place alone.
	Name   []byte
	Number uint64
	Value  stream.Decimal
	// Missing says that there is no Value.
	Missing bool
	// Path and Line, or else Row, say where it stands.
	Path      string
	Line, Row uint64
}

// Values asks for the numbers of vertices.
type Values struct {
	table.Wanted
	// Add is given every entry, in any order, one at a time.
	Add func(Entry) error
}

// ReadValues reads a table of ids and numbers. Of options, Missing and Stdin apply.
func ReadValues(ctx context.Context, path string, options Options, values Values) error {
	_, err := Read(ctx, []string{path}, options.forValues(values), noEdges{})
	return err
}

func (o Options) forValues(values Values) Options {
	options := Options{IDs: "names", Missing: o.Missing, Stdin: o.Stdin, Weights: &values, valuesOnly: true}
	if strings.IndexAny(values.Example, "#%") == 0 {
		options.Comment = "none"
	}
	return options
}

type noEdges struct{}

func (noEdges) Begin(Domain) error    { return nil }
func (noEdges) Add(int, *Batch) error { return nil }

var valueTable = format{takes: tabular | syntax, read: readValueTable}

func readValueTable(in *input) error {
	choices := in.choices
	if column := in.options.Weights.Column; column != "" {
		choices.Others = []string{column}
	}
	shape, err := in.findTable(&choices)
	if err != nil {
		return err
	}
	s, err := in.selectFrom(shape)
	if err != nil {
		return err
	}
	if err := s.begin(in, true); err != nil {
		return err
	}
	t := newTextTable(in, shape, s)
	t.needed = 0 // a number that is left out is missing
	_, err = t.read(shape.Cutter())
	return err
}

// valueColumns is what a selector knows of a table of numbers.
type valueColumns struct {
	*input
	// id is empty in a table of one column.
	id    []int
	value int
	// commas says that the first numbers have some.
	commas bool
}

// selectValues is selectFrom for such a table. Both ends of the selector are the id.
func (in *input) selectValues(t *table.Table) (*selector, error) {
	v := &valueColumns{input: in}
	s := &selector{values: v, ends: [2][]int{{0}, {0}}, width: 1, constants: t.Constants}
	if !t.Empty() {
		var err error
		if v.id, v.value, err = t.Values(in.options.Weights.Wanted); err != nil {
			return nil, err
		}
		s.width, in.earlier, v.commas = t.Width, t.Precedent(), t.HasCommas(v.value)
	}
	if s.tested, s.commaIsDecimal = []int{v.value}, t.Separator == ';'; v.id != nil {
		s.ends = [2][]int{v.id, v.id}
	}
	return s, nil
}

func (s *selector) addValue(r *table.Row, c *tally, out *output) (err error) {
	v, e := s.values, Entry{Row: c.rows}
	if v.text != nil {
		e = Entry{Line: c.line()}
	}
	if len(r.Fields) > s.width {
		return fmt.Errorf("the row has %d columns and the table %d; put a field that holds the separator in double quotes", len(r.Fields), s.width)
	}
	if v.id != nil {
		var space [4]*table.Field
		fields := space[:0]
		for _, column := range v.id {
			fields = append(fields, s.cell(r, column))
		}
		out.spelt = out.spelt[:0]
		if e.Name, err = out.spell(fields...); errors.Is(err, errEmptyID) {
			out.gaps++
			return nil
		} else if err != nil {
			return err
		}
	}
	f := s.cell(r, v.value)
	if v.commas && bytes.IndexByte(f.Text, '.') >= 0 && bytes.ContainsAny(f.Text, "0123456789") {
		return fmt.Errorf("%s has a point where other numbers have a comma, so one of the two may mark thousands; save the table without those", lex.Show(f.Text))
	}
	return v.addEntry(e, f, s.commaIsDecimal)
}

// addEntry completes e with the number in f, and passes it on.
func (in *input) addEntry(e Entry, f *table.Field, commaIsDecimal bool) error {
	text := f.Text
	if f.Type > table.Nested {
		var buffer [32]byte
		text = f.AppendTo(buffer[:0])
	}
	if e.Path, e.Missing = in.part.Name, in.choices.Missing.Is(f); !e.Missing {
		var ok bool
		if e.Value, ok = lex.ParseDecimal(text, commaIsDecimal); !ok || f.Trailed {
			if value, ok := lex.ParseValue(text, false); !ok || !math.IsNaN(value) {
				return fmt.Errorf("the %s %s%s is not a finite number", in.options.Weights.Noun, lex.Show(bytes.Clone(text)), in.owner(e))
			}
			e.Missing = true
		}
	}
	in.entries.Lock()
	defer in.entries.Unlock()
	return fromSink(in.options.Weights.Add(e))
}

func (in *input) owner(e Entry) string {
	switch {
	case e.Name != nil:
		return " of " + lex.Show(e.Name)
	case in.options.valuesOnly:
		return ""
	}
	return fmt.Sprint(" of ", e.Number)
}

// weigher takes the weight of a vertex, numbered from 0, on the line that c has reached.
type weigher func(vertex uint64, weight []byte, c *tally) error

// weigher returns nil unless the weights of the input are asked for.
func (in *input) weigher() weigher {
	if in.options.Weights == nil {
		return nil
	}
	return func(vertex uint64, weight []byte, c *tally) error {
		return in.addEntry(Entry{Number: vertex + 1, Line: c.line()}, &table.Field{Text: weight}, false)
	}
}

// chooseWeight returns which of so many weights of each vertex is asked for, from 0.
func (in *input) chooseWeight(count uint64) (uint64, error) {
	w := in.options.Weights
	if w == nil || w.Column == "" && count == 1 {
		return 0, nil
	}
	if chosen, ok := lex.ParseNumber([]byte(w.Column)); ok && chosen-1 < count {
		return chosen - 1, nil
	}
	return 0, fmt.Errorf("the header gives each vertex %d weights: pick one with %s, from 1 to %[1]d", count, w.Option)
}

// weighNode takes a node of a markup format, with its weight as the second field.
func (in *input) weighNode(r *table.Row, line uint64, s *selector, out *output) (err error) {
	if len(r.At(1).Text) == 0 {
		return nil
	}
	if in.weighted.Store(true); in.options.Weights == nil {
		return nil
	}
	e := Entry{Line: in.text.line + line}
	if s.kind == Names {
		out.makeRoom()
		e.Name, err = out.spell(r.At(0))
	} else {
		e.Number, err = s.ids[0].parseField(r.At(0))
	}
	if err != nil {
		return err
	}
	return in.addEntry(e, r.At(1), false)
}

// weightAttribute is what the weight of a node is called.
func (o Options) weightAttribute() string {
	if o.Weights != nil && o.Weights.Column != "" {
		return o.Weights.Column
	}
	return "weight"
}

// weighLine takes the rest of a DIMACS line "n VERTEX WEIGHT".
func (w weigher) weighLine(rest []byte, ids *idRange, c *tally) error {
	id, rest := lex.NextWord(rest)
	weight, rest := lex.NextWord(rest)
	v, err := ids.parse(id)
	if err != nil {
		return err
	}
	if rest = bytes.TrimSpace(rest); !lex.IsRemark(rest, "#%") {
		return fmt.Errorf("%s is more than the format allows after a weight", lex.Show(rest))
	}
	return w(v, weight, c)
}

// countLines counts the line breaks of a chunk, which never ends inside one.
func countLines(data []byte) uint64 {
	lines := bytes.Count(data, []byte("\n"))
	if bytes.IndexByte(data, '\r') >= 0 {
		lines += bytes.Count(data, []byte("\r")) - bytes.Count(data, []byte("\r\n"))
	}
	return uint64(lines)
}
