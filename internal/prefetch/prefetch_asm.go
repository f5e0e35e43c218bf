//go:build amd64 || arm64

package prefetch

import "unsafe"

// None of these may be called without places.

//go:noescape
func flat(table unsafe.Pointer, size uintptr, places unsafe.Pointer, step uintptr, n int)

//go:noescape
func nested(l *lookup)

//go:noescape
func hashed(slots, hashes []uint64)

//go:noescape
func starts(texts []string)
