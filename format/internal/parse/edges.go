package parse

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
)

// usualColumns are two ids, a weight and a time.
const usualColumns = 4

// readEdges reads a table with an edge in each row.
func readEdges(in *input) error {
	s, err := in.sampleTable()
	if err != nil {
		return err
	} else if len(s.rows) == 0 {
		return in.readEmptyTable(s.separator)
	}
	h := s.findHeading(in.options, in.header)
	t, err := in.newTable(&s, h)
	if err != nil {
		return err
	}
	in.tellHeading(&s, h)
	if h.rows == len(s.rows) {
		last := &s.rows[h.rows-1]
		in.text.skip(last.next, last.line+last.lines)
		if _, err := in.sampleTable(); err != nil { // drops comments that hid the data
			return err
		}
		s, h = takeSample(in.text.unread[:lex.CutLines(in.text.unread)], s.separator), heading{}
		if len(s.rows) == 0 {
			return in.readEmptyTable(s.separator)
		}
	}
	if err := t.beginIDs(s.holdsNames(h, t.ends)); err != nil {
		return err
	}
	counts := t.suspectCounts(&s, h)
	if counts != nil {
		h.rows++
		t.watch = max(counts.vertices, counts.vertices+1)
	}
	first := &s.rows[h.rows]
	t.model(&first.row)
	t.warnIfNumeric(s.rows[h.rows:])
	if t.firstDigits && t.firstWidth > usualColumns && t.headerWidth == 0 && in.options.Columns == nil {
		in.warnf("only the first 2 of %d integers in each row were read, as Options.Columns 1,2 says too; %v", t.firstWidth, errRagged)
	}
	in.text.skip(first.start, first.line)
	total, err := t.read()
	if err != nil || counts == nil {
		return err
	}
	return t.settleCounts(counts, total)
}

// sampleTable drops all but the last of the comments above a table, and splits its first rows.
func (in *input) sampleTable() (sample, error) {
	var comment []byte
	for {
		in.text.skipEmptyLines()
		line, err := in.text.peekLine()
		if err != nil {
			return sample{}, err
		}
		trimmed := bytes.Trim(line, " \t\r\n,;|")
		if len(line) == 0 || !lex.IsRemark(trimmed, "#%") || len(trimmed) > 0 && trimmed[0] != bytes.TrimSpace(line)[0] {
			break
		}
		if len(trimmed) > 0 {
			comment = append(comment[:0], bytes.TrimSpace(line)[1:]...)
		}
		in.text.skip(len(line), 1)
	}
	_, extension := in.part.Stem()
	for _, size := range []int{sampleSize, maxLine} {
		data, err := in.text.peek(size)
		if err != nil {
			return sample{}, err
		}
		s, rival := bestSample(data[:lex.CutLines(data)], extension)
		if len(s.rows) <= maxTitles && len(data) == sampleSize && size == sampleSize {
			continue
		}
		if len(s.rows) > 0 && s.rows[0].above == nil {
			s.rows[0].above = comment
		}
		if rival != 0 {
			in.warnf("both %s and %s could separate the columns; %[1]s were taken, and a header row would settle it", separatorNames[s.separator], separatorNames[rival])
		}
		return s, nil
	}
	return sample{}, nil
}

// readEmptyTable reads on where the sample had no row, to find out why.
func (in *input) readEmptyTable(separator byte) error {
	separator = cmp.Or(separator, ' ')
	_, err := in.readBody(body{cut: rowCutter(separator), parse: func(c *chunk, out *output) error {
		for at := 0; at < len(c.data); {
			r := &out.record
			if err := r.split(c.data, at, separator); err != nil {
				return err
			} else if len(r.fields) > 0 {
				return errLongLine
			}
			at, c.lines = r.next, c.lines+r.lines
		}
		return nil
	}})
	return err
}

func (in *input) newTable(s *sample, h heading) (t *table, err error) {
	t = &table{input: in, separator: s.separator, regular: true}
	in.note(separatorNames[s.separator])
	var names []string
	if h.header != nil {
		names = h.header.names()
		if h.rows > h.titles && s.hasRowLabels(h.titles) {
			names = slices.Insert(names, 0, "")
		}
		t.headerWidth = max(len(names), h.header.cells)
		in.header = &row{cells: t.headerWidth}
		for _, name := range names {
			in.header.fields = append(in.header.fields, field{text: []byte(name)})
		}
	}
	if t.selection, err = in.options.selectColumns(names); err != nil {
		return nil, err
	}
	if h.rows > h.titles && max(t.ends[0], t.ends[1]) < len(names) {
		for side, column := range t.ends {
			t.headerEnds[side] = field{text: []byte(names[column]), quoted: h.header.at(column).quoted}
		}
	}
	if t.ends != [2]int{0, 1} {
		in.note(fmt.Sprintf("columns %d and %d", t.ends[0]+1, t.ends[1]+1))
	}
	return t, nil
}

// tellHeading says which way the first rows were taken.
func (in *input) tellHeading(s *sample, h heading) {
	if h.titles > 0 {
		in.note("title")
	}
	if h.rows > h.titles {
		in.note("header row")
	}
	if !h.doubt {
		return
	}
	r := &s.rows[max(h.rows-1, 0)]
	line := in.text.line + r.line + 1
	start := lex.Show(bytes.TrimSpace(in.text.unread[r.start:r.next]))
	switch {
	case h.rows > h.titles:
		in.warnf("line %d, %s, was taken for a header; if it is an edge, give Options.Header no", line, start)
	case h.titles > 0:
		in.warnf("line %d, %s, was taken for a title; if it is an edge, give Options.Header no", line, start)
	default:
		in.warnf("line %d, %s, was taken for an edge; if it is a header, give Options.Header yes", line, start)
	}
}
