package publish

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/bigcover/bigcover/internal/testkit"
	"github.com/bigcover/bigcover/internal/work"
)

func groupIn(dir string) Group {
	return Group{filepath.Join(dir, "first"), filepath.Join(dir, "a"), filepath.Join(dir, "b"), filepath.Join(dir, "last")}
}

func commit(t *testing.T, g Group, inject func(string) error, contents []string) {
	job := work.From(testkit.Context(t, work.Config{Inject: inject}))
	outputs := make([]*Output, len(g))
	for i, content := range contents {
		if content != "" {
			o, err := Create(job, g[i])
			testkit.Must(t, err)
			defer o.Discard()
			_, err = o.Write([]byte(content))
			testkit.Must(t, err)
			outputs[i] = o
		}
	}
	testkit.Must(t, g.Commit(job, outputs))
}

func contents(t *testing.T, g Group) (all []string) {
	files, err := g.Open(work.From(t.Context()))
	testkit.Must(t, err)
	for _, file := range files {
		text, _ := io.ReadAll(file) // nothing, if it is nil
		_ = file.Close()
		all = append(all, string(text))
	}
	return all
}

// The folder is copied before every rename, as a kill at that moment would leave it.
func TestAKillBetweenAnyTwoRenamesLeavesTheEarlierGroup(t *testing.T) {
	earlier, later, third := []string{"1", "1", "", "1"}, []string{"2", "", "2", "2"}, []string{"3", "", "", "3"}
	dir := t.TempDir()
	commit(t, groupIn(dir), nil, earlier)
	var snapshots []string
	commit(t, groupIn(dir), func(operation string) error {
		if operation != "rename" {
			return nil
		}
		snapshots = append(snapshots, t.TempDir())
		return os.CopyFS(snapshots[len(snapshots)-1], os.DirFS(dir))
	}, later)
	if got := contents(t, groupIn(dir)); !slices.Equal(got, later) || len(snapshots) != 6 {
		t.Fatalf("after %d renames: %q", len(snapshots), got)
	}
	for i, snapshot := range snapshots {
		if got := contents(t, groupIn(snapshot)); !slices.Equal(got, earlier) {
			t.Errorf("before rename %d: %q", i, got)
		}
		commit(t, groupIn(snapshot), nil, third)
		left, _ := filepath.Glob(filepath.Join(snapshot, ".*.earlier"))
		if got := contents(t, groupIn(snapshot)); !slices.Equal(got, third) || len(left) > 0 {
			t.Errorf("a commit after a kill before rename %d gave %q and left %v", i, got, left)
		}
	}
}
