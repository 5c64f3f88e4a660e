package work

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"reflect"
	"unsafe"
)

// Notes writes variables down, or reads them back: one function serves for both. They are
// kept as they lie in memory, so only the build that wrote them can read them.
type Notes struct {
	// to is nil while reading, and left is how much from still has.
	to   io.Writer
	from io.Reader
	left int64
	// job is nil for notes that stay in memory, which can hold no files.
	job   *Job
	files []*File
	err   error
}

// Reading reports whether variables are being set.
func (n *Notes) Reading() bool { return n.to == nil }

// Saving reports whether the notes are on their way to the disk, so that what waits in a
// buffer must first go where it belongs.
func (n *Notes) Saving() bool { return !n.Reading() && n.job != nil }

// Fail spoils the notes, unless err is nil.
func (n *Notes) Fail(err error) {
	if n.err == nil {
		n.err = err
	}
}

// Err returns the first failure. What is read after it is zero.
func (n *Notes) Err() error { return n.err }

// Of notes what each pointer leads to, and calls each func(*Notes). A *File among that is
// saved with the notes; one that is read back is the caller's to close.
func (n *Notes) Of(variables ...any) {
	for _, variable := range variables {
		if keep, ok := variable.(func(*Notes)); ok {
			keep(n)
		} else {
			n.value(reflect.ValueOf(variable).Elem())
		}
	}
}

// Bytes notes an array whose size is known on both sides. It keeps to the cap.
func (n *Notes) Bytes(bytes []byte) {
	const stretch = 1 << 20
	for len(bytes) > 0 && n.err == nil {
		part := bytes[:min(len(bytes), stretch)]
		if n.Reading() {
			_, n.err = io.ReadFull(n.from, part)
			n.left -= int64(len(part))
		} else {
			_, n.err = n.to.Write(part)
		}
		if bytes = bytes[len(part):]; len(part) > heapLimit && n.job != nil {
			n.job.Trim()
		}
	}
}

// Number writes x, or returns the number that was written in its place.
func (n *Notes) Number(x uint64) uint64 {
	bytes := binary.LittleEndian.AppendUint64(nil, x)
	if n.Bytes(bytes); n.err != nil {
		return 0
	}
	return binary.LittleEndian.Uint64(bytes)
}

// Length notes how much of its capacity a slice has, but not its elements.
func Length[T any](n *Notes, s *[]T) {
	if length := n.Number(uint64(len(*s))); length > uint64(cap(*s)) {
		n.Fail(errAstray)
	} else {
		*s = (*s)[:length]
	}
}

var errAstray = errors.New("it does not fit what this run does")

// count notes a length, or -1 for nil. Each element takes a byte at least.
func (n *Notes) count(length int, isNil bool) int {
	if isNil {
		length = -1
	}
	count := n.Number(uint64(length + 1))
	if n.Reading() && count > uint64(max(n.left, 0))+1 {
		n.Fail(errAstray)
		return -1
	}
	return int(count) - 1
}

func (n *Notes) value(v reflect.Value) {
	t, address := v.Type(), v.Addr().UnsafePointer()
	v = reflect.NewAt(t, address).Elem() // so that unexported fields can be set
	switch {
	case isPlain(t):
		n.Bytes(unsafe.Slice((*byte)(address), t.Size()))
	case t == reflect.TypeFor[*File]():
		n.file((**File)(address))
	case t.Kind() == reflect.String:
		bytes := []byte(v.String())
		if n.Of(&bytes); n.Reading() {
			v.SetString(string(bytes))
		}
	case t.Kind() == reflect.Struct:
		for i := range t.NumField() {
			n.value(v.Field(i))
		}
	case t.Kind() == reflect.Array:
		n.elements(v)
	default:
		n.reference(v)
	}
}

func (n *Notes) reference(v reflect.Value) {
	t, count := v.Type(), 0
	if t.Kind() != reflect.Pointer {
		count = v.Len()
	}
	if count = n.count(count, v.IsNil()); count < 0 {
		if n.Reading() {
			v.SetZero()
		}
		return
	}
	switch t.Kind() {
	case reflect.Pointer:
		if n.Reading() {
			v.Set(reflect.New(t.Elem()))
		}
		n.value(v.Elem())
	case reflect.Slice:
		if n.Reading() {
			v.Set(reflect.MakeSlice(t, count, count))
		}
		n.elements(v)
	case reflect.Map:
		n.entries(v, count)
	default:
		panic(fmt.Sprint("bigcover: cannot note a ", t))
	}
}

func (n *Notes) elements(v reflect.Value) {
	if element := v.Type().Elem(); v.Kind() == reflect.Slice && isPlain(element) {
		n.Bytes(unsafe.Slice((*byte)(v.UnsafePointer()), v.Len()*int(element.Size())))
		return
	}
	for i := range v.Len() {
		n.value(v.Index(i))
	}
}

func (n *Notes) entries(v reflect.Value, count int) {
	keys := v.MapKeys()
	if n.Reading() {
		v.Set(reflect.MakeMap(v.Type()))
	}
	for i := range count {
		key, element := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		if !n.Reading() {
			key.Set(keys[i])
			element.Set(v.MapIndex(key))
		}
		n.value(key)
		if n.value(element); n.Reading() {
			v.SetMapIndex(key, element)
		}
	}
}

// isPlain reports whether a type holds no pointer.
func isPlain(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return isPlain(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !isPlain(t.Field(i).Type) {
				return false
			}
		}
		return true
	}
	return t.Kind() <= reflect.Complex128
}

func (n *Notes) file(f **File) {
	var id uint64
	if *f != nil && !n.Reading() {
		id = (*f).kept.ID
	}
	if id = n.Number(id); id == 0 {
		if n.Reading() {
			*f = nil
		}
		return
	}
	for _, known := range n.files {
		if known.kept.ID == id {
			*f = known
			return
		}
	}
	if n.Reading() {
		kept, err := n.job.Checkpoint.Folder.Reopen(id)
		if n.Fail(err); err != nil {
			return
		}
		*f = n.job.keptFile(kept)
	}
	n.files = append(n.files, *f)
}
