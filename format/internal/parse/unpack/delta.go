package unpack

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
	"github.com/bigcover/bigcover/internal/work"
)

// deltaAction is a line of a commit, as the Delta transaction log protocol has it.
type deltaAction struct {
	Add, Remove *struct {
		Path           string
		DeletionVector *struct{}
	}
	MetaData *struct{ Configuration map[string]string }
}

// deltaTable is the state of a table after some commits.
type deltaTable struct {
	// live holds the files of the table, and whether rows are deleted from each.
	live map[string]bool
	// renamed says that the columns have other names in the files.
	renamed bool
}

// deltaFiles returns the files of folder that the log lists, if it is a Delta Lake
// table or a partition of one.
func (w *Walker) deltaFiles(folder string) (names []string, isTable bool, err error) {
	root, partition := folder, ""
	for strings.Contains(filepath.Base(root), "=") && !isFolder(filepath.Join(root, "_delta_log")) {
		root, partition = filepath.Dir(root), filepath.Base(root)+"/"+partition
	}
	log := filepath.Join(root, "_delta_log")
	if !isFolder(log) {
		return nil, false, nil
	}
	table, err := w.replay(log)
	if err != nil {
		return nil, true, err
	}
	for name, hasDeletions := range table.live {
		switch {
		case hasDeletions:
			return nil, true, refuseDelta(log, "marks rows as deleted inside its files")
		case !filepath.IsLocal(name) || strings.Contains(name, "://"):
			return nil, true, refuseDelta(log, "has files outside its folder")
		}
		if name, inside := strings.CutPrefix(name, partition); inside {
			names = append(names, name)
		}
	}
	if table.renamed {
		return nil, true, refuseDelta(log, "maps its columns to other names")
	}
	slices.Sort(names)
	w.leaveOut("what the Delta Lake log does not list")
	return names, true, nil
}

func refuseDelta(log, reason string) error {
	return fail(lex.Printable(log), fmt.Errorf("this Delta Lake table %s, which bigcover does not follow; write it out as plain Parquet", reason))
}

var deltaCommit = regexp.MustCompile(`^\d{20}\.json$`)

func (w *Walker) replay(log string) (deltaTable, error) {
	table := deltaTable{live: map[string]bool{}}
	entries, err := os.ReadDir(log)
	if err != nil {
		return table, fmt.Errorf("%s: %w", lex.Printable(log), work.Cause(err))
	}
	commits := slices.DeleteFunc(entries, func(entry fs.DirEntry) bool { return !deltaCommit.MatchString(entry.Name()) })
	if len(commits) == 0 || commits[len(commits)-1].Name() != fmt.Sprintf("%020d.json", len(commits)-1) {
		return table, refuseDelta(log, "has some of its commits only in checkpoints")
	}
	for _, commit := range commits {
		path := filepath.Join(log, commit.Name())
		info, err := stat(path)
		if err != nil {
			return table, err
		}
		if err := w.announce(path, info); err != nil {
			return table, err
		}
		if err := table.applyFile(path); err != nil {
			return table, fail(lex.Printable(path), err)
		}
	}
	return table, nil
}

func (t *deltaTable) applyFile(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return systemError{work.Cause(err)}
	}
	defer func() { _ = file.Close() }()
	return t.apply(file)
}

// apply makes the changes of a commit. One that removes a file and adds it again
// keeps it, in whichever order the two stand.
func (t *deltaTable) apply(commit io.Reader) error {
	added := map[string]bool{}
	for lines := json.NewDecoder(commit); ; {
		var action deltaAction
		switch err := lines.Decode(&action); {
		case errors.Is(err, io.EOF):
			maps.Copy(t.live, added)
			return nil
		case err != nil:
			return fmt.Errorf("the Delta Lake log is damaged: %w", err)
		case action.Add != nil:
			added[unescape(action.Add.Path)] = action.Add.DeletionVector != nil
		case action.Remove != nil:
			delete(t.live, unescape(action.Remove.Path))
		case action.MetaData != nil:
			mode := action.MetaData.Configuration["delta.columnMapping.mode"]
			t.renamed = mode != "" && mode != "none"
		}
	}
}
