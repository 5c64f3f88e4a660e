package stream_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/bigcover/bigcover/format"
	"github.com/bigcover/bigcover/generators"
	"github.com/bigcover/bigcover/stream"
)

func ExampleMemoryError() {
	_, err := stream.WithLimits(context.Background(), stream.Limits{Memory: 1 << 20})
	if refusal, ok := errors.AsType[stream.MemoryError](err); ok {
		_, err = stream.WithLimits(context.Background(), stream.Limits{Memory: refusal.MemoryNeeded()})
		fmt.Println(stream.FormatMemory(refusal.MemoryNeeded()), err)
	}
	// Output: 32MiB <nil>
}

// store saves a generated graph in a new folder, and returns that.
func store(spec string) (dir string, err error) {
	g, err := generators.Parse(spec)
	if err != nil {
		return "", err
	}
	if dir, err = os.MkdirTemp("", "example"); err != nil {
		return "", err
	}
	saved, err := format.Save(context.Background(), filepath.Join(dir, "g"), "", g)
	if err == nil {
		saved.Close()
	}
	return dir, err
}

// A graph of 25 petabytes is refused before a byte is written.
func Example_diskFull() {
	dir, err := store("hypercube:46")
	defer func() { _ = os.RemoveAll(dir) }()
	fmt.Println(errors.Is(err, stream.ErrDiskFull))
	// Output: true
}

func ExampleDamageError() {
	dir, err := store("grid:10,10")
	defer func() { _ = os.RemoveAll(dir) }()
	if err != nil {
		panic(err)
	}
	if err := os.Truncate(filepath.Join(dir, "g.list"), 100); err != nil {
		panic(err)
	}
	_, err = format.Open(context.Background(), format.Options{}, filepath.Join(dir, "g"))
	if damage, ok := errors.AsType[*stream.DamageError](err); ok {
		fmt.Println(filepath.Base(damage.File), damage.Offset)
	}
	// Output: g.list 100
}
