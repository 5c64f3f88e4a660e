package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
)

// Wanted describes a table with a number for each vertex.
type Wanted struct {
	// Noun is what the numbers are, and so the name that their column most likely has.
	Noun string
	// Column is the user's choice, if any, and Option is what makes it.
	Column, Option string
	// Example is an id of the graph, with tabs between its fields.
	Example string
}

// Values picks the columns of the id and of the number. A single column has no id.
func (t *Table) Values(w Wanted) (id []int, value int, err error) {
	fields := strings.Count(w.Example, "\t") + 1
	const most = 1000
	var columns []*column
	for i := range min(t.Width, most) {
		if c := t.column(i); c.name != "" || c.filled > 0 || !t.Ruled && i <= fields {
			columns = append(columns, c)
		}
	}
	value = slices.IndexFunc(t.Names, func(name string) bool {
		return strings.EqualFold(strings.TrimSuffix(strings.ToLower(name), "s"), w.Noun)
	})
	if w.Column != "" {
		if value, err = t.Column(w.Column); err != nil {
			return nil, 0, err
		}
	}
	if len(columns) == 1 {
		return nil, columns[0].index, nil
	}
	columns = slices.DeleteFunc(columns, func(c *column) bool { return c.index == value })
	if len(columns) < fields || len(columns) == fields && value < 0 {
		return nil, 0, t.refusef("a row needs a %s and an id, which in this graph has %d fields", w.Noun, fields)
	}
	id = t.idColumns(columns, fields, w.Example)
	if value >= 0 {
		return id, value, nil
	}
	columns = slices.DeleteFunc(columns, func(c *column) bool { return slices.Contains(id, c.index) })
	if len(columns) > 1 {
		columns = slices.DeleteFunc(columns, func(c *column) bool {
			return t.labelsRows(c) || !c.every(func(f *Field) bool { return lex.IsNumber(f.Text) })
		})
	}
	switch len(columns) {
	case 0:
		return nil, 0, t.refusef("no column beside the ids holds only numbers; name that of the %ss with %s", w.Noun, w.Option)
	case 1:
		return id, columns[0].index, nil
	}
	last := t.Spell(columns[len(columns)-1].index)
	return nil, 0, t.Refuse(fmt.Errorf("several columns could hold the %ss; name one, as in %s %s", w.Noun, w.Option, last))
}

// HasCommas reports whether some number in a column has a comma.
func (t *Table) HasCommas(column int) bool {
	return slices.ContainsFunc(t.column(column).cells, func(f Field) bool { return slices.Contains(f.Text, ',') && hasNumber(f.Text) })
}

func (t *Table) labelsRows(c *column) bool {
	return c.index == 0 && t.Names != nil && rowLabels.MatchString(c.name) || slices.Contains(t.source.RowLabels, c.name)
}

// idColumns goes by the header, and by what the ids of the graph are like.
func (t *Table) idColumns(columns []*column, fields int, example string) (id []int) {
	if fields > 1 {
		first := slices.IndexFunc(columns, func(c *column) bool { return slices.Contains(families, strings.Join(wordsOf(c.name), "")) })
		if first < 0 && t.labelsRows(columns[0]) {
			first = 1
		}
		for _, c := range columns[min(max(first, 0), len(columns)-fields):][:fields] {
			id = append(id, c.index)
		}
		return id
	}
	merit := func(c *column) (merit int) {
		if c.mayBeIDs() && !c.handful() && c.integral() == lex.IsDigits([]byte(example)) && t.Names != nil {
			merit += 8
		}
		if words := wordsOf(c.name); len(words) > 0 && rankOf(words, nil) >= entity {
			merit += int(rankOf(words, nil))
		} else if t.labelsRows(c) && c.counts && len(columns) > 2 {
			merit--
		}
		return merit
	}
	return []int{slices.MaxFunc(columns, func(a, b *column) int { return merit(a) - merit(b) }).index}
}

// NamesIDs reports whether a line is what a header above a list of ids would be.
func NamesIDs(line string) bool {
	words := wordsOf(line)
	return len(words) > 0 && !slices.ContainsFunc(words, func(word string) bool { return vocabulary[word] == measure })
}
