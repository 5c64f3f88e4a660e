package parse

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
	"github.com/bigcover/bigcover/internal/suggest"
)

// Options are the user's flags. The zero value tells everything from the input.
type Options struct {
	// Format is "" or one of Formats.
	Format string
	// Columns is nil or the two columns of the endpoints, by name or by number from 1.
	Columns []string
	// Where holds conditions such as "KINSHIP>=0.0884", all of which an edge must meet.
	Where []string
	// Header is "", "auto", "yes" or "no".
	Header string
	// IDs is "", "auto", "names" or "index".
	IDs string
	// Members are patterns that pick the files of folders and archives.
	Members []string
	// Stdin is what the path "-" reads.
	Stdin io.Reader
	// WillRead, if set, is told of every file before the first is read: members of
	// folders, companions such as g.v, and standard input ("-") where it is a
	// file. An error from it ends the reading, and is returned as it is.
	WillRead func(path string, info fs.FileInfo) error
}

// Check reports wrong usage, without reading anything.
func (o Options) Check() error {
	if err := cmp.Or(
		checkChoice("Options.Format", o.Format, append(Formats(), "auto")),
		checkChoice("Options.Header", o.Header, []string{"auto", "yes", "no"}),
		checkChoice("Options.IDs", o.IDs, []string{"auto", "names", "index"}),
	); err != nil {
		return err
	}
	if len(o.Columns) != 0 && (len(o.Columns) != 2 || o.Columns[0] == o.Columns[1]) {
		return errors.New("Options.Columns takes two different columns, by name or by number from 1, as in Options.Columns 2,4")
	}
	for _, text := range o.Where {
		if _, err := parseCondition(text); err != nil {
			return err
		}
	}
	for _, column := range o.columns() {
		number, err := strconv.Atoi(column)
		switch {
		case column == "", err == nil && number < 1:
			return fmt.Errorf("%q is no column: give a name, or a number from 1", column)
		case err != nil && o.Header == "no":
			return fmt.Errorf("with Options.Header no, columns have no names: give a number for %q", column)
		}
	}
	if forced := formatNamed(o.Format); forced != nil {
		return o.suit(forced)
	}
	return nil
}

func checkChoice(flag, value string, choices []string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return suggest.Unknown(flag, value, choices)
}

// suit refuses flags that the format would have to ignore.
func (o Options) suit(f *format) error {
	if !f.columns && len(o.Columns)+len(o.Where) > 0 {
		return fmt.Errorf("Options.Columns and Options.Where apply to tables, not to the %s format", f.name)
	}
	if !f.names && o.IDs == "names" {
		return fmt.Errorf("Options.IDs names does not apply to the %s format, whose ids are numbers", f.name)
	}
	return nil
}

// conditions returns Where, which Check has passed.
func (o Options) conditions() []condition {
	conditions := make([]condition, len(o.Where))
	for i, text := range o.Where {
		conditions[i], _ = parseCondition(text)
	}
	return conditions
}

// columns returns every column that the flags mention.
func (o Options) columns() []string {
	columns := slices.Clone(o.Columns)
	for _, c := range o.conditions() {
		columns = append(columns, c.name)
	}
	return columns
}

// columnNames returns those of the columns that only a header can explain.
func (o Options) columnNames() []string {
	return slices.DeleteFunc(o.columns(), func(column string) bool { return lex.IsDigits([]byte(column)) })
}

// domain returns the domain of a table, given whether its ids look like names.
func (o Options) domain(named bool) Domain {
	switch {
	case o.IDs == "index":
		return Domain{Kind: Numbered}
	case o.IDs == "names", named:
		return Domain{Kind: Names}
	}
	return Domain{Kind: Integers}
}
