//go:build windows

package sys

import (
	"crypto/rand"
	"os"
	"path/filepath"
	"time"
	"unsafe"

	"github.com/edsrzf/mmap-go"
	"golang.org/x/sys/windows"
)

// MapAnonymous returns zeroed memory that becomes resident as it is touched.
// The collector does not see it, and free returns it to the system at once.
func MapAnonymous(size int64) (m Mapping, free func(), err error) {
	region, err := mmap.MapRegion(nil, int(size), mmap.RDWR, mmap.ANON, 0)
	return Mapping(region), func() { _ = region.Unmap() }, err
}

// Drop takes a range of a mapped file out of the working set, which is what
// unlocking pages that are not locked does.
func (m Mapping) Drop(from, to int64) {
	if pages := m.pages(from, to); pages != nil {
		_ = windows.VirtualUnlock(uintptr(unsafe.Pointer(&pages[0])), uintptr(len(pages)))
	}
}

// FreeSpace returns the bytes that may still be written under dir.
func FreeSpace(dir string) (free uint64, err error) {
	name, err := windows.UTF16PtrFromString(dir)
	if err != nil {
		return 0, err
	}
	err = windows.GetDiskFreeSpaceEx(name, &free, nil, nil)
	return free, err
}

// LockFolder makes writers of dir take turns, by a file that only one may
// hold open. Readers go without: they must not write to the folder.
func LockFolder(dir string, exclusive bool) (unlock func()) {
	for try := 0; exclusive && try < 1000; try++ {
		if f, err := createTemporary(filepath.Join(dir, ".bigcover-lock")); err == nil {
			return func() { _ = f.Close() }
		}
		time.Sleep(10 * time.Millisecond)
	}
	return func() {}
}

// SyncFolder does nothing: NTFS journals renames.
func SyncFolder(string) {}

// CreateScratch returns a file in dir that vanishes when the process ends.
func CreateScratch(dir string) (*os.File, error) {
	return createTemporary(filepath.Join(dir, ".bigcover-"+rand.Text()))
}

func createTemporary(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_EXCL|windows.O_FILE_FLAG_DELETE_ON_CLOSE, 0o600)
}

var getProcessMemoryInfo = windows.NewLazySystemDLL("kernel32.dll").NewProc("K32GetProcessMemoryInfo")

// memoryCounters is PROCESS_MEMORY_COUNTERS.
type memoryCounters struct {
	size, faults               uint32
	peakWorkingSet, workingSet uintptr
	_                          [6]uintptr
}

func readMemoryCounters() (c memoryCounters) {
	c.size = uint32(unsafe.Sizeof(c))
	_, _, _ = getProcessMemoryInfo.Call(uintptr(windows.CurrentProcess()), uintptr(unsafe.Pointer(&c)), uintptr(c.size))
	return c
}

// Resident returns the process's working set now.
func Resident() int64 { return int64(readMemoryCounters().workingSet) }

// PeakResident returns the largest working set that the process has had.
func PeakResident() int64 { return int64(readMemoryCounters().peakWorkingSet) }
