package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/bigcover/bigcover/format"
	"github.com/bigcover/bigcover/generators"
	"github.com/bigcover/bigcover/stream"
)

const generatorPrefix = "gen:"

// graph is the GRAPH of a command line.
type graph struct {
	// Graph is the *format.Graph itself where there is one, so that its ids go along.
	stream.Graph
	name  string
	files *format.Graph
}

func (a *app) open(ctx context.Context, paths ...string) (*graph, error) {
	g := &graph{name: strings.Join(paths, " ")}
	var err error
	if !strings.HasPrefix(g.name, generatorPrefix) {
		if g.files, err = format.Open(ctx, a.input, paths...); err != nil {
			return nil, err
		}
		g.Graph = g.files
		return g, nil
	}
	if len(paths) > 1 {
		return nil, usage(errors.New("a generator cannot be joined with other inputs"))
	}
	if g.Graph, err = generators.Parse(g.name); err != nil {
		return nil, usage(err)
	}
	if a.input.Complement {
		g.Graph, err = format.Complement(ctx, g.Graph)
	}
	return g, err
}

func (g *graph) close() {
	if g.files != nil {
		g.files.Close()
	}
}

// largeText is the size from which parsing takes long enough to be worth saving.
const largeText = 256 << 20

// describe starts a report with the graph.
func (g *graph) describe(ctx context.Context) (*report, error) {
	edges, err := g.Edges(ctx)
	if err != nil {
		return nil, err
	}
	r := &report{}
	how := "streamed from the generator, with no disk read"
	if g.files != nil {
		how = g.files.Info().Description
	}
	r.say("graph", "%s: %s", g.name, inFlags(how))
	r.say("size", "%s, %s", plural(g.Vertices(), "vertex", "vertices"), plural(edges, "edge", "edges"))
	r.set("vertices", g.Vertices())
	r.set("edges", edges)
	if g.files == nil {
		return r, nil
	}
	info := g.files.Info()
	r.set("read_as", inFlags(info.Description))
	r.set("loops", info.Loops)
	r.set("duplicates", info.Duplicates)
	if info.Loops+info.Duplicates > 0 {
		r.say("", "besides %s and %s", plural(info.Loops, "loop", "loops"), plural(info.Duplicates, "repeated edge", "repeated edges"))
	}
	if info.Layout == "" && info.TextBytes > largeText {
		r.say("", "'bigcover import' would store it, and save the parsing next time")
	}
	return r, nil
}

// id returns what the input calls a vertex.
func (g *graph) id(v uint64) (string, error) {
	if g.files == nil {
		return number(v), nil
	}
	return g.files.ID(v)
}

// checkOutputs refuses, before the input is read, an output file that cannot be
// written, and one that would change the input. Standard output is always an output.
func (a *app) checkOutputs(ctx context.Context, paths []string, files ...string) error {
	if strings.HasPrefix(paths[0], generatorPrefix) {
		paths = nil
	}
	for _, output := range append(files, "-") {
		if output == "" {
			continue
		}
		if err := format.CheckOutput(ctx, output, a.input, paths...); err != nil {
			return err
		}
	}
	return nil
}

// checkCover refuses a cover to read that standard output would change.
func checkCover(path string) error {
	if isStdout(path) {
		return fmt.Errorf("%s is an input, and standard output goes to it: choose another output", path)
	}
	return nil
}

// isStdout reports whether path is the file or the pipe behind standard output.
func isStdout(path string) bool {
	file, fileErr := os.Stat(path)
	stdout, stdoutErr := os.Stdout.Stat()
	return fileErr == nil && stdoutErr == nil && file.Mode()&fs.ModeCharDevice == 0 && os.SameFile(file, stdout)
}

// warnOfSeed is for the verbs that run no algorithm. In them as in solve, gen:SPEC
// must be one graph whatever the flags.
func (a *app) warnOfSeed(paths []string) {
	if a.seedGiven && strings.HasPrefix(paths[0], generatorPrefix) {
		a.notice("warning: --seed does not change this graph: its spec does, with seed= for a random family or shuffle= for any")
	}
}
