// Package batch holds the typed vectors in which values travel between storage and operators.
//
// It is part of the engine and not offered as API.
package batch

import "github.com/uniq-db/uniq/value"

// Kind is the physical form of a vector. It is chosen for each batch, so a column of mixed
// types is boxed only where it is mixed.
type Kind uint8

// The kinds of vector, each with the field that holds its elements.
const (
	Null          Kind = iota // none: every element is null
	Bool                      // Bools
	Int                       // Ints
	Date                      // Ints
	DateTime                  // Ints, each a value.Stamp; other zones than UTC, and years out of reach, are boxed
	LocalDateTime             // Ints, likewise
	Node                      // Ints
	Edge                      // Ints, and Src and Dst unless the edge is read for its id alone
	Float                     // Floats
	String                    // Strs
	Dict                      // Codes, which index Dict.Values
	Embedding                 // Vecs
	Document                  // Strs, each as value.EncodeDocument wrote it
	List                      // Ints, which number lists of Lists
	Composite                 // Fields, each N long, which Recipe puts together
	Boxed                     // Vals, with nil for null; Nulls is empty
)

// Dictionary lists distinct strings. It never changes, so what a kernel computes for one
// may be kept for as long as the same pointer comes back.
type Dictionary struct {
	Values []string
}

// Vector is a column of a batch. It owns its slices and reuses them after Reset, but the
// strings and embeddings in them may point into a mapped file, and so last only as long as
// the snapshot they came from.
//
// A null element of a typed vector holds anything that is safe to compute with: in a Dict
// vector a valid code, and in a List vector a valid number.
type Vector struct {
	Kind Kind
	N    int
	// Const promises that all elements are the same.
	Const bool
	// Dense promises that a Node or Edge vector has no nulls and that Ints[i] is Ints[0]+i.
	Dense bool
	// Runs, unless it is empty, promises that a Node vector has no nulls and ascends, and that its
	// ids are consecutive but for a gap after each of these many elements. The last is N.
	Runs []int32
	// Nulls is empty when no element is null, and otherwise N long.
	Nulls []bool

	Bools    []bool
	Ints     []int64
	Src, Dst []int64
	Floats   []float64
	Strs     []string
	Codes    []uint16
	Dict     *Dictionary
	Vecs     [][]float32
	Lists    *Lists
	Recipe   *Recipe
	Fields   []Vector
	Vals     []value.Value

	// Spare offers whoever is filling the vector the memory of lists that nothing will read again.
	Spare *Lists
}

// Resize returns s with length n and unspecified elements, reusing its memory if it can.
func Resize[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	s = make([]T, n, max(n, 2*cap(s)))
	preferHugePages(s)
	return s
}

// Make is make for an array that may be large, and is used at random places.
func Make[T any](n int) []T { return Resize([]T(nil), n) }

// Reset makes v a vector of n elements, none null, for the caller to fill in. A Composite takes Compose.
func (v *Vector) Reset(kind Kind, n int) {
	v.Kind, v.N, v.Const, v.Dense = kind, n, false, false
	v.Nulls, v.Runs = v.Nulls[:0], v.Runs[:0]
	switch kind {
	case Null, Composite:
	case Bool:
		v.Bools = Resize(v.Bools, n)
	case Int, Date, DateTime, LocalDateTime, Node, List:
		v.Ints = Resize(v.Ints, n)
	case Edge:
		v.Ints, v.Src, v.Dst = Resize(v.Ints, n), v.Src[:0], v.Dst[:0]
	case Float:
		v.Floats = Resize(v.Floats, n)
	case String, Document:
		v.Strs = Resize(v.Strs, n)
	case Dict:
		v.Codes = Resize(v.Codes, n)
	case Embedding:
		v.Vecs = Resize(v.Vecs, n)
	case Boxed:
		v.Vals = Resize(v.Vals, n)
	}
}

// NullMask returns Nulls at full length, all false if v had none. v must be a typed vector.
func (v *Vector) NullMask() []bool {
	if len(v.Nulls) == 0 {
		v.Nulls = Resize(v.Nulls, v.N)
		clear(v.Nulls)
	}
	return v.Nulls
}

// IsNull reports whether element i is null.
func (v *Vector) IsNull(i int) bool {
	if len(v.Nulls) != 0 {
		return v.Nulls[i]
	}
	return v.Kind == Null || v.Kind == Boxed && v.Vals[i] == nil
}
