// Package grow has a slice that versions of an index share while each appends to it.
//
// It is part of the engine and not offered as API.
package grow

import "sync/atomic"

// Slice is an immutable sequence. Appending costs what is appended, as with a plain slice, but
// never disturbs another version: only the first to extend a version writes in place.
type Slice[T any] struct {
	items []T
	// taken is the length of the longest version that shares the array.
	taken *atomic.Int64
}

// Of returns the sequence of items, which it will never write to.
func Of[T any](items []T) Slice[T] { return Slice[T]{items: items} }

// Items returns the elements. They must not be changed.
func (s Slice[T]) Items() []T { return s.items }

// Extend returns a version with n more elements, and those elements, zeroed, for the caller to set.
func (s Slice[T]) Extend(n int) (Slice[T], []T) {
	old := len(s.items)
	if s.taken != nil && old+n <= cap(s.items) && s.taken.CompareAndSwap(int64(old), int64(old+n)) {
		s.items = s.items[:old+n]
		return s, s.items[old:]
	}
	grown := Slice[T]{items: make([]T, old+n, old+n+old/2), taken: new(atomic.Int64)}
	grown.taken.Store(int64(old + n))
	copy(grown.items, s.items)
	return grown, grown.items[old:]
}

// Append returns a version with one more element.
func (s Slice[T]) Append(item T) Slice[T] {
	grown, added := s.Extend(1)
	added[0] = item
	return grown
}
