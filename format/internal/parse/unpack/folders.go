package unpack

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"

	"github.com/bigcover/bigcover/format/internal/parse/lex"
	"github.com/bigcover/bigcover/internal/work"
)

// List tells Found of the files of paths, and opens none.
func (w *Walker) List(paths []string) error {
	for _, path := range paths {
		if _, err := w.list(path); err != nil {
			return err
		}
	}
	return nil
}

// list returns the files at path, not yet opened.
func (w *Walker) list(path string) ([]*Part, error) {
	if path == "-" {
		return []*Part{{Name: "standard input", size: -1}}, w.announceStdin()
	}
	info, err := stat(path)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return []*Part{onDisk(Part{}, path, info)}, w.announce(path, info)
	}
	names, err := w.namesBelow(path, "", 0)
	if err != nil {
		return nil, err
	}
	home, _ := filepath.Abs(path) // without it, one convention is not known
	members := w.newListing(&Part{Name: lex.Printable(path)}, filepath.Base(home))
	for _, name := range names {
		if err := members.meet(name); err != nil {
			return nil, err
		}
	}
	var files []*Part
	for _, name := range names {
		member, wanted := members.take(name)
		if !wanted {
			continue
		}
		file := filepath.Join(path, filepath.FromSlash(name))
		if info, err = stat(file); err != nil {
			return nil, err
		}
		if err := w.announce(file, info); err != nil {
			return nil, err
		}
		files = append(files, onDisk(member, file, info))
	}
	return files, members.check()
}

func stat(path string) (fs.FileInfo, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", lex.Printable(path), work.Cause(err))
	}
	return info, nil
}

func onDisk(file Part, path string, info fs.FileInfo) *Part {
	file.Name, file.Path, file.inner, file.size = lex.Printable(path), path, filepath.ToSlash(path), -1
	if info.Mode().IsRegular() {
		file.size = info.Size()
	}
	return &file
}

// namesBelow returns the files in the folder root/below and under it, as paths from
// root. A folder of clutter counts as one file.
func (w *Walker) namesBelow(root, below string, depth int) ([]string, error) {
	folder := filepath.Join(root, filepath.FromSlash(below))
	if depth == maxDepth {
		return nil, fail(lex.Printable(folder), fmt.Errorf("folders are nested more than %d deep", maxDepth))
	}
	if live, isTable, err := w.deltaFiles(folder); isTable {
		for i, name := range live {
			live[i] = path.Join(below, name)
		}
		return live, err
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", lex.Printable(folder), work.Cause(err))
	}
	var names []string
	for _, entry := range entries {
		name := path.Join(below, entry.Name())
		if clutter.MatchString(name) || !isFolder(filepath.Join(folder, entry.Name())) {
			names = append(names, name)
			continue
		}
		inside, err := w.namesBelow(root, name, depth+1)
		if err != nil {
			return nil, err
		}
		names = append(names, inside...)
	}
	return names, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
