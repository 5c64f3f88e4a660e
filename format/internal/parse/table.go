package parse

import (
	"bytes"
	"errors"
	"fmt"
	"sync/atomic"
	"unicode/utf8"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
)

var errRagged = errors.New("if each line lists the neighbours of a vertex, give Options.Format metis or Options.Format adjlist")

// table parses the rows of data, once their layout is known.
type table struct {
	*input
	selection
	separator byte
	kind      Kind
	ids       [2]idRange

	// regular tables are refused if the width of their rows hints at a misreading.
	regular bool
	// headerWidth is 0 without a header; headerEnds are its endpoint columns.
	headerWidth int
	headerEnds  [2]field
	// firstWidth and firstDigits describe the first row of data.
	firstWidth  int
	firstDigits bool

	// watch is the id from which on a first row cannot be a line of counts, or 0.
	watch uint64

	headerRecurs, commentFits atomic.Bool
}

func (t *table) beginIDs(named bool) (err error) {
	t.kind, err = t.beginTable(named)
	t.ids = [2]idRange{tableRange(t.kind), tableRange(t.kind)}
	return err
}

func (t *table) model(first *row) { t.firstWidth, t.firstDigits = len(first.fields), first.allDigits() }

// endsFirst reports whether every row is an edge between its first two columns.
func (t *table) endsFirst() bool { return t.ends == [2]int{0, 1} && len(t.conditions) == 0 }

func (t *table) read() (tally, error) {
	plain := plainRows{separator: t.separator, ids: t.ids, least: 2, most: maxColumns - 1, watch: t.watch, avoid: string(t.headerEnds[0].text)}
	if t.regular && (t.firstDigits || t.kind == Names || t.headerWidth > 0) {
		plain.least, plain.most = t.firstWidth, t.firstWidth
		if t.headerWidth > 0 {
			plain.most = min(plain.most, t.headerWidth)
		}
	}
	if t.kind == Names && t.guarded() {
		t.note("apostrophes before formulas taken off")
	}
	total, err := t.readBody(body{cut: rowCutter(t.separator), parse: func(c *chunk, out *output) error {
		return t.parse(c, out, &plain)
	}})
	if t.headerRecurs.Load() {
		t.warnf("rows that repeat the header were skipped")
	}
	if t.commentFits.Load() {
		t.warnf("lines that start with # or %% were skipped as comments, though some look like edges; put such names in double quotes")
	}
	return total, err
}

func (t *table) parse(c *chunk, out *output, plain *plainRows) error {
	numbers := t.endsFirst() && t.kind != Names && plain.most >= 2
	names := t.endsFirst() && t.kind == Names && plain.most >= 2 && utf8.Valid(c.data) && !t.guarded()
	for at := 0; ; {
		if numbers {
			at = plain.numbers(c, at, out)
		} else if names {
			at = plain.names(c, at, out)
		}
		if at == len(c.data) {
			return nil
		}
		r := &out.record
		err := r.split(c.data, at, t.separator)
		if err == nil && len(r.fields) == 1 && t.separator == '\t' && t.kind != Names && r.cells == 1 && bytes.IndexByte(c.data[at:r.next], '"') < 0 {
			err = r.split(c.data, at, ' ') // a line that was typed in
		}
		if err != nil {
			return err
		}
		if len(r.fields) > 0 {
			if err := t.addRow(r, c, out); err != nil {
				return err
			}
		} else if t.kind == Names && t.looksLikeEdge(r) {
			t.commentFits.Store(true)
		}
		at, c.lines = r.next, c.lines+r.lines
	}
}

// looksLikeEdge reports whether a comment may be a row that starts with a name such as #tag.
func (t *table) looksLikeEdge(r *row) bool {
	hidden := row{fields: r.fields}
	return len(r.comment) > 0 && r.comment[0] > ' ' && hidden.split(r.comment, 0, t.separator) == nil && len(hidden.fields) == t.firstWidth
}

