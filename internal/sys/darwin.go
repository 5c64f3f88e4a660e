//go:build darwin

package sys

import "golang.org/x/sys/unix"

// Resident returns 0: macOS does not tell a program without cgo.
func Resident() int64 { return 0 }

// PeakResident returns the most that the process has had resident.
func PeakResident() int64 {
	var usage unix.Rusage
	_ = unix.Getrusage(unix.RUSAGE_SELF, &usage)
	return usage.Maxrss
}
