package simd

import "unsafe"

// Prefetch asks the processor to start loading s.
func Prefetch[T uint32 | float32](s []T) {
	prefetch(unsafe.Pointer(unsafe.SliceData(s)), 4*len(s))
}
