package stream_test

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/bigcover/bigcover/format"
	"github.com/bigcover/bigcover/stream"
)

func ExampleInputError() {
	options := format.Options{Stdin: strings.NewReader("1 2\n2 3\n3 four\n")}
	_, err := format.Open(context.Background(), options, "-")
	if bad, ok := errors.AsType[*stream.InputError](err); ok {
		fmt.Println(bad.Path, bad.Line)
	}
	// Output: standard input 3
}
