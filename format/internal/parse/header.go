package parse

import (
	"bytes"
	"slices"
	"strings"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
)

// maxTitles is how many rows may stand above a header.
const maxTitles = 10

// heading is what stands above the data of a table.
type heading struct {
	// titles and rows count the rows of titles, and those together with the header.
	titles, rows int
	// header is the row of names, which may be a comment, or nil.
	header *row
	// doubt says that the first row could have been taken the other way.
	doubt bool
}

// findHeading tells titles and a header from data. A row is dropped only on
// evidence: it names the columns, or is unlike all the rows below it.
// Earlier is the header of an earlier part, or nil.
func (s *sample) findHeading(o Options, earlier *row) heading {
	if o.Header == "no" {
		return heading{}
	}
	if earlier != nil && slices.Equal(earlier.names(), s.rows[0].names()) {
		return heading{rows: 1, header: &s.rows[0].row}
	}
	titles := 0
	for titles < min(maxTitles, len(s.rows)-1) && !s.namesColumns(titles, o) && s.mayBeTitle(titles) {
		titles++
	}
	withHeader := heading{titles: titles, rows: titles + 1, header: &s.rows[titles].row}
	if s.namesColumns(titles, o) {
		return withHeader
	}
	if header := s.commentedHeader(titles, o); header != nil {
		return heading{titles: titles, rows: titles, header: header}
	}
	continues := earlier != nil && earlier.cells == s.rows[0].cells && o.Header != "yes"
	if continues && !s.standsOut(0, [2]int{0, 1}) {
		return heading{header: earlier} // a table that was cut into parts
	}
	if o.Header == "yes" || len(o.columnNames()) > 0 {
		return withHeader
	}
	chosen, _ := o.selectColumns(nil) // with no names there is little to fail, and it fails again later
	first, ends := &s.rows[titles], chosen.ends
	switch {
	case first.plainEnds(ends) == 2 && len(first.fields[0].text) > 0:
		return heading{titles: titles, rows: titles, doubt: titles > 0}
	case s.standsOut(titles, ends):
		withHeader.doubt = len(first.fields) == 2 && !areTwins(string(first.at(0).text), string(first.at(1).text))
		return withHeader
	case titles > 0 && s.rows[titles-1].apart && !s.twinsAlone(titles, ends):
		return heading{titles: titles, rows: titles, doubt: true}
	case s.recurs(0, ends) || first.plainEnds(ends) > 0:
		return heading{}
	case s.separator != ' ' && len(s.rows) > titles+1 && s.twinsAlone(titles, ends):
		withHeader.doubt = true
		return withHeader
	}
	return heading{doubt: len(s.rows) > 1}
}

// mayBeTitle reports whether row i is out of shape, and is no broken edge.
func (s *sample) mayBeTitle(i int) bool {
	r := &s.rows[i]
	if r.allDigits() || r.plainEnds([2]int{0, 1}) == 2 {
		return false
	}
	if len(r.fields) == 1 {
		return true
	}
	_, namesNext := namedEndpoints(s.rows[i+1].names())
	if r.cells == s.width {
		return namesNext && (r.apart || slices.ContainsFunc(r.fields, func(f field) bool { return len(f.text) == 0 }))
	}
	return namesNext || r.apart || r.plainEnds([2]int{0, 1}) == 0 && s.integersFrom(i+2, [2]int{0, 1}) && !s.hasRowLabels(i)
}

// namesColumns reports whether row i holds the names that the flags ask for, or
// else the usual names of endpoints.
func (s *sample) namesColumns(i int, o Options) bool {
	r := &s.rows[i]
	if wanted := o.columnNames(); len(wanted) > 0 {
		return holdsAll(r.names(), wanted)
	}
	ends, found := namedEndpoints(r.names())
	if found && s.separator == ' ' {
		if r.at(ends[0]).quoted || r.at(ends[1]).quoted { // quotes protect names, though R puts them on its headers
			return s.hasRowLabels(i) || s.integersFrom(i+1, ends)
		}
		return r.cells <= s.width // more words are a title: "links from pages to pages"
	}
	return found
}

