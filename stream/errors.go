package stream

import "fmt"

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
