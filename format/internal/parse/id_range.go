package parse

import (
	"fmt"
	"math"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
)

// idRange turns the integers of one column into what the sink takes.
type idRange struct {
	// An id runs from base to base+span, and becomes id-base+offset.
	base, span, offset uint64
	// empty ranges hold no id at all.
	empty bool
	// declared ranges come from a header, which also lets ids have leading zeros.
	declared bool
}

// declaredRange holds the ids 1 to count.
func declaredRange(count uint64) idRange {
	return idRange{base: 1, span: count - 1, empty: count == 0, declared: true}
}

// tableRange holds every id that a table of the given kind may have.
func tableRange(kind Kind) idRange {
	if kind == Numbered {
		return idRange{span: MaxVertices - 1}
	}
	return idRange{span: math.MaxUint64}
}

func (r *idRange) parse(text []byte) (uint64, error) {
	id, ok := lex.ParseNumber(text)
	switch {
	case len(text) == 0:
		return 0, errEmptyID
	case r.declared && !ok:
		return 0, fmt.Errorf("%s is not a vertex number", lex.Show(text))
	case !ok, !r.declared && text[0] == '0' && len(text) > 1:
		return 0, fmt.Errorf("the id %s is not a plain integer from 0 to 2^64-1; if the ids are names, give Options.IDs names", lex.Show(text))
	}
	return r.convert(id)
}

func (r *idRange) convert(id uint64) (uint64, error) {
	switch {
	case id-r.base <= r.span && !r.empty:
		return id - r.base + r.offset, nil
	case r.declared:
		return 0, fmt.Errorf("vertex %d is not within 1 to %d, as the header declares", id, r.span+1)
	}
	return 0, fmt.Errorf("the id %d is past the limit of %d", id, r.span)
}
