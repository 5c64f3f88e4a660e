//go:build unix

package sys

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// MapAnonymous returns zeroed memory that becomes resident as it is touched.
// The collector does not see it, and free returns it to the system at once.
func MapAnonymous(size int64) (m Mapping, free func(), err error) {
	m, err = unix.Mmap(-1, 0, int(size), unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
	return m, func() { _ = unix.Munmap(m) }, err
}

func (m Mapping) advise(from, to int64, advice int) {
	if pages := m.pages(from, to); pages != nil {
		_ = unix.Madvise(pages, advice)
	}
}

// Drop takes a range of a mapped file out of the resident set. Nothing is
// lost: a later access finds it in the page cache or on the disk.
func (m Mapping) Drop(from, to int64) { m.advise(from, to, unix.MADV_DONTNEED) }

// FreeSpace returns the bytes that may still be written under dir.
func FreeSpace(dir string) (uint64, error) {
	var fs unix.Statfs_t
	if err := unix.Statfs(dir, &fs); err != nil {
		return 0, err
	}
	if fs.Blocks == 0 { // some network and user-space file systems do not say
		return 0, errors.ErrUnsupported
	}
	return fs.Bavail * uint64(fs.Bsize), nil
}

// LockFolder waits for an advisory lock on dir, which dies with the process.
// Where the folder cannot be locked, the caller goes on without.
func LockFolder(dir string, exclusive bool) (unlock func()) {
	f, err := os.Open(dir)
	if err != nil {
		return func() {}
	}
	how := unix.LOCK_SH
	if exclusive {
		how = unix.LOCK_EX
	}
	for errors.Is(unix.Flock(int(f.Fd()), how), unix.EINTR) {
		continue
	}
	return func() { _ = f.Close() }
}

// SyncFolder makes the renames in dir durable, where the file system can.
func SyncFolder(dir string) {
	if f, err := os.Open(dir); err == nil {
		_ = f.Sync()
		_ = f.Close()
	}
}

// CreateScratch returns a file in dir that vanishes when the process ends.
func CreateScratch(dir string) (*os.File, error) {
	if f, err := CreateUnnamed(dir); err == nil {
		return f, nil
	}
	f, err := os.CreateTemp(dir, ".bigcover-*")
	if err != nil {
		return nil, err
	}
	return f, os.Remove(f.Name())
}
