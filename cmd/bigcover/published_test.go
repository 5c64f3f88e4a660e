package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/bigcover/bigcover/internal/testkit"
)

func TestSlashdotFromItsFileToAVerifiedCover(t *testing.T) {
	graph, cover := testkit.Shared(t, "graphs/real/soc-Slashdot0902.txt.gz"), filepath.Join(t.TempDir(), "cover.txt")
	if got := mustRun(t, "solve", graph, "-a", "lr", "-o", cover); got.Vertices != 82168 || got.Edges != 504230 || got.CoverSize != 34515 {
		t.Errorf("%+v", got)
	}
	mustRun(t, "verify", graph, cover)
	_, rest, _ := strings.Cut(readFile(t, cover), "\n")
	testkit.Must(t, os.WriteFile(cover, []byte(rest), 0o644))
	if got := run(t, "verify", graph, cover); got.status != exitFailed || got.Valid || got.CoverSize != 34514 {
		t.Errorf("%+v", got)
	}
}

func TestEveryPublicGraphReadsWithNoFlag(t *testing.T) {
	index := testkit.Shared(t, "graphs/index.tsv")
	for _, line := range strings.Split(strings.TrimSpace(readFile(t, index)), "\n")[1:] {
		row := strings.Split(line, "\t")
		path := filepath.Join(filepath.Dir(index), row[0])
		if row[1] == "truncated gzip" && run(t, "info", path).status != exitFailed {
			t.Errorf("%s was read", row[0])
		}
		if row[2] == "" {
			continue
		}
		got := mustRun(t, "info", path)
		if counts, want := fmt.Sprint(got.Vertices, got.Edges, got.Loops), strings.Join(row[2:5], " "); counts != want {
			t.Errorf("%s: %s, want %s", row[0], counts, want)
		}
	}
}

func TestAwkwardCases(t *testing.T) {
	index := testkit.Shared(t, "cases/expected.jsonl")
	for line := range strings.Lines(readFile(t, index)) {
		var want struct {
			File                string
			Flags, Cover, Error []string
			outcome
		}
		testkit.Must(t, json.Unmarshal([]byte(line), &want))
		input, cover := append(slices.Clone(want.Flags), filepath.Join(filepath.Dir(index), want.File)), filepath.Join(t.TempDir(), "cover")
		got := run(t, slices.Concat([]string{"solve", "-o", cover}, input)...)
		if want.Error != nil {
			_, err := os.Stat(cover)
			if got.status != exitFailed || err == nil || slices.ContainsFunc(want.Error, func(word string) bool { return !strings.Contains(got.stderr, word) }) {
				t.Errorf("%s: %+v, want an error with %q and no cover", want.File, got, want.Error)
			}
			continue
		}
		mustRun(t, slices.Concat([]string{"verify"}, input, []string{cover})...)
		if got.Vertices != want.Vertices || got.Edges != want.Edges || got.CoverSize != want.CoverSize || want.Cover != nil && !slices.Equal(strings.Fields(readFile(t, cover)), want.Cover) {
			t.Errorf("%s: %+v with the cover %q", want.File, got, readFile(t, cover))
		}
	}
}
