package stream

import (
	"fmt"

	"github.com/bigcover/bigcover/internal/work"
)

// ErrDiskFull is found by [errors.Is] in the error of work that ran out of disk
// space or quota, or that was refused because its files could not fit.
var ErrDiskFull = work.ErrDiskFull

// MemoryError is found by [errors.As] in the error of work that does not fit in
// [Limits.Memory].
type MemoryError interface {
	error
	// MemoryNeeded returns the Limits.Memory under which the step that was refused
	// would fit. A later step may need more.
	MemoryNeeded() int64
}

var _ MemoryError = (*work.BudgetError)(nil)

// DamageError says where a stored file is not as bigcover wrote it.
type DamageError struct {
	File string
	// Offset is the byte at which the damage, or the stretch that has it, begins.
	Offset int64
	Cause  string
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("%s is damaged at byte %d: %s", e.File, e.Offset, e.Cause)
}
