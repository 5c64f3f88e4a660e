package work

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
)

// Fault is a memory fault or an index out of range, caught by Guard. Either is
// what reading a mapped file that shrank or changed looks like, so the owner
// of the mapping gets the chance to explain it.
type Fault struct {
	// Address is where a memory fault happened, and 0 for other errors.
	Address uintptr
	Cause   runtime.Error
	Stack   []byte
}

func (f *Fault) Error() string {
	if f.Address != 0 {
		return "a mapped file could not be read or written: it was cut short, or its disk is full or failing"
	}
	return fmt.Sprintf("internal error: %v\n%s", f.Cause, f.Stack)
}

type abort struct{ error }

// AbortOn makes the Guard around the caller return err, unless that is nil.
func AbortOn(err error) {
	if err != nil {
		panic(abort{err})
	}
}

// Guard runs do and turns a runtime error in it into a *Fault.
func Guard(do func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		value := recover()
		if value == nil {
			return
		}
		if aborted, ok := value.(abort); ok {
			err = aborted.error
			return
		}
		cause, ok := value.(runtime.Error)
		if !ok {
			panic(value)
		}
		fault := &Fault{Cause: cause, Stack: debug.Stack()}
		var memory interface{ Addr() uintptr }
		if errors.As(cause, &memory) {
			fault.Address = memory.Addr()
		}
		err = fault
	}()
	return do()
}
