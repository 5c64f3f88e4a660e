package main

import (
	"path/filepath"
	"regexp"
	"testing"
)

func TestTheRecipesOfTheManual(t *testing.T) {
	dir := t.TempDir()
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(readFile(t, "../../docs/recipes.md"), -1) {
		if output, err := shell(t, dir, "set -e\n"+block[1]).CombinedOutput(); err != nil {
			t.Fatalf("%s\n%s%v", block[1], output, err)
		}
	}
	for name, want := range map[string]string{"remove.txt": "F1\tchild\n", "keep.txt": "coli-1\ncoli-3\nshigella\n", "drop.txt": "42\n"} {
		if got := readFile(t, filepath.Join(dir, name)); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}
