package parse

import (
	"bytes"
	"slices"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
)

const (
	sampleSize = 64 << 10
	sampleRows = 200
)

// separators are in the order of preference: the rarer a byte is inside a
// name, the more it means that every row has it.
const separators = "\t;|, "

var separatorNames = map[byte]string{'\t': "tabs", ';': "semicolons", '|': "bars", ',': "commas", ' ': "blanks"}

// sample is the first rows of a table, split in one way.
type sample struct {
	separator byte
	rows      []sampleRow
	// width is the commonest number of cells.
	width int
}

type sampleRow struct {
	row
	// start and line count the bytes and lines before the row.
	start int
	line  uint64
	// above is the last comment before the row.
	above []byte
	// apart says that a blank row follows.
	apart bool
}

func takeSample(data []byte, separator byte) sample {
	s := sample{separator: separator}
	var above []byte
	var line uint64
	widths := map[int]int{}
	for at, cells := 0, 0; at < len(data) && len(s.rows) < sampleRows && cells < 4*maxColumns; {
		var r row
		if r.split(data, at, separator) != nil {
			break
		}
		switch {
		case len(r.fields) > 0:
			s.rows = append(s.rows, sampleRow{row: r, start: at, line: line, above: above})
			if widths[r.cells]++; widths[r.cells] >= widths[s.width] {
				s.width = r.cells
			}
		case r.comment != nil:
			above = r.comment
		case len(s.rows) > 0:
			s.rows[len(s.rows)-1].apart = true
		}
		at, line, cells = r.next, line+r.lines, cells+r.cells
	}
	return s
}

// fitness ranks the ways to split a sample: first by whether most rows start
// as only an edge would, then by how many are clean and of one width.
func (s *sample) fitness() (fitness int) {
	telling := 0
	for i, r := range s.rows {
		if len(r.fields) < 2 {
			if i == 0 && r.cells > 1 && r.cells == s.width && r.apart {
				fitness += 3 // a title that a spreadsheet has padded
			}
			continue
		}
		integers := lex.IsPlain(r.fields[0].text) && (lex.IsPlain(r.fields[1].text) || len(r.fields[1].text) == 0)
		if integers || s.separator == ' ' && bytes.HasPrefix(r.at(2).text, []byte("{")) {
			telling++
		}
		if fitness++; r.cells == s.width && !slices.ContainsFunc(r.fields, isUnclean) {
			fitness += 2
		}
	}
	if 2*telling > len(s.rows) {
		fitness += 4 * sampleRows
	}
	return fitness
}

func isUnclean(f field) bool { return f.trailed || !f.quoted && bytes.IndexByte(f.text, '"') >= 0 }

// bestSample finds the separator. Rival is one that fits as well and would
// give other ids, or 0.
func bestSample(data []byte, extension string) (best sample, rival byte) {
	order := separators
	if extension == ".csv" && !bytes.Contains(data, []byte(", ")) {
		order = "\t,;| "
	}
	most := 0
	for _, separator := range []byte(order) {
		s := takeSample(data, separator)
		switch fitness := s.fitness(); {
		case fitness > most, separator == ' ' && most == 0:
			best, most, rival = s, fitness, 0
		case fitness < most || most == 0 || best.separator == '\t':
		case separator != ' ':
			if rival = separator; s.width > best.width && separator != ',' {
				best, rival = s, best.separator
			}
		case extension != ".csv" && !bytes.Contains(data, []byte{best.separator, ' '}):
			if rival = separator; best.separator == '|' { // ids such as gi|5524211
				best, rival = s, best.separator
			}
		}
	}
	if best.separator == ';' && rival == ',' && best.width > 2 {
		rival = 0 // decimal commas
	}
	return best, rival
}
