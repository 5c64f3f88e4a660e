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
	// Columns picks the two endpoints of a table, by name or by number from 1. An id of
	// several columns has + between them: {"FID1+IID1", "FID2+IID2"}.
	Columns []string
	// Where keeps the rows that pass every condition, such as "score>=0.5" or
	// "abs(r)>0.8 and type=cis". The entry of a matrix is called value.
	Where []string
	// Separator is the character between the columns of a text table, or "tab" or "blank".
	Separator string
	// Quote is the character around a field, and Comment the one that starts a
	// comment. Either may be "none".
	Quote, Comment string
	// Skip is the number of lines to pass over at the top of each file.
	Skip int
	// Missing holds the spellings of a missing value, or only "none". By default they
	// are an empty cell, NA, NULL and NaN. A row with a missing id is skipped.
	Missing []string
	// Members holds patterns, as of [path.Match], for the files of a folder or an
	// archive that hold the edges.
	Members []string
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
	return parse.Options{
		Format: o.Format, Separator: o.Separator, Quote: o.Quote, Comment: o.Comment, Skip: o.Skip, Missing: o.Missing, Members: o.Members,
		Columns: o.Columns, Where: o.Where, Header: o.Header, IDs: o.IDs, Stdin: orStdin(o.Stdin),
	}
}

// parses reports whether any option is set that has a meaning only while text is parsed.
func (o Options) parses() bool {
	return o.Format+o.Separator+o.Quote+o.Comment != "" || len(o.Columns)+len(o.Where)+len(o.Missing)+len(o.Members)+o.Skip > 0 || o.IDs == "names"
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
