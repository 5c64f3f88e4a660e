package work

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/bigcover/bigcover/internal/sys"
)

// Mapped is a file that is mapped whole for reading.
type Mapped struct {
	// Name is what messages call the file.
	Name  string
	Bytes sys.Mapping

	file     *os.File
	modified time.Time
}

// Map maps f and takes it over.
func Map(f *os.File, name string) (*Mapped, error) {
	m := &Mapped{Name: name, file: f}
	info, err := f.Stat()
	if err == nil {
		m.modified = info.ModTime()
		m.Bytes, err = sys.MapFile(f, info.Size(), false)
	}
	if err != nil {
		_ = f.Close()
		return nil, fmt.Errorf("%s: cannot map: %w", name, Cause(err))
	}
	m.Bytes.ExpectSequential()
	return m, nil
}

// Close unmaps and closes the file.
func (m *Mapped) Close() {
	_ = m.Bytes.Close()
	_ = m.file.Close()
}

// Drop takes the whole file out of the resident set.
func (m *Mapped) Drop() { m.Bytes.Drop(0, int64(len(m.Bytes))) }

// ReadAt reads without the mapping, so that nothing becomes resident.
func (m *Mapped) ReadAt(p []byte, offset int64) (int, error) { return m.file.ReadAt(p, offset) }

// ReadFull is ReadAt for bytes that must be there.
func (m *Mapped) ReadFull(p []byte, offset int64) error {
	n, err := m.ReadAt(p, offset)
	if errors.Is(err, io.EOF) {
		return m.Damaged(offset+int64(n), "the file is cut short")
	} else if err != nil {
		return fmt.Errorf("%s: byte %d: cannot read: %w", m.Name, offset, Cause(err))
	}
	return nil
}

// DamageError says where a stored file is not as it must be.
type DamageError struct {
	File   string
	Offset int64
	Cause  string
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("%s is damaged at byte %d: %s", e.File, e.Offset, e.Cause)
}

// Damaged returns a *DamageError for m.
func (m *Mapped) Damaged(offset int64, format string, args ...any) error {
	return &DamageError{File: m.Name, Offset: offset, Cause: fmt.Sprintf(format, args...)}
}

// Explain takes the outcome of reading m. If the file changed meanwhile, or
// the outcome is a fault inside it, it says so; otherwise it returns outcome.
func (m *Mapped) Explain(outcome error) error {
	if info, err := m.file.Stat(); err == nil {
		if size := int64(len(m.Bytes)); info.Size() < size {
			return m.Damaged(info.Size(), "it was cut short, from %d bytes, while it was being read", size)
		} else if info.Size() != size || !info.ModTime().Equal(m.modified) {
			return fmt.Errorf("%s was changed by another program while it was being read", m.Name)
		}
	}
	if fault, ok := errors.AsType[*Fault](outcome); ok {
		if offset, inside := m.Bytes.Offset(fault.Address); inside {
			return m.Damaged(offset, "the system could not read it")
		}
	}
	return outcome
}
