package parse

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"

	"github.com/bigcover/bigcover/format/internal/parse/unpack"
)

// format is one way to write a graph down.
type format struct {
	// name is the value of Options.Format, and title is for the summary.
	name, title string
	binary      bool
	// columns and names say whether Options.Columns, Options.Where and Options.IDs names apply.
	columns, names bool
	// claims sees the start of the file, decoded if the format is text, and the
	// extension of its name.
	claims func(head []byte, extension string) bool
	read   func(in *input) error
}

// formats lists those that content gives away first, then those that only a
// name does. The edge list takes any text that is left.
func formats() []*format {
	return []*format{
		{name: "parquet", title: "Parquet", binary: true, columns: true, names: true, claims: claimsParquet, read: readParquet},
		{name: "dimacs", title: "binary DIMACS", binary: true, claims: claimsBinaryDIMACS, read: readBinaryDIMACS},
		{name: "mtx", title: "Matrix Market", claims: claimsMatrixMarket, read: readMatrixMarket},
		{name: "konect", title: "KONECT", columns: true, names: true, claims: claimsKONECT, read: readKONECT},
		{name: "pajek", title: "Pajek", claims: claimsPajek, read: readPajek},
		{name: "pace", title: "PACE", claims: claimsPACE, read: readDIMACS},
		{name: "dimacs", title: "DIMACS", claims: claimsDIMACS, read: readDIMACS},
		{name: "webgraph", title: "WebGraph", binary: true, claims: claimsWebGraph, read: readWebGraph},
		{name: "pairs32", title: "32-bit pairs", binary: true, claims: named(".pairs32"), read: readPairs(4)},
		{name: "pairs64", title: "64-bit pairs", binary: true, claims: named(".pairs64"), read: readPairs(8)},
		{name: "metis", title: "METIS", claims: claimsMETIS, read: readMETIS},
		{name: "adjlist", title: "adjacency list", names: true, claims: named(".adjlist", ".adj"), read: readAdjacencyList},
		{name: "edges", title: "edge list", columns: true, names: true, claims: anyText, read: readEdges},
	}
}

// Formats returns the values of Options.Format.
func Formats() []string {
	var names []string
	for _, f := range formats() {
		names = append(names, f.name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func formatNamed(name string) *format {
	for _, f := range slices.Backward(formats()) {
		if f.name == name {
			return f
		}
	}
	return nil
}

func anyText([]byte, string) bool { return true }

func named(extensions ...string) func([]byte, string) bool {
	return func(_ []byte, extension string) bool { return slices.Contains(extensions, extension) }
}

// chooseFormat picks the format of the part, and opens it as text if it is.
func (in *input) chooseFormat() (*format, error) {
	_, extension := in.part.Stem()
	forced := formatNamed(in.options.Format)
	if forced == nil && in.isWebGraph() {
		forced = formatNamed("webgraph")
	}
	for _, f := range formats() {
		if f.binary && (forced == nil || forced.name == f.name) && f.claims(in.head, extension) {
			return f, nil
		}
	}
	if forced != nil && forced.binary {
		return forced, nil
	}
	if forced == nil && !unpack.IsText(in.head) {
		return nil, errors.New("it holds NUL or control bytes, so it is neither sound text nor a binary format that says what it is; for raw pairs, give Options.Format pairs32 or Options.Format pairs64")
	}
	if err := in.openText(); err != nil {
		return nil, err
	}
	head, err := in.text.peek(maxLine)
	if err != nil {
		return nil, err
	}
	if (forced == nil || forced.name == "edges") && vertexList.claims(head, extension) {
		return &vertexList, nil
	}
	if forced != nil {
		return forced, nil
	}
	if err := refuseForeign(head); err != nil {
		return nil, err
	}
	all := formats()
	return all[slices.IndexFunc(all, func(f *format) bool { return !f.binary && f.claims(head, extension) })], nil
}

// foreignFormats would pass for tables of names.
var foreignFormats = []struct {
	name  string
	start *regexp.Regexp
}{
	{"XML or HTML", regexp.MustCompile(`(?i)^<(\?xml|!doctype|!--|(graphml|gexf|html)[\s>])`)},
	{"JSON", regexp.MustCompile(`^(\{\s*"[^"]*"\s*:|\[\s*[\[{])`)},
	{"GML", regexp.MustCompile(`^(Creator\s+".*\s+(Version.*\s+)?)?graph\s*\[`)},
	{"DOT", regexp.MustCompile(`^(strict\s+)?(di)?graph\s*("[^"]*"|\w*)\s*\{\s`)},
	{"a Git LFS pointer", regexp.MustCompile(`^version https://git-lfs`)},
}

func refuseForeign(head []byte) error {
	head = bytes.TrimSpace(head[:min(len(head), 1<<10)])
	for _, foreign := range foreignFormats {
		if foreign.start.Match(head) {
			return fmt.Errorf("this looks like %s, which bigcover does not read; if it is an edge list, give Options.Format edges", foreign.name)
		}
	}
	return nil
}
