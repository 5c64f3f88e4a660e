package engine

import (
	"context"
	"iter"

	"github.com/bigcover/bigcover/internal/work"
)

// Set is a set of vertices that owns its memory.
type Set struct {
	bits     Bits
	vertices uint64
	arena    *work.Arena
}

// NewSet returns an empty set for a graph of n vertices. What names it in messages.
func NewSet(ctx context.Context, what string, n uint64, access work.Access) (*Set, error) {
	arena := work.From(ctx).Arena(what)
	set := &Set{bits: NewBits(arena, n, access), vertices: n, arena: arena}
	if err := arena.Err(); err != nil {
		arena.Close()
		return nil, err
	}
	return set, nil
}

// BitsOf returns the words of a set, which last until it is closed. It is no
// method because Set is public and its layout is not.
func BitsOf(s *Set) Bits { return s.bits }

// Vertices returns the number of vertices of the graph that s belongs to.
func (s *Set) Vertices() uint64 { return s.vertices }

// Has reports whether v is in s.
func (s *Set) Has(v uint64) bool { return v < s.vertices && s.bits.Has(v) }

// Add puts v in s. It panics unless v is below s.Vertices().
func (s *Set) Add(v uint64) {
	if v >= s.vertices {
		panic("bigcover: vertex out of range")
	}
	s.bits.Set(v)
}

// All yields the vertices of s in ascending order.
func (s *Set) All() iter.Seq[uint64] { return s.bits.Ones(0, s.vertices) }

// Close gives the memory of s back and leaves it empty. It may be called twice.
func (s *Set) Close() {
	if s != nil {
		s.bits, s.vertices = nil, 0
		s.arena.Close()
	}
}
