package format

import (
	"io"
	"os"

	"github.com/bigcover/bigcover/format/internal/parse"
	"github.com/bigcover/bigcover/internal/suggest"
)

// Options say how to read an input. The zero value works out what it can.
type Options struct {
	// Format names the format, where the content does not tell it.
	Format string
	// Columns picks the two endpoints of a table, by name or by number from 1.
	Columns []string
	// Where keeps the rows that pass every condition, such as "score>=0.5".
	Where []string
	// Header is "yes" or "no", to say whether a table's first row is a header.
	Header string
	// IDs is "names" to take every id as text, or "index" to take ids as vertex
	// numbers from 0.
	IDs string
	// Loops is "drop", the default, or "cover" to put their vertices in every cover.
	Loops string
	// Complement takes the graph of exactly the edges that the input lacks.
	Complement bool
	// Stdin is what the path "-" reads. The default is os.Stdin.
	Stdin io.Reader
}

// Validate reports a value that no input could make right.
func (o Options) Validate() error {
	if o.Loops != "" && o.Loops != dropLoops && o.Loops != coverLoops {
		return suggest.Unknown("Options.Loops", o.Loops, []string{dropLoops, coverLoops})
	}
	return o.parsing().Check()
}

func (o Options) parsing() parse.Options {
	return parse.Options{Format: o.Format, Columns: o.Columns, Where: o.Where, Header: o.Header, IDs: o.IDs, Stdin: orStdin(o.Stdin)}
}

func orStdin(r io.Reader) io.Reader {
	if r == nil {
		return os.Stdin
	}
	return r
}

const (
	dropLoops  = "drop"
	coverLoops = "cover"
)
