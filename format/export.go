package format

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/bigcover/bigcover/internal/suggest"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// ExportOptions say how Export writes a graph.
type ExportOptions struct {
	// Format is edges, csv, metis, dimacs, pace, mtx, pairs32 or pairs64. By
	// default the extension of the path tells it, and else it is edges.
	Format string
	// Stdout is what the path "-" means, by default that of the process.
	Stdout io.Writer
}

// exportFormat is a row of the table of what Export writes.
type exportFormat struct {
	name       string
	extensions []string
	// header takes the numbers of vertices and edges. A format that declares them
	// numbers the vertices from 1; any other is a table, in the input's ids.
	header string
	// An edge is written as before, one end, between, the other end and a line break.
	before, between string
	// lowerTriangle formats want the larger end first.
	lowerTriangle bool
	// adjacency formats have a line for each vertex; raw ones, words of this size.
	adjacency bool
	raw       int
}

var exportFormats = []exportFormat{
	{name: "edges", extensions: []string{".txt", ".edges", ".el"}, header: "# source target\n", between: " "},
	{name: "csv", extensions: []string{".csv"}, header: "source,target\n", between: ","},
	{name: "metis", extensions: []string{".metis", ".graph"}, header: "%d %d\n", adjacency: true},
	{name: "dimacs", extensions: []string{".dimacs", ".clq", ".col", ".mis"}, header: "p edge %d %d\n", before: "e ", between: " "},
	{name: "pace", extensions: []string{".gr", ".pace"}, header: "p td %d %d\n", between: " "},
	{
		name: "mtx", extensions: []string{".mtx"}, between: " ", lowerTriangle: true,
		header: "%%%%MatrixMarket matrix coordinate pattern symmetric\n%[1]d %[1]d %[2]d\n",
	},
	{name: "pairs32", extensions: []string{".pairs32"}, raw: 4},
	{name: "pairs64", extensions: []string{".pairs64"}, raw: 8},
}

func (f *exportFormat) numbered() bool { return strings.Contains(f.header, "%") }

func (o ExportOptions) format(path string) (*exportFormat, error) {
	if isCompressedName(path) {
		path = strings.TrimSuffix(path, filepath.Ext(path))
	}
	var names []string
	for i, f := range exportFormats {
		if f.name == o.Format || o.Format == "" && slices.Contains(f.extensions, strings.ToLower(filepath.Ext(path))) {
			return &exportFormats[i], nil
		}
		names = append(names, f.name)
	}
	if o.Format == "" {
		return &exportFormats[0], nil
	}
	return nil, suggest.Unknown("export format", o.Format, names)
}

// Validate reports a format that does not exist.
func (o ExportOptions) Validate() error {
	_, err := o.format("")
	return err
}

// Export writes g to path, or "-", for other programs, and returns the name of
// the format. A path that ends in .gz or .zst is compressed.
//
// METIS, DIMACS, PACE and Matrix Market number the vertices from 1, in the order
// of their ids. The others keep the ids, and give an isolated vertex a loop,
// which is their only way to hold it.
func Export(ctx context.Context, path string, graph stream.Graph, options ExportOptions) (string, error) {
	g := wrap(graph)
	f, err := options.format(path)
	if err != nil {
		return "", err
	}
	arena := work.From(ctx).Arena("the ids")
	defer arena.Close()
	e := &exporter{exportFormat: f, ids: &g.ids}
	if f.numbered() {
		e.ids = &ids{Kind: numberIDs, Base: 1}
	}
	if e.out, err = createOutput(ctx, path, g, options.Stdout); err != nil {
		return "", err
	}
	defer e.out.close()
	if err := work.Guard(func() error { return e.begin(ctx, arena, g) }); err != nil {
		return "", err
	}
	if stream.IsWide(g) {
		err = exportLists(ctx, e, stream.SourceOf[uint64](g))
	} else {
		err = exportLists(ctx, e, stream.SourceOf[uint32](g))
	}
	if err := cmp.Or(err, e.err, e.index.err); err != nil {
		return "", err
	}
	if e.isolated > 0 {
		arena.Job().Warnf("%s can hold an isolated vertex only as a loop, and got %d of those; metis, dimacs, pace and mtx need none", f.name, e.isolated)
	}
	if stream.Forced(g) != nil {
		arena.Job().Warnf("the loops of the input are not exported")
	}
	if err := e.out.write(e.text); err != nil {
		return "", err
	}
	return f.name, e.out.commit(ctx)
}

