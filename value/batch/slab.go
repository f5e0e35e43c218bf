package batch

import (
	"unsafe"

	"github.com/uniq-db/uniq/value"
)

type boxed struct{ typ, data unsafe.Pointer }

// Slabbed is the values that are boxed by the slab. None is a pointer or a map.
type Slabbed interface {
	value.Int | value.Float | value.String | value.List | value.VID | value.Date |
		value.DateTime | value.LocalDateTime | value.Time | value.Duration | value.Point
	value.Value
}

// BoxSlab sets dst[i] to value.Value(slab[i]) without allocating for each: the boxed values point
// into slab, which must never be changed again and lives as long as any of them.
//
// It relies on an interface being a type and a pointer, as the tests check.
func BoxSlab[T Slabbed](dst []value.Value, slab []T) {
	var zero T
	var sample value.Value = zero
	typ := (*boxed)(unsafe.Pointer(&sample)).typ
	for i := range dst[:len(slab)] {
		*(*boxed)(unsafe.Pointer(&dst[i])) = boxed{typ, unsafe.Pointer(&slab[i])}
	}
}

// BoxPlain is BoxSlab for any type that is not a pointer or a map, nor made of just one, and sets dst[i*stride].
func BoxPlain[T any](dst []any, stride int, slab []T) {
	var zero T
	var sample any = zero
	typ := (*boxed)(unsafe.Pointer(&sample)).typ
	for i := range slab {
		*(*boxed)(unsafe.Pointer(&dst[i*stride])) = boxed{typ, unsafe.Pointer(&slab[i])}
	}
}

// isSameBox reports whether a is a copy of the interface b, and so shares all its memory.
func isSameBox(a, b value.Value) bool {
	return *(*boxed)(unsafe.Pointer(&a)) == *(*boxed)(unsafe.Pointer(&b))
}

// isSameText reports whether a and b are one string in memory.
func isSameText(a, b string) bool {
	return len(a) == len(b) && unsafe.StringData(a) == unsafe.StringData(b)
}
