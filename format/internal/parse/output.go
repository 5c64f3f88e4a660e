package parse

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
	"github.com/bigcover/bigcover/format/internal/parse/unpack"
	"github.com/bigcover/bigcover/internal/work"
)

const (
	// maxName is the longest id, in bytes of UTF-8.
	maxName = 16 << 10

	batchEnds  = 32 << 10
	batchLone  = 2 << 10
	batchNames = 12 << 10
	spellings  = 8 * maxName

	sliceHeader  = 24
	heapMemory   = (batchNames+batchLone)*sliceHeader + maxColumns*32
	outputMemory = (batchEnds+batchLone)*8 + spellings + heapMemory
)

// output gathers one worker's batch. A failure of the sink is kept for flush
// to return, so that inner loops need not check for one.
type output struct {
	Batch
	sink   Sink
	worker int
	err    error
	// spelt holds the names of the batch that are not in the input as they are.
	spelt []byte
	// record is the worker's space for splitting rows.
	record row
	// recoded says that some name was not UTF-8.
	recoded bool
}

func newOutput(arena *work.Arena, worker int) *output {
	o := &output{worker: worker}
	o.Ends = work.Alloc[uint64](arena, batchEnds)[:0]
	o.Lone = work.Alloc[uint64](arena, batchLone)[:0]
	o.spelt = work.Alloc[byte](arena, spellings)[:0]
	_ = arena.Reserve(heapMemory) // a failure stays in the arena
	return o
}

// reset empties o for a new reading.
func (o *output) reset(sink Sink) {
	o.empty()
	o.sink, o.err, o.spelt, o.recoded = sink, nil, o.spelt[:0], false
}

func (o *output) prepareNames() {
	if o.NamedEnds != nil {
		return
	}
	o.NamedEnds = make([][]byte, 0, batchNames)
	o.NamedLone = make([][]byte, 0, batchLone)
}

func (o *output) edge(u, v uint64) {
	if len(o.Ends) == cap(o.Ends) {
		o.send()
	}
	o.Ends = append(o.Ends, u, v)
}

func (o *output) lone(v uint64) {
	if len(o.Lone) == cap(o.Lone) {
		o.send()
	}
	o.Lone = append(o.Lone, v)
}

// row adds an edge, or only its ends if it is not kept.
func (o *output) row(u, v uint64, keep bool) {
	if keep {
		o.edge(u, v)
	} else {
		o.lone(u)
		o.lone(v)
	}
}

// namedEdge and namedLone keep their arguments until the next flush.
func (o *output) namedEdge(u, v []byte) {
	if len(o.NamedEnds) == cap(o.NamedEnds) {
		o.send()
	}
	o.NamedEnds = append(o.NamedEnds, u, v)
}

func (o *output) namedLone(v []byte) {
	if len(o.NamedLone) == cap(o.NamedLone) {
		o.send()
	}
	o.NamedLone = append(o.NamedLone, v)
}

func (o *output) send() {
	if o.err == nil && len(o.Ends)+len(o.Lone)+len(o.NamedEnds)+len(o.NamedLone) > 0 {
		o.err = fromSink(o.sink.Add(o.worker, &o.Batch))
	}
	o.empty()
}

func (o *output) empty() {
	o.Ends, o.Lone, o.NamedEnds, o.NamedLone = o.Ends[:0], o.Lone[:0], o.NamedEnds[:0], o.NamedLone[:0]
}

func (o *output) flush() error {
	o.send()
	o.spelt = o.spelt[:0]
	return o.err
}

// namedRow adds an edge between two names, or only the names if it is not kept.
func (o *output) namedRow(a, b field, keep bool) error {
	if cap(o.spelt)-len(o.spelt) < 3*(len(a.text)+len(b.text)) {
		_ = o.flush() // the last flush returns a failure again
	}
	u, err := o.spell(a)
	if err != nil {
		return err
	}
	v, err := o.spell(b)
	if err != nil {
		return err
	}
	if keep {
		o.namedEdge(u, v)
	} else {
		o.namedLone(u)
		o.namedLone(v)
	}
	return nil
}

// spell returns the name that a field stands for.
func (o *output) spell(f field) ([]byte, error) {
	name := f.text
	switch {
	case len(name) == 0:
		return nil, errEmptyID
	case len(name) > 2*maxName:
		return nil, longName(name)
	case bytes.IndexByte(name, 0) >= 0:
		return nil, errors.New("an id holds a NUL byte, so the file is damaged or is not text")
	}
	if valid := utf8.Valid(name); f.escaped || f.fleeting || !valid {
		start := len(o.spelt)
		for f.escaped {
			var before []byte
			if before, name, f.escaped = bytes.Cut(name, []byte(`""`)); !f.escaped {
				name = before
				break
			}
			o.spelt = append(unpack.AppendUTF8(o.spelt, before), '"')
		}
		if valid {
			o.spelt = append(o.spelt, name...)
		} else {
			o.spelt, o.recoded = unpack.AppendUTF8(o.spelt, name), true
		}
		name = o.spelt[start:]
	}
	if len(name) > maxName {
		return nil, longName(name)
	}
	return name, nil
}

var errEmptyID = errors.New("an id is missing")

func longName(name []byte) error {
	return fmt.Errorf("the id %s is longer than the limit of %d bytes", lex.Show(name), maxName)
}

// warnRecoded tells of names that were not UTF-8, once the workers are idle.
func (in *input) warnRecoded() {
	for _, out := range in.outputs {
		if out.recoded {
			out.recoded = false
			in.note("Windows-1252")
			in.warnf("some names are not UTF-8 and were read as Windows-1252; if they are in another code page, convert the file with iconv")
		}
	}
}
