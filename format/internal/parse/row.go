package parse

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
	"github.com/bigcover/bigcover/format/internal/parse/unpack"
)

// maxColumns is the most fields that a row may have.
const maxColumns = 4096

var (
	errOpenQuote  = errors.New("a quote is opened and never closed")
	errStrayQuote = errors.New("a quote is opened and not closed before the next one")
	errWideRow    = fmt.Errorf("the row has more than the limit of %d columns; "+
		"if it lists the neighbours of a vertex, give Options.Format metis or Options.Format adjlist", maxColumns)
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

// split makes r the row at data[at:], reusing its space. A blank as separator
// stands for any run of blanks and tabs.
func (r *row) split(data []byte, at int, separator byte) error {
	r.fields, r.cells, r.comment, r.lines = r.fields[:0], 0, nil, 1
	if bytes.HasPrefix(data[at:], []byte(unpack.ByteOrderMark)) { // left by joining files
		at += len(unpack.ByteOrderMark)
	}
	if start := lex.SkipBlanks(data, at); start < len(data) && (data[start] == '#' && !isSpreadsheetError(data[start:]) || data[start] == '%' || data[start] == lex.EndOfFile) {
		end := lex.LineEnd(data, start)
		r.comment, r.next = data[start+1:end], lex.AfterBreak(data, end)
		return nil
	}
	for {
		for at < len(data) && lex.IsBlank(data[at]) && (data[at] != separator || separator == ' ') {
			at++
		}
		if separator == ' ' && at < len(data) && len(r.fields) >= 2 && data[at] == '#' && startsRemark(data, at) {
			at = lex.LineEnd(data, at)
		}
		if len(r.fields) == maxColumns {
			return errWideRow
		}
		r.fields = append(r.fields, field{})
		f := &r.fields[len(r.fields)-1]
		if at < len(data) && data[at] == '"' {
			var err error
			if at, err = r.cutQuoted(f, data, at, separator); err != nil {
				return err
			}
		} else {
			end := cellEnd(data, at, separator)
			f.text, at = lex.TrimBlanks(data[at:end]), end
		}
		if at == len(data) || lex.IsBreak(data[at]) {
			break
		}
		at++
	}
	r.cells, r.next = len(r.fields), lex.AfterBreak(data, at)
	for n := len(r.fields); n > 0 && len(r.fields[n-1].text) == 0 && (separator != ' ' || !r.fields[n-1].quoted); n-- {
		r.fields = r.fields[:n-1]
	}
	if separator == ' ' {
		r.cells = len(r.fields)
	}
	return nil
}

// isSpreadsheetError tells a cell that failed from a comment, so that its row is not lost in silence.
func isSpreadsheetError(data []byte) bool {
	for _, failure := range [...]string{"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"} {
		if len(data) >= len(failure) && string(data[:len(failure)]) == failure {
			return true
		}
	}
	return false
}

// startsRemark tells "# note" after an edge from a value such as "#ff0000".
func startsRemark(data []byte, at int) bool { return at+1 == len(data) || data[at+1] <= ' ' }

// cellEnd returns the place of the separator or line break that comes next.
func cellEnd(data []byte, at int, separator byte) int {
	for ; at < len(data); at++ {
		for at+8 < len(data) {
			n := lex.FirstOf(lex.Load(data, at), separator)
			if at += n; n < 8 {
				break
			}
		}
		if c := data[at]; c == separator || lex.IsBreak(c) || c == '\t' && separator == ' ' {
			break
		}
	}
	return at
}

// cutQuoted fills f from the quote at data[at], and returns where its cell ends.
func (r *row) cutQuoted(f *field, data []byte, at int, separator byte) (int, error) {
	f.quoted = true
	closing := at + 1
	for ; ; closing += 2 {
		n := bytes.IndexByte(data[closing:], '"')
		if n < 0 {
			return 0, errOpenQuote
		}
		if closing += n; closing+1 == len(data) || data[closing+1] != '"' {
			break
		}
		f.escaped = true
	}
	end := cellEnd(data, closing+1, separator)
	f.text, f.trailed = data[at+1:closing], len(lex.TrimBlanks(data[closing+1:end])) > 0
	for i := lex.LineEnd(f.text, 0); i < len(f.text); i = lex.LineEnd(f.text, lex.AfterBreak(f.text, i)) {
		if r.lines++; f.trailed {
			return 0, errStrayQuote // it would swallow the rows up to the next one
		}
	}
	return end, nil
}

// rowCutter cuts between rows. Only where there are quotes can a line break be
// inside a row, and then it takes splitting to tell.
func rowCutter(separator byte) cutter {
	var r row
	return func(data []byte) int {
		data = data[:lex.CutLines(data)]
		for at := 0; ; {
			quote := bytes.IndexByte(data[at:], '"')
			if quote < 0 {
				return len(data)
			}
			at += lex.CutLines(data[at : at+quote+1])
			if err := r.split(data, at, separator); errors.Is(err, errOpenQuote) {
				return at
			} else if err != nil {
				return len(data) // the parser meets the same error
			}
			at = r.next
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
		if !lex.IsDigits(f.text) {
			return false
		}
	}
	return true
}

// plainEnds counts the plain integers in the two columns.
func (r *row) plainEnds(ends [2]int) (count int) {
	for _, column := range ends {
		if lex.IsPlain(r.at(column).text) {
			count++
		}
	}
	return count
}
