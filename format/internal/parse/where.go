package parse

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
)

// condition is one Options.Where.
type condition struct {
	name                string
	column              int
	below, equal, above bool
	bound               float64
}

func parseCondition(text string) (condition, error) {
	at := strings.LastIndexAny(text, "<>")
	if at > 0 {
		value, equal := strings.CutPrefix(text[at+1:], "=")
		bound, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
		name := strings.TrimSpace(text[:at])
		if err == nil && !math.IsNaN(bound) && !strings.HasSuffix(name, "<") && !strings.HasSuffix(name, ">") {
			return condition{name: name, below: text[at] == '<', equal: equal, above: text[at] == '>', bound: bound}, nil
		}
	}
	return condition{}, fmt.Errorf("Options.Where %q is not a column, one of >=, >, <= and <, and a number, as in 'KINSHIP>=0.0884'", text)
}

// holds is false for NaN, which stands for a missing value.
func (c *condition) holds(value float64) bool {
	return c.below && value < c.bound || c.equal && value == c.bound || c.above && value > c.bound
}

func (c *condition) holdsFor(text []byte, commaIsDecimal bool) (bool, error) {
	value, ok := lex.ParseValue(text, commaIsDecimal)
	if !ok {
		return false, fmt.Errorf("%s in column %s is not a plain number, which Options.Where needs", lex.Show(text), c.name)
	}
	return c.holds(value), nil
}
