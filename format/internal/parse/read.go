// Package parse reads graphs in other people's formats and hands their edges
// to a Sink. An input is read rightly, or refused with its name, line and cause.
//
// Package unpack finds the plain files behind the paths. The table in
// formats.go picks a reader for each. A text reader takes its header line by
// line, and then has the body cut into chunks that all workers parse at once.
package parse

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"

	"github.com/bigcover/bigcover/format/internal/parse/unpack"
	"github.com/bigcover/bigcover/internal/work"
)

// Read reads the files, folders and archives at paths as one graph.
func Read(ctx context.Context, paths []string, options Options, sink Sink) (Summary, error) {
	if err := options.Check(); err != nil {
		return Summary{}, err
	}
	job := work.From(ctx)
	r := &reader{ctx: ctx, job: job, options: options, sink: sink, arena: job.Arena("reading the input"), warnings: map[string]int{}}
	defer r.arena.Close()
	if err := r.allocate(); err != nil {
		return Summary{}, err
	}
	walker := unpack.Walker{Stdin: options.Stdin, Arena: r.arena, Found: r.announce, Visit: r.readPart, Phase: "reading"}
	if err := walker.Walk(ctx, withCompanions(paths)); err != nil {
		return Summary{}, err
	}
	if err := r.readPostponed(); err != nil {
		return Summary{}, err
	}
	if r.parts == 0 {
		return Summary{}, fmt.Errorf("%s: there is no graph to read", strings.Join(paths, ", "))
	}
	if r.domain == nil {
		if r.textBytes == 0 {
			job.Warnf("%s: the input is empty", strings.Join(paths, ", "))
		}
		if err := sink.Begin(options.domain(false)); err != nil {
			return Summary{}, err
		}
	}
	return Summary{Description: r.describe(), TextBytes: r.textBytes, Mirrored: r.mirrored == r.parts}, nil
}

// reader is the state of one Read.
type reader struct {
	ctx     context.Context
	job     *work.Job
	options Options
	sink    Sink
	arena   *work.Arena

	window  []byte
	chunks  []chunk
	outputs []*output

	// domain is nil until the first part with content has begun the sink.
	domain    *Domain
	firstName string
	companions
	// header is that of the last table that had one.
	header     *row
	pageMemory int64
	warnings   map[string]int

	title           string
	notes           []string
	parts, mirrored int
	textBytes       uint64
}

// input is one part on its way through a format's reader.
type input struct {
	*reader
	part *unpack.Part
	// head is the start of the raw bytes, until reading begins.
	head []byte
	// text is nil for a binary format.
	text *text
}

func (r *reader) allocate() error {
	const perWorker = 2*(maxLine+padding) + outputMemory
	workers := int(max(1, min(int64(r.job.Workers), r.job.Free()/4/perWorker)))
	r.window = work.Alloc[byte](r.arena, maxLine+padding)
	// The pipeline uses no more workers than it has slots.
	r.chunks = make([]chunk, 2*workers)
	if workers < r.job.Workers {
		r.chunks = r.chunks[:workers]
	}
	for i := range r.chunks {
		r.chunks[i].buffer = work.Alloc[byte](r.arena, maxLine+padding)
	}
	for worker := range workers {
		r.outputs = append(r.outputs, newOutput(r.arena, r.sink, worker))
	}
	return r.arena.Err()
}

func (r *reader) readPart(part *unpack.Part) error {
	in := &input{reader: r, part: part}
	if err := work.Guard(in.read); err != nil {
		return in.locate(err)
	}
	return nil
}

func (in *input) read() (err error) {
	if kept, err := in.keepProperties(); kept || err != nil {
		return err
	}
	if in.head, err = in.part.Head(); err != nil {
		return err
	}
	f, err := in.chooseFormat()
	if err != nil {
		return err
	}
	if err := in.options.suit(f); err != nil {
		return err
	}
	in.parts++
	if in.domain == nil || in.title == vertexList.title {
		in.title = f.title
	}
	for _, layer := range in.part.Layers {
		in.note(layer)
	}
	if err := f.read(in); err != nil {
		return err
	}
	if in.text != nil {
		in.textBytes += in.text.bytes
	}
	return in.outputs[0].flush()
}

// begin starts the sink, or checks a later part against the first.
func (in *input) begin(domain Domain) error {
	first := in.domain
	if first == nil {
		in.domain, in.firstName = &domain, in.part.Name
		if domain.Kind == Names {
			for _, out := range in.outputs {
				out.prepareNames()
			}
		}
		return fromSink(in.sink.Begin(domain))
	}
	count := domain.Vertices
	if domain.Vertices = first.Vertices; domain != *first {
		return errMixedIDs(in.firstName)
	}
	if count > first.Vertices {
		in.outputs[0].lone(count - 1)
	}
	return in.outputs[0].flush()
}

func errMixedIDs(first string) error {
	return fmt.Errorf("its ids are not of the same kind as those of %s, so the two are not parts of one graph", first)
}

// beginTable is begin for ids that are whatever occurs. The first part with
// content decides whether they are names.
func (in *input) beginTable(named bool) (Kind, error) {
	if in.domain != nil {
		named = in.domain.Kind == Names
	}
	domain := in.options.domain(named)
	if domain.Kind == Names {
		in.note("names")
	}
	return domain.Kind, in.begin(domain)
}

// beginNumbered is begin for a declared count of vertices, numbered from 1.
func (in *input) beginNumbered(vertices uint64) error {
	if err := checkVertices(vertices); err != nil {
		return err
	}
	return in.begin(Domain{Kind: Numbered, Base: 1, Vertices: vertices})
}

func checkVertices(count uint64) error {
	if count > MaxVertices {
		return fmt.Errorf("%d vertices are past the limit of %d", count, uint64(MaxVertices))
	}
	return nil
}

// note adds to the description of the input.
func (r *reader) note(note string) {
	if note != "" && len(r.notes) < 12 && !slices.Contains(r.notes, note) {
		r.notes = append(r.notes, note)
	}
}

func (r *reader) describe() string {
	if r.parts > 1 {
		r.notes = slices.Insert(r.notes, 0, humanize.Comma(int64(r.parts))+" files")
	}
	if len(r.notes) == 0 {
		return r.title
	}
	return r.title + " (" + strings.Join(r.notes, ", ") + ")"
}
