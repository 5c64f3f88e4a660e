package format

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"strings"

	"github.com/bigcover/bigcover/format/internal/dict"
	"github.com/bigcover/bigcover/format/internal/parse"
	"github.com/bigcover/bigcover/format/internal/parse/lex"
	"github.com/bigcover/bigcover/format/internal/parse/table"
	"github.com/bigcover/bigcover/internal/work"
)

// idList is a file of ids, one a line, spelt as in a cover.
type idList struct {
	*entries
	g        *Graph
	spelling ids
	// fields is how many an id has, with tabs between them.
	fields int
	// header is the first line, if it was taken for one.
	header string
	begun  bool
	// matched counts its vertices, once they are known.
	matched uint64
}

func (g *Graph) readList(ctx context.Context, owner *work.Arena, options Options, path string) (*idList, error) {
	example, err := g.exampleID()
	if err != nil {
		return nil, err
	}
	l := &idList{g: g, spelling: g.ids, fields: strings.Count(example, "\t") + 1}
	if l.entries, err = newEntries(ctx, owner, path, "", 0.25); err != nil {
		return nil, err
	}
	file, err := parse.OpenText(ctx, path, orStdin(options.Stdin))
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	lines, place := bufio.NewScanner(file), parse.Entry{Path: path, Line: 1}
	lines.Buffer(make([]byte, 4*dict.MaxName), 0)
	lines.Split(func(text []byte, last bool) (int, []byte, error) {
		line, length := cutLine(text, last)
		if length == 0 {
			return 0, nil, nil
		}
		return length, line, nil
	})
	for ; lines.Scan(); place.Line++ {
		if err := l.takeLine(trimBlanks(lines.Bytes()), place); err != nil {
			return nil, err
		}
		if place.Line%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	if err := lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		return nil, refuseAt(place, "the line is longer than any id")
	} else if err != nil {
		return nil, err
	}
	return l, l.sorter.Seal(ctx)
}

func (l *idList) takeLine(line []byte, place parse.Entry) error {
	comments := "#%"
	if l.spelling.Kind == nameIDs {
		comments = ""
	}
	id := l.tabbed(unquote(line))
	switch {
	case lex.IsRemark(line, comments) || len(id) == 0:
		return nil
	case bytes.IndexByte(id, 0) >= 0:
		return refuseAt(place, "it holds a NUL byte, so it is no list of ids")
	case !l.begun:
		if isHeader, err := l.isHeader(id); isHeader || err != nil {
			l.header = string(id)
			return err
		}
		if l.g.Vertices() == 0 && !lex.IsPlain(id) { // with no edges, nothing else says what ids are
			l.spelling = ids{Kind: nameIDs}
		}
	}
	l.begun = true
	return l.addID(&l.spelling, id, place)
}

// tabbed takes the first fields of a line that has blanks between them, or more than an
// id has, as PLINK does.
func (l *idList) tabbed(line []byte) []byte {
	if l.fields == 1 || bytes.Count(line, []byte("\t")) == l.fields-1 {
		return line
	}
	fields := bytes.Split(line, []byte("\t"))
	if len(fields) < l.fields {
		fields = bytes.Fields(line)
	}
	return bytes.Join(fields[:min(len(fields), l.fields)], []byte("\t"))
}

// isHeader reports whether the first line names a column, and no vertex.
func (l *idList) isHeader(line []byte) (bool, error) {
	n := l.g.Vertices()
	switch {
	case l.header != "":
		return false, nil
	case l.spelling.Kind != nameIDs && n > 0:
		return !bytes.ContainsAny(line, "0123456789"), nil
	case !table.NamesIDs(string(line)):
		return false, nil
	case n == 0:
		return true, nil
	}
	v, err := l.g.ids.cursor().seek(line, n)
	return v >= n, err
}
