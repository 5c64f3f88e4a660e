package bigcover_test

import (
	"context"
	"fmt"
	"log"

	"github.com/bigcover/bigcover/algos"
	"github.com/bigcover/bigcover/generators"
	"github.com/bigcover/bigcover/stream"
)

func Example() {
	ctx, err := stream.WithLimits(context.Background(), stream.Limits{Memory: 256 << 20})
	if err != nil {
		log.Fatal(err)
	}
	g, err := generators.Parse("grid:30,30") // or format.Open(ctx, format.Options{}, "edges.txt.gz")
	if err != nil {
		log.Fatal(err)
	}
	result, err := algos.Solve(ctx, g, algos.Options{})
	if err != nil {
		log.Fatal(err)
	}
	verdict, err := algos.Verify(ctx, g, result.Cover)
	fmt.Println(result.Size, result.Optimal(), verdict.Valid, err)
	result.Cover.Close()
	// Output: 450 true true <nil>
}
