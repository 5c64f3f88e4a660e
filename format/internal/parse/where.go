package parse

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// condition is one --where.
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
	return condition{}, fmt.Errorf("--where %q is not a column, one of >=, >, <= and <, and a number, as in 'KINSHIP>=0.0884'", text)
}

// holds is false for NaN, which stands for a missing value.
func (c *condition) holds(value float64) bool {
	return c.below && value < c.bound || c.equal && value == c.bound || c.above && value > c.bound
}

func (c *condition) holdsFor(text []byte, commaIsDecimal bool) (bool, error) {
	value, ok := parseValue(text, commaIsDecimal)
	if !ok {
		return false, fmt.Errorf("%s in column %s is not a plain number, which --where needs", show(text), c.name)
	}
	return c.holds(value), nil
}

// parseValue reads a number that may have a decimal comma. The usual marks of
// a missing value give NaN.
func parseValue(text []byte, commaIsDecimal bool) (float64, bool) {
	switch string(text) {
	case "", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "None", ".", `\N`:
		return math.NaN(), true
	}
	var buffer [64]byte
	if comma := bytes.IndexByte(text, ','); comma >= 0 {
		if len(text) > len(buffer) || !commaIsDecimal && mayBeThousands(text, comma) {
			return 0, false
		}
		text = buffer[:copy(buffer[:], text)]
		text[comma] = '.'
	}
	value, err := strconv.ParseFloat(string(text), 64)
	return value, err == nil
}

// mayBeThousands reports whether the comma is as in 1,234.
func mayBeThousands(text []byte, comma int) bool {
	whole := bytes.TrimLeft(text[:comma], "+-")
	return len(text)-comma == 4 && len(whole) > 0 && len(whole) <= 3 && whole[0] != '0'
}

func isNumber(text []byte) bool {
	_, ok := parseValue(text, true)
	return ok
}