type exporter struct {
	*exportFormat
	ids      *ids
	index    *idIndex
	out      *output
	text     []byte
	isolated uint64
	err      error
}

func (e *exporter) begin(ctx context.Context, arena *work.Arena, g *Graph) error {
	n := g.Vertices()
	m, err := g.Edges(ctx)
	if err != nil {
		return err
	}
	if e.raw > 0 && (e.ids.Kind == nameIDs || e.ids.TwoSided) {
		return fmt.Errorf("%s holds plain integers, and the ids of this graph are not: use edges or csv to keep them, or pace to number them", e.name)
	}
	if err := cmp.Or(e.out.checkSpace(m*uint64(max(4, 2*e.raw))), e.out.start()); err != nil {
		return err
	}
	if e.index, err = newIDIndex(ctx, arena, e.ids, n); err != nil {
		return err
	}
	if e.raw == 4 && n > 0 && binary.BigEndian.Uint64(e.index.key(n-1)) >= 1<<32 {
		return fmt.Errorf("the id %s does not fit in pairs32: use pairs64", e.ids.appendText(nil, e.index.key(n-1)))
	}
	if e.text = []byte(e.header); e.numbered() {
		e.text = fmt.Appendf(nil, e.header, n, m)
	}
	return nil
}

func exportLists[V stream.Vertex](ctx context.Context, e *exporter, source stream.Source[V]) error {
	return stream.Pass[V]{Phase: "exporting", Visit: func(b *stream.Block[V]) error {
		for u := b.First(); u < b.End() && e.err == nil; u++ {
			list := b.List(u)
			for i, v := range list {
				if e.adjacency {
					e.text = strconv.AppendUint(append(e.text, " "[:min(i, 1)]...), uint64(v)+1, 10)
					e.spill()
				} else if (uint64(v) < u) == e.lowerTriangle {
					e.edge(u, uint64(v))
				}
			}
			if e.adjacency {
				e.text = append(e.text, '\n')
				e.spill()
			} else if len(list) == 0 && !e.numbered() {
				e.isolated++
				e.edge(u, u)
			}
		}
		return e.err
	}}.Run(ctx, source)
}

func (e *exporter) edge(u, v uint64) {
	e.text = append(e.text, e.before...)
	e.id(u)
	e.text = append(e.text, e.between...)
	if e.id(v); e.raw == 0 {
		e.text = append(e.text, '\n')
	}
	e.spill()
}

func (e *exporter) id(v uint64) {
	switch key := e.index.key(v); {
	case e.raw > 0:
		e.text = binary.LittleEndian.AppendUint64(e.text, binary.BigEndian.Uint64(key))[:len(e.text)+e.raw]
	case e.ids.Kind != nameIDs:
		e.text = e.ids.appendText(e.text, key)
	case isBareWord(key):
		e.text = append(e.text, key...)
	default:
		e.text = appendQuoted(e.text, key)
	}
}

// isBareWord reports whether a name reads back the same without quotes.
func isBareWord(name []byte) bool {
	digitsOnly := true
	for _, c := range name {
		if c <= ' ' || strings.IndexByte(`"',;|`, c) >= 0 {
			return false
		}
		digitsOnly = digitsOnly && '0' <= c && c <= '9'
	}
	return !digitsOnly && strings.IndexByte("#%*", name[0]) < 0
}

func (e *exporter) spill() {
	if len(e.text) >= textBuffer {
		e.err, e.text = cmp.Or(e.err, e.out.write(e.text)), e.text[:0]
	}
}