func (t *table) addRow(r *row, c *chunk, out *output) error {
	a, b := r.at(t.ends[0]), r.at(t.ends[1])
	if t.repeatsHeader(a, b) {
		t.headerRecurs.Store(true)
		return nil
	}
	if err := t.checkWidth(r); err != nil {
		return err
	}
	if a.trailed || b.trailed {
		return errors.New(`text follows the closing quote of an id; a quote inside quotes is written ""`)
	}
	keep, err := t.passes(r)
	if err != nil {
		return err
	}
	c.rows++
	if t.kind == Names {
		if t.guarded() {
			a.text, b.text = bytes.TrimPrefix(a.text, []byte("'")), bytes.TrimPrefix(b.text, []byte("'"))
		}
		return out.namedRow(a, b, keep)
	}
	u, err := t.ids[0].parse(trimSpaces(a.text))
	if err != nil {
		return err
	}
	v, err := t.ids[1].parse(trimSpaces(b.text))
	if err != nil {
		return err
	}
	c.highest, c.zero = max(c.highest, u, v), c.zero || u == 0 || v == 0
	out.row(u, v, keep)
	return nil
}

// guarded reports whether the header is source,"target", quoted just so. That is how
// an export says that it has put an apostrophe before names that look like formulas.
func (t *table) guarded() bool {
	plain, quoted := &t.headerEnds[0], &t.headerEnds[1]
	if plain.quoted {
		plain, quoted = quoted, plain
	}
	return !plain.quoted && quoted.quoted && string(plain.text) == "source" && string(quoted.text) == "target"
}

// trimSpaces takes spaces of every script off a number.
func trimSpaces(text []byte) []byte {
	if len(text) > 0 && text[0]-'0' <= 9 && text[len(text)-1]-'0' <= 9 {
		return text
	}
	return bytes.TrimSpace(text)
}

// repeatsHeader spots the header of another part, in files that were joined.
func (t *table) repeatsHeader(a, b field) bool {
	u, v := &t.headerEnds[0], &t.headerEnds[1]
	return len(u.text) > 0 && bytes.Equal(a.text, u.text) && bytes.Equal(b.text, v.text) &&
		a.quoted == u.quoted && b.quoted == v.quoted && !lex.IsDigits(u.text)
}

func (t *table) checkWidth(r *row) error {
	width := len(r.fields)
	switch {
	case r.cells < t.width() && t.width() == 2:
		return fmt.Errorf("the row holds only %s, and an edge needs two ids; %w", lex.Show(r.fields[0].text), errRagged)
	case r.cells < t.width():
		return fmt.Errorf("the row has %d columns, and column %d is needed", r.cells, t.width())
	case !t.regular:
	case t.headerWidth > 0 && t.separator != ' ':
		if width > t.headerWidth && (t.kind == Names || width != t.firstWidth) {
			return fmt.Errorf("the row has %d columns and the header %d; put a value that holds the separator in double quotes", width, t.headerWidth)
		}
	case width == t.firstWidth:
	case t.separator == ' ' && !t.endsFirst():
		return fmt.Errorf("the row has %d columns and the first had %d, so it is unclear which are the chosen ones", width, t.firstWidth)
	case t.firstDigits && r.allDigits() && r.cells != t.firstWidth:
		return fmt.Errorf("the row has %d integers and the first had %d; %w", width, t.firstWidth, errRagged)
	case t.kind == Names && r.cells != t.firstWidth && !isAttribute(r.at(2).text):
		return fmt.Errorf("the row has %d columns and the first had %d; put a name that holds the separator in double quotes, or, %w",
			width, t.firstWidth, errRagged)
	}
	return nil
}

// isAttribute reports whether a third column is surely no piece of a name.
func isAttribute(text []byte) bool { return len(text) == 0 || text[0] == '{' || lex.IsNumber(text) }

func (t *table) passes(r *row) (bool, error) {
	keep := true
	for i := range t.conditions {
		c := &t.conditions[i]
		holds, err := c.holdsFor(r.at(c.column).text, t.separator == ';')
		if err != nil {
			return false, err
		}
		keep = keep && holds
	}
	return keep, nil
}
