// Package sys is the one place that talks to the operating system about
// mappings, unnamed files, locks and memory, and the one that uses unsafe.
// Advice that a platform cannot take is dropped: it changes speed, not results.
package sys

import "errors"

// ErrLocked is what LockFile returns for a file that another process holds.
var ErrLocked = errors.New("the file is locked")
