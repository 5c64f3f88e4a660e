package parse

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"

	"github.com/bigcover/bigcover/internal/work"
)

const (
	// maxLine is the longest line, except in formats that list neighbours.
	maxLine = 512 << 10
	// chunkSize keeps a chunk and its edges in one core's cache.
	chunkSize = 256 << 10
	// padding lets a parser load whole words near the end of a chunk.
	padding = 64
)

var errLongLine = fmt.Errorf("the line is longer than the limit of %d KiB, or opens a quote that it never closes; "+
	"if it lists the neighbours of a vertex, give --format metis or --format adjlist", maxLine>>10)

// text is a window on a stream of lines. They end in LF, CRLF or CR, and the
// stream always ends in LF.
type text struct {
	source io.Reader
	buffer []byte
	unread []byte
	ended  bool
	// last is the byte that was read last.
	last byte
	// line counts the lines that were consumed.
	line  uint64
	bytes uint64
}

func (in *input) openText() error {
	source, encoding, err := in.part.Text()
	in.note(encoding)
	in.text = &text{source: source, buffer: in.window, last: '\n'}
	return err
}

// peek returns the next size bytes, or all that are left.
func (t *text) peek(size int) ([]byte, error) {
	if len(t.unread) < size && !t.ended {
		kept := copy(t.buffer, t.unread)
		n, err := fill(t.source, t.buffer[kept:size])
		if err != nil {
			return nil, err
		}
		t.bytes += uint64(n)
		if t.unread = t.buffer[:kept+n]; n > 0 {
			t.last = t.unread[kept+n-1]
		}
		if t.ended = kept+n < size; t.ended && t.last != '\n' {
			t.unread = append(t.unread, '\n')
		}
	}
	return t.unread[:min(size, len(t.unread))], nil
}

// A cutter returns how much of data can be parsed without what follows, which
// may be nothing, or endOfBody if the body ends where data starts.
type cutter func(data []byte) int

const endOfBody = -1

// peekCut returns the next piece of about size bytes, or nothing at the end.
func (t *text) peekCut(size int, cut cutter) ([]byte, error) {
	for ; ; size = min(4*size, maxLine) {
		data, err := t.peek(size)
		if len(data) == 0 {
			return nil, err
		}
		switch n := cut(data); {
		case n != 0:
			return data[:max(n, 0)], nil
		case len(data) < size:
			return data, nil // the parser says what is unfinished
		case size == maxLine:
			return nil, &lineError{1, errLongLine}
		}
	}
}

// peekLine returns the next line with its ending, or nothing at the end.
func (t *text) peekLine() ([]byte, error) {
	line, err := t.peekCut(max(min(len(t.unread), maxLine), 4<<10), func(data []byte) int {
		end := lineEnd(data, 0)
		if end == len(data) || end == len(data)-1 && data[end] == '\r' {
			return 0
		}
		return afterBreak(data, end)
	})
	return line, t.place(err)
}

func (t *text) skip(bytes int, lines uint64) {
	t.unread = t.unread[bytes:]
	t.line += lines
}

// nextLine consumes lines up to the first that is neither blank nor starts
// with one of the comment marks, and returns that trimmed, or nil at the end.
func (t *text) nextLine(comments string) ([]byte, error) {
	for {
		line, err := t.peekLine()
		if len(line) == 0 {
			return nil, err
		}
		t.skip(len(line), 1)
		if line = bytes.TrimSpace(line); !isRemark(line, comments) {
			return line, nil
		}
	}
}

// place turns a line number within the unread text into one within the file.
func (t *text) place(err error) error {
	if placed, ok := errors.AsType[*lineError](err); ok {
		placed.line += t.line
	}
	return err
}

// chunk is a piece of a body that one worker parses.
type chunk struct {
	buffer []byte
	// data is followed in buffer by padding that holds no digit and no line end.
	data []byte
	// start is where the chunk begins, in a format whose lines may span chunks.
	start listPosition
	// batch is for formats that fill the buffer with decoded edges instead.
	batch Batch
	tally
}

// tally is what parsing a chunk, or a whole body, has counted.
type tally struct {
	lines, rows, loops uint64
	// skew is the sum of hash.Skew over all arcs.
	skew uint64
	// highest is the largest id, and zero says that 0 is one.
	highest uint64
	zero    bool
}

