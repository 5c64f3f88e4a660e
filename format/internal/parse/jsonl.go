package parse

import (
	"bytes"
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
	"github.com/bigcover/bigcover/format/internal/parse/table"
	"github.com/bigcover/bigcover/format/internal/parse/unpack"
)

func claimsJSONLines(head []byte, extension string) bool {
	line := lex.FirstLine(head, "#")
	if len(line) > 0 && (line[0] == '{' || line[0] == '[') {
		if _, valid := asJSON(string(line)); valid {
			return true
		}
	}
	return extension == ".jsonl" || extension == ".ndjson"
}

var stringOrPythonNumber = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|NaN|Infinity`)

// asJSON mends the two numbers that Python writes and JSON lacks.
func asJSON(text string) (_ string, valid bool) {
	if gjson.Valid(text) {
		return text, true
	}
	text = stringOrPythonNumber.ReplaceAllStringFunc(text, func(token string) string {
		return cmp.Or(pythonNumbers[token], token)
	})
	return text, gjson.Valid(text)
}

var pythonNumbers = map[string]string{"NaN": "null", "Infinity": "1e308"}

// jsonLines is a table with an object or an array on each line. The columns of objects
// are the keys of the first few, and those of inner objects are called outer.inner.
type jsonLines struct {
	arrays bool
	names  []string
	// columns finds a name.
	columns map[string]int
	width   int
	// learning lets new keys add columns.
	learning bool
}

func readJSONLines(in *input) error {
	first, err := in.skipComments()
	if len(first) == 0 {
		return err
	}
	j := &jsonLines{arrays: bytes.HasPrefix(lex.FirstLine(first, ""), []byte("[")), columns: map[string]int{}, learning: true}
	t, err := j.sample(in)
	if err != nil {
		return err
	}
	s, err := in.selectFrom(t)
	if err != nil {
		return err
	}
	named, known := t.HoldsNames(s.ends[:])
	if err := s.begin(in, named || !known); err != nil {
		return err
	}
	_, err = in.readBody(body{cut: lex.CutLines, parse: func(c *chunk, out *output) error {
		text := string(c.data)
		var spelt []byte
		for at := 0; at < len(text); c.lines++ {
			end := lex.LineEnd(c.data, at)
			if !lex.IsRemark(bytes.TrimSpace(c.data[at:end]), "#") {
				var err error
				if spelt, err = j.split(&out.record, text[at:end], spelt[:0]); err != nil {
					return err
				}
				if err := s.add(&out.record, &c.tally, out); err != nil {
					return err
				}
			}
			at = lex.AfterBreak(c.data, end)
		}
		return nil
	}})
	return err
}

// sample learns the columns from the first lines.
func (j *jsonLines) sample(in *input) (*table.Table, error) {
	data, err := in.text.peek(maxLine)
	if err != nil {
		return nil, err
	}
	source := in.source()
	source.Whole = len(data) < maxLine
	var rows []table.Row
	for line := range lex.ContentLines(data[:lex.CutLines(data)], "#") {
		var r table.Row
		if _, err = j.split(&r, string(line), nil); err != nil || len(rows) == table.SampleRows {
			source.Whole = false
			break
		}
		rows = append(rows, r)
	}
	if j.learning = false; len(rows) == 0 {
		return nil, atLine(in.text.line+1, cmp.Or(err, errLongLine))
	}
	if j.arrays && in.choices.IsHeader(&rows[0]) {
		j.names, rows = rows[0].Names(), rows[1:]
		if _, err := in.text.nextLine("#"); err != nil {
			return nil, err
		}
	}
	return table.Typed(j.names, j.width, func(column int) (cells []table.Field) {
		for _, r := range rows {
			cells = append(cells, *r.At(column))
		}
		return cells
	}, source, &in.choices), nil
}

// split makes r the values of a line, whose text it appends to spelt.
func (j *jsonLines) split(r *table.Row, line string, spelt []byte) (_ []byte, err error) {
	line, valid := asJSON(strings.TrimPrefix(line, unpack.ByteOrderMark)) // left by joining files
	record := gjson.Parse(line)
	switch {
	case !valid:
		return spelt, fmt.Errorf("%s is not valid JSON; each line must hold one whole object or array", lex.Show([]byte(line)))
	case j.arrays && !record.IsArray(), !j.arrays && !record.IsObject():
		return spelt, fmt.Errorf("%s is not an object among objects, or an array among arrays", lex.Show([]byte(line)))
	}
	r.Fields = r.Fields[:0]
	j.walk(record, "", func(column int, value gjson.Result) {
		for len(r.Fields) <= column {
			r.Fields = append(r.Fields, table.Field{})
		}
		text, start := value.Raw, len(spelt)
		f := table.Field{Fleeting: true, Quoted: value.Type == gjson.String}
		switch value.Type {
		case gjson.String:
			text = value.Str
		case gjson.Null:
			text = ""
		case gjson.JSON:
			f.Type, text = table.Nested, text[:min(len(text), 100)]
		}
		spelt = append(spelt, text...)
		f.Text = spelt[start:]
		r.Fields[column] = f
	})
	return spelt, nil
}

func (j *jsonLines) walk(record gjson.Result, prefix string, visit func(column int, value gjson.Result)) {
	const maxPath = 100
	record.ForEach(func(key, value gjson.Result) bool {
		if !j.arrays && value.IsObject() && len(prefix) < maxPath {
			j.walk(value, prefix+key.Str+".", visit)
		} else if column, ok := j.column(key, prefix); ok {
			visit(column, value)
		}
		return true
	})
}

func (j *jsonLines) column(key gjson.Result, prefix string) (column int, ok bool) {
	if j.arrays {
		if column = int(key.Num); j.learning {
			j.width = min(max(j.width, column+1), table.MaxColumns)
		}
		return column, column < j.width
	}
	name := prefix + key.Str
	if column, ok = j.columns[name]; ok {
		return column, true
	}
	if !j.learning || j.width == table.MaxColumns {
		return 0, false
	}
	j.columns[name], j.names, j.width = j.width, append(j.names, name), j.width+1
	return j.width - 1, true
}
