package parse

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/bigcover/bigcover/format/internal/parse/table"
)

// valueExample is an input, with its entries as "id=value@line", or an error.
type valueExample struct {
	content string
	// format is that of a graph, or "" for a table.
	format, example, column string
	want                    string
}

var valueExamples = []valueExample{
	{content: "a 1\r\n\r\n# note\r\nb -2.5\r\nc\r\n", want: "a=1@1 b=-2.5@4 c=none@5"},
	{content: "7\t1\n5\t2\n", example: "5", want: "7=1@1 5=2@2"},
	{content: "Weights of 2020\n\nName;Weight\nAda Li;1,5\nBo;NA\n", want: "Ada Li=1.5@4 Bo=none@5"},
	{content: "weight,id\n3,1\n4,2\n", example: "1", want: "1=3@2 2=4@3"},
	{content: ",sample,cost\n0,a,3\n1,b,4\n", want: "a=3@2 b=4@3"},
	{content: ",0\na,3\nb,4\n", want: "a=3@2 b=4@3"},
	{content: "\"id\" \"w\"\n\"1\" \"a\" 3\n\"2\" \"b\" 4\n", want: "a=3@2 b=4@3"},
	{content: "id,name,w\n7,a,3\n9,b,4\n", column: "w", want: "a=3@2 b=4@3"},
	{content: "id,name,w\n7,a,3\n9,b,4\n", example: "7", want: "7=3@2 9=4@3"},
	{content: "#FID IID PHENO\nF a 2\nF b 1\n", example: "F\ta", want: "F\ta=2@2 F\tb=1@3"},
	{content: "F a 0 0 1 2\nF b 0 0 2 1\n", example: "F\ta", column: "6", want: "F\ta=2@1 F\tb=1@2"},
	{content: "#a 1\nb 2\n", example: "#a", want: "#a=1@1 b=2@2"},
	{content: "weight\n5\n0.5\n", want: "0=5@2 0=0.5@3"},
	{content: "{\"id\":\"a\",\"score\":1e3}\n{\"id\":\"b\"}\n", want: "a=1000@1 b=none@2"},
	{content: "a,1\nb,2\nc,1,234\n", want: "error: line 3: the row has 3 columns"},
	{content: "a 1\nb 2\nc heavy\n", want: `error: line 3: the weight "heavy" of "c"`},
	{content: "id;w\na;1,5\nb;1.200\n", want: "error: line 3: \"1.200\" has a point"},
	{content: "a 1 2\nb 3 4\n", want: "error: several columns"},
	{content: "a 1\nb 3\n", example: "F\ta", want: "error: has 2 fields"},
	{format: "metis", content: "% c\n3 1 110\n9 5 2\n% d\n9 0.5 1\n9 7\n", want: "1=5@3 2=0.5@5 3=7@6"},
	{format: "metis", content: "2 1 10 2\n1 2 2\n3 4 1\n", column: "2", want: "1=2@2 2=4@3"},
	{format: "metis", content: "2 1 10 2\n1 2 2\n3 4 1\n", want: "error: line 1: the header gives each vertex 2 weights"},
	{format: "dimacs", content: "p edges 2 1\nv 2 1e22\ne 1 2\nn 1 3\n", want: "2=10000000000000000000000@2 1=3@4"},
	{format: "dimacs", content: "p edge 2 1\nn 3 1\ne 1 2\n", want: "error: line 2: vertex 3 is not within"},
	{format: "gml", content: "graph [\nnode [ id 4 weight 2 ]\nnode [ id 5 ]\nedge [ source 4 target 5 weight 9 ] ]", want: "4=2@2"},
	{format: "graphml", column: "cost", want: "a=1@2 b=8@3", content: `<graphml><key id="k" for="node" attr.name="cost"><default>1</default></key><graph>
<node id="a"/>
<node id="b"><data key="k">8</data></node></graph></graphml>`},
}

func (z fuzzer) readValues(t *testing.T, e valueExample, chunk int) string {
	var entries []string
	values := Values{table.Wanted{Noun: "weight", Column: e.column, Example: cmp.Or(e.example, "a")}, func(e Entry) error {
		id, value := cmp.Or(string(e.Name), fmt.Sprint(e.Number)), e.Value.String()
		if e.Missing {
			value = "none"
		}
		entries = append(entries, fmt.Sprintf("%s=%s@%d", id, value, e.Line))
		return nil
	}}
	options := Options{Format: e.format, Weights: &values}
	if e.format == "" {
		options = options.forValues(values)
	}
	if outcome := z.read(t, []byte(e.content), options, chunk); strings.HasPrefix(outcome, "error: ") {
		return outcome
	}
	return strings.Join(entries, " ")
}

func TestValues(t *testing.T) {
	z := newFuzzer(t)
	for _, e := range valueExamples {
		for _, chunk := range []int{0, 1} {
			got := z.readValues(t, e, chunk)
			if cause, fails := strings.CutPrefix(e.want, "error: "); fails && !strings.Contains(got, cause) || !fails && got != e.want {
				t.Errorf("%q gives %q, want %q", e.content, got, e.want)
			}
		}
	}
}

// FuzzValues demands the same entries on the same lines, however the input is cut into chunks.
func FuzzValues(f *testing.F) {
	formats := []string{"", "metis", "dimacs", "gml", "graphml"}
	for _, e := range valueExamples {
		f.Add([]byte(e.content), byte(slices.Index(formats, e.format)), byte(len(e.content)))
	}
	z := newFuzzer(f)
	f.Fuzz(func(t *testing.T, content []byte, format, choice byte) {
		if bytes.HasPrefix(content, []byte("PAR1")) {
			t.Skip("Parquet has a target of its own")
		}
		e := valueExample{
			content: string(content), format: formats[int(format)%len(formats)],
			example: []string{"a", "1", "F\ta", "#a"}[choice&3], column: []string{"", "", "2", "w"}[choice>>2&3],
		}
		if whole, cut := z.readValues(t, e, 0), z.readValues(t, e, 1+int(choice>>4)); whole != cut {
			t.Fatalf("whole: %q\nin chunks: %q", whole, cut)
		}
	})
}