func holdsAll(header, wanted []string) bool {
	return !slices.ContainsFunc(wanted, func(name string) bool {
		_, err := findColumn(name, header)
		return err != nil
	})
}

// commentedHeader returns the comment above row i, if it names that row's columns.
func (s *sample) commentedHeader(i int, o Options) *row {
	var r row
	err := r.split(bytes.TrimLeft(s.rows[i].above, "#%"), 0, s.separator)
	if err != nil || r.cells != s.rows[i].cells {
		return nil
	}
	if wanted := o.columnNames(); len(wanted) > 0 {
		if holdsAll(r.names(), wanted) || !bytes.HasPrefix(s.rows[i].above, []byte(" ")) {
			return &r
		}
	} else if _, found := namedEndpoints(r.names()); found && o.Header != "yes" && r.cells <= maxCommentedColumns(s.separator) {
		return &r
	}
	return nil
}

// maxCommentedColumns keeps a sentence with "from" and "to" from passing for a header.
func maxCommentedColumns(separator byte) int {
	if separator == ' ' {
		return 3
	}
	return maxColumns
}

// hasRowLabels spots R's tables, whose header has no name for the first column.
func (s *sample) hasRowLabels(header int) bool {
	if header+1 >= len(s.rows) {
		return false
	}
	names, first := &s.rows[header], &s.rows[header+1]
	return first.cells == names.cells+1 && names.fields[0].quoted && first.fields[0].quoted && lex.IsDigits(first.fields[0].text)
}

// integersFrom reports whether there are rows from i on, and nearly all hold two integers.
func (s *sample) integersFrom(i int, ends [2]int) bool {
	rest := s.rows[min(i, len(s.rows)):]
	others := 0
	for _, r := range rest {
		if r.plainEnds(ends) < 2 || s.separator == ' ' && r.at(ends[0]).quoted {
			others++
		}
	}
	return others*10 < len(rest)
}

// standsOut reports whether row i has words where the rows below have numbers.
func (s *sample) standsOut(i int, ends [2]int) bool {
	first, below := &s.rows[i], s.rows[i+1:]
	if len(below) == 0 {
		return false
	}
	if s.hasRowLabels(i) || len(first.fields[0].text) == 0 && len(first.fields) > 2 && lex.IsDigits(below[0].fields[0].text) {
		return true
	}
	isWord := func(column int) bool { return !lex.IsNumber(first.at(column).text) }
	if isWord(ends[0]) && isWord(ends[1]) && s.integersFrom(i+1, ends) && !s.recurs(i, ends) {
		return s.separator != ' ' || !first.at(ends[0]).quoted || first.at(ends[1]).quoted
	}
	for column := range first.fields {
		numeric := func(r sampleRow) bool { return len(r.at(column).text) > 0 && lex.IsNumber(r.at(column).text) }
		textual := func(r sampleRow) bool { return !lex.IsNumber(r.at(column).text) }
		if column != ends[0] && column != ends[1] && isWord(column) && numeric(below[0]) && !slices.ContainsFunc(below, textual) {
			return isWord(ends[0]) && isWord(ends[1]) && !s.recurs(i, ends)
		}
	}
	return false
}

// recurs reports whether an endpoint of row i is one of a later row too.
func (s *sample) recurs(i int, ends [2]int) bool {
	a, b := s.rows[i].at(ends[0]).text, s.rows[i].at(ends[1]).text
	return slices.ContainsFunc(s.rows[i+1:], func(r sampleRow) bool {
		u, v := r.at(ends[0]).text, r.at(ends[1]).text
		return bytes.Equal(a, u) != bytes.Equal(b, v) || bytes.Equal(a, v) || bytes.Equal(b, u)
	})
}

// twinsAlone reports whether row i is like "gene1,gene2" above ids that are not like "gene3".
func (s *sample) twinsAlone(i int, ends [2]int) bool {
	a, b := string(s.rows[i].at(ends[0]).text), string(s.rows[i].at(ends[1]).text)
	return areTwins(a, b) && !slices.ContainsFunc(s.rows[i+1:], func(r sampleRow) bool {
		return strings.HasPrefix(string(r.at(ends[0]).text), a[:2])
	})
}
