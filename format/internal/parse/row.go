package parse

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/bigcover/bigcover/format/internal/parse/unpack"
)

// maxColumns is the most fields that a row may have.
const maxColumns = 4096

var (
	errOpenQuote = errors.New("a quote is opened and never closed")
	errWideRow   = fmt.Errorf("the row has more than the limit of %d columns; "+
		"if it lists the neighbours of a vertex, give --format metis or --format adjlist", maxColumns)
)

// field is one cell, without its quotes and the blanks around it.
type field struct {
	text []byte
	// escaped text still has its quotes doubled.
	quoted, escaped bool
	// trailed says that more text follows the closing quote.
	trailed bool
	// fleeting text is overwritten before its batch is sent.
	fleeting bool
}

// row is one record of a table. A blank row or a comment has no fields.
type row struct {
	// fields stops at the last that is not empty.
	fields []field
	// cells counts the empty fields at the end too.
	cells   int
	comment []byte
	// next is where the following row starts, so many lines further on.
	next  int
	lines uint64
}

// splitRow splits the row at data[at:] into the space of fields. A blank as
// separator stands for any run of blanks and tabs.
func splitRow(data []byte, at int, separator byte, fields []field) (r row, err error) {
	r = row{fields: fields[:0], lines: 1}
	if bytes.HasPrefix(data[at:], []byte(unpack.ByteOrderMark)) { // left by joining files
		at += len(unpack.ByteOrderMark)
	}
	if start := skipBlanks(data, at); start < len(data) && (data[start] == '#' || data[start] == '%' || data[start] == endOfFile) {
		end := lineEnd(data, start)
		r.comment, r.next = data[start+1:end], afterBreak(data, end)
		return r, nil
	}
	for {
		for at < len(data) && isBlank(data[at]) && (data[at] != separator || separator == ' ') {
			at++
		}
		if separator == ' ' && at < len(data) && len(r.fields) >= 2 && data[at] == '#' && startsRemark(data, at) {
			at = lineEnd(data, at)
		}
		var f field
		if f, at, err = r.cutField(data, at, separator); err != nil {
			return r, err
		}
		if len(r.fields) == maxColumns {
			return r, errWideRow
		}
		r.fields = append(r.fields, f)
		if at == len(data) || isBreak(data[at]) {
			break
		}
		at++
	}
	r.cells, r.next = len(r.fields), afterBreak(data, at)
	for n := len(r.fields); n > 0 && len(r.fields[n-1].text) == 0 && (separator != ' ' || !r.fields[n-1].quoted); n-- {
		r.fields = r.fields[:n-1]
	}
	if separator == ' ' {
		r.cells = len(r.fields)
	}
	return r, nil
}

// startsRemark tells "# note" after an edge from a value such as "#ff0000".
func startsRemark(data []byte, at int) bool { return at+1 == len(data) || data[at+1] <= ' ' }

// cutField returns the field at data[at:] and the place of the byte that ends it.
func (r *row) cutField(data []byte, at int, separator byte) (f field, end int, err error) {
	if at < len(data) && data[at] == '"' {
		if f, at, err = cutQuoted(data, at); err != nil {
			return f, at, err
		}
	}
	for end = at; end < len(data); end++ {
		if c := data[end]; c == separator || c <= '\r' && (isBreak(c) || c == '\t' && separator == ' ') {
			break
		}
	}
	last := end
	for last > at && isBlank(data[last-1]) {
		last--
	}
	if !f.quoted {
		return field{text: data[at:last]}, end, nil
	}
	f.trailed = last > at
	for i := lineEnd(f.text, 0); i < len(f.text); i = lineEnd(f.text, afterBreak(f.text, i)) {
		if r.lines++; f.trailed {
			return f, end, errOpenQuote // two stray quotes would swallow the rows between them
		}
	}
	return f, end, nil
}

func cutQuoted(data []byte, at int) (f field, end int, err error) {
	f.quoted = true
	for end = at + 1; ; end++ {
		n := bytes.IndexByte(data[end:], '"')
		if n < 0 {
			return f, end, errOpenQuote
		}
		if end += n + 1; end == len(data) || data[end] != '"' {
			f.text = data[at+1 : end-1]
			return f, end, nil
		}
		f.escaped = true
	}
}

// rowCutter cuts between rows. Only where there are quotes can a line break be
// inside a row, and then it takes splitRow itself to tell.
func rowCutter(separator byte) cutter {
	var fields []field
	return func(data []byte) int {
		data = data[:cutLines(data)]
		for at := 0; ; {
			quote := bytes.IndexByte(data[at:], '"')
			if quote < 0 {
				return len(data)
			}
			at += cutLines(data[at : at+quote+1])
			r, err := splitRow(data, at, separator, fields)
			if errors.Is(err, errOpenQuote) && r.lines == 1 {
				return at
			} else if err != nil {
				return len(data) // the parser meets the same error
			}
			at, fields = r.next, r.fields
		}
	}
}

// names returns the fields as the names of columns.
func (r *row) names() []string {
	names := make([]string, len(r.fields))
	for i, f := range r.fields {
		names[i] = string(bytes.TrimSpace(unpack.AppendUTF8(nil, f.text)))
	}
	return names
}

// at returns a field, which is empty past the end of the row.
func (r *row) at(column int) field {
	if column < len(r.fields) {
		return r.fields[column]
	}
	return field{}
}

func (r *row) allDigits() bool {
	for _, f := range r.fields {
		if !isDigits(f.text) {
			return false
		}
	}
	return true
}

// plainEnds counts the plain integers in the two columns.
func (r *row) plainEnds(ends [2]int) (count int) {
	for _, column := range ends {
		if isPlain(r.at(column).text) {
			count++
		}
	}
	return count
}