func (t *tally) add(other tally) {
	t.lines += other.lines
	t.rows += other.rows
	t.loops += other.loops
	t.skew += other.skew
	t.highest = max(t.highest, other.highest)
	t.zero = t.zero || other.zero
}

// body says how to read the lines after a header.
type body struct {
	cut cutter
	// prepare sees the chunks in order, before they are parsed. It may be nil.
	prepare func(c *chunk)
	// parse counts in c.lines the lines that it has finished, also if it fails.
	parse func(c *chunk, out *output) error
}

// readBody parses a body on all workers.
func (in *input) readBody(b body) (total tally, err error) {
	size := chunkSize
	if in.job.BlockSize > 0 {
		size = min(size, in.job.BlockSize)
	}
	err = work.Pipeline[chunk]{
		Slots: in.chunks,
		Next: func(c *chunk) (bool, error) {
			data, err := in.text.peekCut(size, b.cut)
			if len(data) == 0 {
				return false, err
			}
			c.data, c.tally = c.buffer[:copy(c.buffer, data)], tally{}
			clear(c.buffer[len(data):][:padding])
			in.text.skip(len(data), 0)
			if b.prepare != nil {
				b.prepare(c)
			}
			return true, nil
		},
		Work: func(worker int, c *chunk) error {
			out := in.outputs[worker]
			if err := b.parse(c, out); err != nil {
				return atLine(c.lines+1, err)
			}
			return out.flush()
		},
		Done: func(c *chunk) error {
			in.text.line += c.lines
			total.add(c.tally)
			return nil
		},
	}.Run(in.ctx)
	in.warnRecoded()
	return total, in.text.place(err)
}

// cutLines cuts after the last whole line. A CR at the very end may be half a CRLF.
func cutLines(data []byte) int {
	for i := len(data) - 1; i >= 0; i-- {
		if data[i] == '\n' || data[i] == '\r' && i < len(data)-1 {
			return i + 1
		}
	}
	return 0
}

func isBreak(c byte) bool { return c == '\n' || c == '\r' }
func isBlank(c byte) bool { return c == ' ' || c == '\t' }

func skipBlanks(data []byte, at int) int {
	for at < len(data) && isBlank(data[at]) {
		at++
	}
	return at
}

// lineEnd returns the place of the first line break from at on, or len(data).
func lineEnd(data []byte, at int) int {
	for ; at+8 <= len(data); at += 8 {
		word := load(data, at)
		if found := equalBytes(word, '\n') | equalBytes(word, '\r'); found != 0 {
			return at + firstFlag(found)
		}
	}
	for at < len(data) && !isBreak(data[at]) {
		at++
	}
	return at
}

// afterBreak steps over the line break at end.
func afterBreak(data []byte, end int) int {
	if end+1 < len(data) && data[end] == '\r' && data[end+1] == '\n' {
		return end + 2
	}
	return min(end+1, len(data))
}

// endOfFile is the Ctrl-Z with which DOS programs close a text.
const endOfFile = 0x1a

// isRemark reports whether a trimmed line is empty or starts with a comment mark.
func isRemark(line []byte, comments string) bool {
	return len(line) == 0 || len(line) == 1 && line[0] == endOfFile || bytes.IndexByte([]byte(comments), line[0]) >= 0
}

// contentLines yields the trimmed lines of data that are no remarks.
func contentLines(data []byte, comments string) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for at := 0; at < len(data); {
			end := lineEnd(data, at)
			if line := bytes.TrimSpace(data[at:end]); !isRemark(line, comments) && !yield(line) {
				return
			}
			at = afterBreak(data, end)
		}
	}
}

// firstLine returns the first of the contentLines, or nil.
func firstLine(data []byte, comments string) []byte {
	for line := range contentLines(data, comments) {
		return line
	}
	return nil
}

// nextWord splits the first word off a line.
func nextWord(line []byte) (word, rest []byte) {
	start := skipBlanks(line, 0)
	end := start
	for end < len(line) && !isBlank(line[end]) {
		end++
	}
	return line[start:end], line[end:]
}
