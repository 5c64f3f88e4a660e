// Package publish makes outputs appear whole or not at all. An output is
// written with no name, where the system allows it, so that no way of ending
// the process leaves a part of it behind.
package publish

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/bigcover/bigcover/internal/sys"
	"github.com/bigcover/bigcover/internal/work"
)

// Output is a file on its way to a path.
type Output struct {
	*work.File
	job  *work.Job
	path string
	// temporary is the name that the file has for now, if any.
	temporary string
}

// Create starts the file that will stand at path.
func Create(job *work.Job, path string) (*Output, error) {
	o := &Output{job: job, path: path}
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s: cannot write: it is a folder", path)
	}
	file, err := sys.CreateUnnamed(filepath.Dir(path))
	if err != nil {
		o.temporary = o.temporaryName()
		file, err = os.OpenFile(o.temporary, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: cannot write: the folder %s does not exist", path, filepath.Dir(path))
	} else if err != nil {
		return nil, fmt.Errorf("%s: cannot write: %w", path, work.Cause(err))
	}
	if info != nil {
		_ = file.Chmod(info.Mode().Perm()) // a private file stays private
	}
	o.File = job.File(file, path)
	return o, nil
}

// WriteFile publishes a small file at once.
func WriteFile(job *work.Job, path string, content []byte) error {
	o, err := Create(job, path)
	if err != nil {
		return err
	}
	defer o.Discard()
	if _, err := o.Write(content); err != nil {
		return err
	}
	return o.Commit()
}

func (o *Output) temporaryName() string {
	return filepath.Join(filepath.Dir(o.path), ".bigcover-"+rand.Text())
}

// Discard removes the file unless it has been committed.
func (o *Output) Discard() {
	o.Close()
	if o.temporary != "" {
		_ = os.Remove(o.temporary)
		o.temporary = ""
	}
}

// Commit puts the file at its path, in place of any other.
func (o *Output) Commit() error {
	if err := o.sync(); err != nil {
		return err
	}
	defer holdOpen(o.path)()
	if err := o.place(); err != nil {
		return err
	}
	sys.SyncFolder(filepath.Dir(o.path))
	return nil
}

func (o *Output) sync() error {
	if err := o.job.Try("sync", o.OS.Sync); err != nil {
		return o.Fail("write", err)
	}
	return nil
}

func (o *Output) place() error {
	err := o.job.Try("rename", func() error {
		if o.temporary == "" {
			if err := sys.Link(o.OS, o.path); !errors.Is(err, fs.ErrExist) {
				return err
			}
			o.temporary = o.temporaryName()
			if err := sys.Link(o.OS, o.temporary); err != nil {
				return err
			}
		}
		o.Close() // Windows renames no open file
		return os.Rename(o.temporary, o.path)
	})
	if err != nil {
		return o.Fail("put it in place", err)
	}
	o.temporary = ""
	return nil
}

// NotAnInput fails if writing any of outputs would replace one of inputs.
func NotAnInput(outputs, inputs []string) error {
	for _, output := range outputs {
		existing, err := os.Stat(output)
		if err != nil || !existing.Mode().IsRegular() {
			continue
		}
		for _, input := range inputs {
			if info, err := os.Stat(input); err == nil && os.SameFile(info, existing) {
				return fmt.Errorf("%s is an input, and bigcover never writes to an input: choose another output", output)
			}
		}
	}
	return nil
}
