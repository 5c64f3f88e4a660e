package format

import (
	"bytes"
	"context"
	"encoding/binary"
	"fmt"

	"github.com/bigcover/bigcover/format/internal/keysort"
	"github.com/bigcover/bigcover/format/internal/parse"
	"github.com/bigcover/bigcover/format/internal/parse/lex"
	"github.com/bigcover/bigcover/internal/work"
	"github.com/bigcover/bigcover/stream"
)

// entries are the ids of a file, each with its place and perhaps a number. They are
// sorted on disk and then walk beside the ids of a graph, so neither need fit in memory.
type entries struct {
	// path is what the user named, and noun what the numbers are.
	path, noun string
	sorter     *keysort.Sorter
	// paths are the files behind it.
	paths []string
	// unnamed counts the entries that go by their order, for want of an id.
	unnamed uint64
	// misspelt counts the ids that no vertex could have, of which misspelling is the first.
	misspelt    uint64
	misspelling *stream.InputError

	key, record []byte
}

// entry is one of them. Its key is valid while it is visited.
type entry struct {
	parse.Entry
	key []byte
}

func refuseAt(e parse.Entry, format string, args ...any) *stream.InputError {
	return &stream.InputError{Path: e.Path, Line: e.Line, Row: e.Row, Err: fmt.Errorf(format, args...)}
}

// place says where e stands, for a message about other.
func (e *entry) place(other *entry) string {
	place := fmt.Sprint("line ", e.Line)
	if e.Line == 0 {
		place = fmt.Sprint("row ", e.Row)
	}
	if e.Path != other.Path {
		place += " of " + e.Path
	}
	return place
}

func (e *entry) spelt() string {
	if e.Missing {
		return "none"
	}
	return e.Value.String()
}

// newEntries collects in a share of the memory that is spare. Owner frees them.
func newEntries(ctx context.Context, owner *work.Arena, path, noun string, share float64) (*entries, error) {
	sorter, err := keysort.New(ctx, int64(share*float64(owner.Job().Spare())))
	if err != nil {
		return nil, err
	}
	owner.Defer(sorter.Close)
	return &entries{path: path, noun: noun, sorter: sorter}, nil
}

const (
	missingFlag = 1 << iota
	roundedFlag
	flagBits = iota
)

func (es *entries) add(key []byte, e parse.Entry) error {
	if len(es.paths) == 0 || es.paths[len(es.paths)-1] != e.Path {
		es.paths = append(es.paths, e.Path)
	}
	if key == nil {
		es.unnamed++
		es.key = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32(es.key[:0], uint32(len(es.paths))), e.Line+e.Row)
		key = es.key
	}
	head := int64(len(es.paths)-1) << flagBits
	if e.Missing {
		head |= missingFlag
	}
	if e.Value.Rounded {
		head |= roundedFlag
	}
	es.record = es.record[:0]
	for _, number := range [...]int64{head, int64(e.Line - e.Row), e.Value.Digits, int64(e.Value.Exponent)} {
		es.record = binary.AppendVarint(es.record, number)
	}
	return es.sorter.Add(key, es.record)
}

func (es *entries) decode(e *entry, key, record []byte) {
	var numbers [4]int64
	for i := range numbers {
		number, size := binary.Varint(record)
		numbers[i], record = number, record[size:]
	}
	head, place := numbers[0], numbers[1]
	e.key, e.Path, e.Line, e.Row = key, es.paths[head>>flagBits], uint64(max(place, 0)), uint64(max(-place, 0))
	e.Value, e.Missing = stream.Decimal{Digits: numbers[2], Exponent: int(numbers[3]), Rounded: head&roundedFlag != 0}, head&missingFlag != 0
}

// addID adds an entry by the text of its id.
func (es *entries) addID(spelling *ids, id []byte, e parse.Entry) error {
	key, err := spelling.appendKeyOfID(es.key[:0], id)
	if err != nil && spelling.areIntegers() {
		if integer, notIntegral := lex.ParseIntegral(id); notIntegral == nil {
			key, err = binary.BigEndian.AppendUint64(es.key[:0], integer), nil
		}
	}
	if err == nil {
		es.key = key
		return es.add(key, e)
	}
	if es.misspelt++; es.misspelling == nil || e.Path == es.misspelling.Path && e.Line < es.misspelling.Line {
		es.misspelling = refuseAt(e, "%.80q %w", id, err)
	}
	return nil
}

// each visits every id once, in order.
func (es *entries) each(ctx context.Context, spelling *ids, visit func(*entry) error) error {
	var e, last entry
	return es.sorter.Each(ctx, func(key, record []byte) error {
		es.decode(&e, key, record)
		if last.key == nil || !bytes.Equal(key, last.key) {
			last = entry{e.Entry, append(last.key[:0], key...)}
			return visit(&e)
		}
		if e.Value == last.Value && e.Missing == last.Missing {
			return nil
		}
		if e.Path == last.Path && e.Line < last.Line { // workers bring lines in any order
			e.Entry, last.Entry = last.Entry, e.Entry
		}
		return refuseAt(e.Entry, "%s is listed twice with different %ss: %s here, and %s on %s", spelling.show(key), es.noun, e.spelt(), last.spelt(), last.place(&e))
	})
}

// joined is the outcome of a join. Stranger is one of the ids that the graph lacks.
type joined struct {
	matched, lacking uint64
	stranger         string
}

// join visits the entries of the vertices of g, in order.
func (es *entries) join(ctx context.Context, g *Graph, visit func(v uint64, e *entry) error) (j joined, err error) {
	n, cursor := g.Vertices(), g.ids.cursor()
	err = es.each(ctx, &g.ids, func(e *entry) (err error) {
		v := j.matched
		if es.unnamed == 0 {
			if v, err = cursor.seek(e.key, n); err != nil {
				return err
			}
		}
		if v < n {
			j.matched++
			return visit(v, e)
		}
		if j.lacking++; j.lacking == 1 {
			j.stranger = g.ids.show(e.key)
		}
		return nil
	})
	return j, err
}

// tell counts the ids that g lacks in a note, and refuses a file that has no others.
func (es *entries) tell(job *work.Job, g *Graph, j joined) error {
	lacking, example := j.lacking+es.misspelt, "such as "+j.stranger
	if j.lacking == 0 && es.misspelt > 0 {
		example = fmt.Sprint("as ", es.misspelling.Err)
	}
	switch {
	case lacking == 0:
	case j.matched > 0 || g.Vertices() == 0:
		job.Warnf("%s: passed over %s that the graph lacks, %s", es.path, plural(lacking, "id", "ids"), example)
	default:
		first, err := g.show(0)
		if err != nil {
			return err
		}
		return refuseAt(parse.Entry{Path: es.path}, "none of its ids is a vertex, %s; the first of the graph is %s", example, first)
	}
	return nil
}

// find returns the entry of a vertex.
func (es *entries) find(ctx context.Context, g *Graph, vertex uint64) (found *entry, err error) {
	_, err = es.join(ctx, g, func(v uint64, e *entry) error {
		if v == vertex {
			found = &entry{e.Entry, bytes.Clone(e.key)}
		}
		return nil
	})
	return found, err
}

func plural(count uint64, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return fmt.Sprint(count, " ", many)
}
