package format

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/bigcover/bigcover/internal/mapped"
	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// Info tells how a graph was read.
type Info struct {
	// Description is in plain words, such as "edge list (gzip)".
	Description string
	// Layout is that of a stored graph, and empty for any other input.
	Layout Layout
	// StoredBytes is the size of a stored graph's .list and .deg.
	StoredBytes uint64
	// Loops counts the vertices that had a loop; Duplicates, the listings of
	// edges beyond the first.
	Loops, Duplicates uint64
	// TextBytes is how much text was parsed.
	TextBytes uint64
}

// Graph is a graph from files, with the ids that it had there.
type Graph struct {
	stream.Graph

	info Info
	ids  ids
	// loops lists the vertices that had one; loopRule is what to do of them.
	loops    *mapped.File
	loopRule string
	stored   *stored
	inputs   inputFiles
	arena    *work.Arena
}

// Info tells how g was read.
func (g *Graph) Info() Info { return g.info }

// Close frees the files, mappings and scratch space of g, which must not be in use.
func (g *Graph) Close() { g.arena.Close() }

// wrap gives a graph that did not come from files its vertex numbers as ids.
func wrap(g stream.Graph) *Graph {
	if own, ok := g.(*Graph); ok {
		return own
	}
	return &Graph{Graph: g, ids: ids{Kind: numberIDs}}
}

// Open returns the graph of a stored NAME (or NAME.list, or NAME.deg), or of any
// number of other files and folders, which it sorts into scratch space. The
// path "-" is standard input.
func Open(ctx context.Context, options Options, paths ...string) (*Graph, error) {
	return open(ctx, options, paths, false)
}

// open is Open. With repair, a pair from another program may have any flaw that
// sorting mends.
func open(ctx context.Context, options Options, paths []string, repair bool) (_ *Graph, err error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	job := work.From(ctx)
	g := &Graph{arena: job.Arena("the graph")}
	if g.inputs, err = listInputs(job, options, paths); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			g.Close()
		}
	}()
	name, isStored, err := storedName(job, options, paths)
	switch {
	case err != nil:
		return nil, err
	case isStored:
		if err = g.openStored(name); err == nil && !stream.SizeOf(g).Sorted && (repair || options.Complement) {
			err = g.sortIntoScratch(ctx, g.stored.feed)
		}
	default:
		err = g.sortIntoScratch(ctx, parsed(options, paths))
	}
	if err != nil {
		return nil, err
	}
	return g, g.apply(ctx, options)
}

// apply takes the options that hold for any input.
func (g *Graph) apply(ctx context.Context, options Options) (err error) {
	if options.Complement {
		if g.Graph, err = Complement(ctx, g.Graph); err != nil {
			return err
		}
	}
	return g.applyLoopRule(ctx, options.Loops)
}

// storedName reports whether paths name a stored graph, and which.
func storedName(job *work.Job, options Options, paths []string) (name string, ok bool, err error) {
	if len(paths) == 0 {
		return "", false, errors.New("no input is named")
	}
	for _, path := range paths {
		if name, ok, err = findStored(job, path); err != nil || ok {
			break
		}
	}
	switch {
	case !ok || err != nil:
		return "", false, err
	case len(paths) > 1:
		return "", false, fmt.Errorf("%s is a stored graph, which cannot be joined with other inputs", name)
	case options.parses():
		return "", false, fmt.Errorf("%s is a stored graph: Options.Format, Options.Columns, Options.Where and the like apply when it is imported", name)
	}
	return name, true, nil
}

func findStored(job *work.Job, path string) (name string, ok bool, err error) {
	name = trimExtension(path)
	info, statErr := os.Stat(path)
	// A file that is called NAME itself is meant before a graph that is stored as NAME.
	if path == "-" || name == path && statErr == nil && !info.IsDir() {
		return "", false, nil
	}
	if filesOf(name).Exists(job) {
		return name, true, nil
	}
	if _, err := os.Stat(name + ".list"); err == nil && (statErr != nil || !looksLikeText(name+".list")) {
		return "", false, fmt.Errorf("%s.list has no %s.deg beside it", name, name)
	}
	return "", false, nil
}

func trimExtension(path string) string {
	if name, ok := strings.CutSuffix(path, ".list"); ok {
		return name
	}
	return strings.TrimSuffix(path, ".deg")
}

// looksLikeText tells an edge list called x.list from half of a stored graph.
func looksLikeText(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	head := make([]byte, 256)
	n, _ := file.Read(head)
	return !strings.Contains(string(head[:n]), "\x00")
}

// applyLoopRule settles what becomes of the vertices that had a loop.
func (g *Graph) applyLoopRule(ctx context.Context, asked string) error {
	if asked != "" {
		g.loopRule = asked
	}
	if g.info.Loops == 0 {
		return nil
	}
	if g.loopRule != coverLoops {
		if asked == "" && g.info.Layout == "" {
			warnOfLoops(ctx, g.info.Loops)
		}
		return nil
	}
	forced, err := stream.NewSet(ctx, g)
	if err != nil {
		return err
	}
	g.arena.Defer(forced.Close)
	g.Graph = stream.WithForced(g.Graph, forced)
	vertices := make([]uint64, 1<<10)
	for at := uint64(0); at < g.info.Loops; at += uint64(len(vertices)) {
		vertices = vertices[:min(uint64(len(vertices)), g.info.Loops-at)]
		if err := g.loops.ReadFull(sys.Cast[byte](vertices), int64(8*at)); err != nil {
			return err
		}
		for i, v := range vertices {
			if v >= g.Vertices() {
				return g.loops.Damaged(int64(8*at)+int64(8*i), "%d is not a vertex", v)
			}
			forced.Add(v)
		}
		work.From(ctx).Trim()
	}
	return nil
}

func warnOfLoops(ctx context.Context, count uint64) {
	noun := "vertices"
	if count == 1 {
		noun = "vertex"
	}
	work.From(ctx).Warnf("dropped the loops of %d %s; Options.Loops cover would put them in the cover", count, noun)
}
