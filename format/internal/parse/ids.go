package parse

import (
	"bytes"
	"slices"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
)

// holdsNames reports whether the ids of the data, which starts below h, are names.
func (s *sample) holdsNames(h heading, ends [2]int) bool {
	first := &s.rows[h.rows]
	if first.plainEnds(ends) < 2 {
		return true
	}
	if !first.at(ends[0]).quoted && !first.at(ends[1]).quoted {
		return false
	}
	// Quotes make numbers names, unless the program that saved the table quoted everything.
	if s.separator == ' ' || h.header != nil && !h.header.at(ends[0]).quoted {
		return true
	}
	return slices.ContainsFunc(s.rows[h.rows:], func(r sampleRow) bool { return r.plainEnds(ends) < 2 })
}

// warnIfNumeric speaks up when one odd id in the first row, or the way that a
// program prints numbers, has turned them into names.
func (t *table) warnIfNumeric(rows []sampleRow) {
	if t.kind != Names || t.options.IDs == "names" || t.parts > 1 {
		return
	}
	numeric := 0
	for _, r := range rows {
		if a, b := r.at(t.ends[0]), r.at(t.ends[1]); !a.quoted && !b.quoted && hasValue(a.text) && hasValue(b.text) {
			numeric++
		}
	}
	for _, column := range t.ends {
		if id := rows[0].at(column).text; 2*numeric > len(rows) && len(id) > 0 && !lex.IsDigits(id) {
			t.warnf("most ids are numbers, but %s on line %d is no plain integer, so all were read as names, and 1 is not 1.0; Options.IDs names says that this is meant",
				lex.Show(id), t.text.line+rows[0].line+1)
			return
		}
	}
}

func hasValue(text []byte) bool { return bytes.ContainsAny(text, "0123456789") && lex.IsNumber(text) }
