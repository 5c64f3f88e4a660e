package parse

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/bigcover/bigcover/internal/suggest"
)

// endpointNames are pairs of column names, simplified, that mean an edge.
var endpointNames = [][2]string{
	{"source", "target"}, {"from", "to"}, {"src", "dst"}, {"src", "dest"}, {"src", "tgt"}, {"src", "trg"},
	{"source", "destination"}, {"source", "dest"}, {"origin", "destination"},
}

// weakEndpointNames mark a header only in the first two columns: further
// right they are as likely to be times or coordinates.
var weakEndpointNames = [][2]string{{"start", "end"}, {"head", "tail"}, {"left", "right"}, {"parent", "child"}}

// simplify reduces "FromNodeId" and "from_id" to "from".
func simplify(name string) string {
	name = lettersAndDigits(name)
	for _, suffix := range []string{"id", "name", "node", "vertex"} {
		name = strings.TrimSuffix(name, suffix)
	}
	return name
}

func lettersAndDigits(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}

// namedEndpoints finds the columns that a header calls the ends of an edge.
func namedEndpoints(header []string) (ends [2]int, found bool) {
	for _, reduce := range []func(string) string{lettersAndDigits, simplify} {
		for _, pair := range endpointNames {
			for side, name := range pair {
				ends[side] = slices.IndexFunc(header, func(column string) bool { return reduce(column) == name })
			}
			if min(ends[0], ends[1]) >= 0 {
				return ends, true
			}
		}
	}
	if len(header) < 2 {
		return [2]int{0, 1}, false
	}
	return [2]int{0, 1}, slices.Contains(weakEndpointNames, [2]string{simplify(header[0]), simplify(header[1])})
}

// areTwins reports whether two names are like id_1 and id_2, or geneA and geneB.
func areTwins(a, b string) bool {
	a, b = lettersAndDigits(a), lettersAndDigits(b)
	return len(a) > 2 && a != b && (strings.Replace(a, "1", "2", 1) == b ||
		strings.HasSuffix(a, "a") && b == a[:len(a)-1]+"b")
}

// findColumn resolves a name, or else a number from 1.
func findColumn(column string, header []string) (int, error) {
	if number, err := strconv.Atoi(column); err == nil {
		return number - 1, nil
	}
	column = strings.TrimLeft(column, "#")
	for _, same := range []func(a, b string) bool{func(a, b string) bool { return a == b }, strings.EqualFold} {
		matches := func(name string) bool { return same(strings.TrimLeft(name, "#"), column) }
		if at := slices.IndexFunc(header, matches); at >= 0 {
			if slices.ContainsFunc(header[at+1:], matches) {
				return 0, fmt.Errorf("several columns are called %q: give a number", column)
			}
			return at, nil
		}
	}
	if len(header) == 0 {
		return 0, fmt.Errorf("there is no header row to find the column %q in: give a number", column)
	}
	return 0, suggest.Unknown("column", column, header)
}

// selection says which columns matter.
type selection struct {
	ends       [2]int
	conditions []condition
}

// selectColumns applies the flags to a header, which may be nil. The default
// endpoints are those that it names, or else the first two columns.
func (o Options) selectColumns(header []string) (s selection, err error) {
	var named bool
	if s.ends, named = namedEndpoints(header); !named && len(header) > 2 && header[0] == "" {
		s.ends = [2]int{1, 2} // after the row labels of a data frame
	}
	for side, column := range o.Columns {
		if s.ends[side], err = findColumn(column, header); err != nil {
			return s, err
		}
	}
	if s.ends[0] == s.ends[1] {
		return s, fmt.Errorf("Options.Columns names column %d twice", s.ends[0]+1)
	}
	s.conditions = o.conditions()
	for i := range s.conditions {
		if s.conditions[i].column, err = findColumn(s.conditions[i].name, header); err != nil {
			return s, err
		}
	}
	return s, nil
}

// width returns how many columns a row must have.
func (s *selection) width() int {
	last := max(s.ends[0], s.ends[1])
	for _, c := range s.conditions {
		last = max(last, c.column)
	}
	return last + 1
}
