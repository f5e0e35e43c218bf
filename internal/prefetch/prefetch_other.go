//go:build !amd64 && !arm64

package prefetch

import "unsafe"

func flat(unsafe.Pointer, uintptr, unsafe.Pointer, uintptr, int) {}
func nested(*lookup)                                             {}
func hashed(_, _ []uint64)                                       {}
func starts([]string)                                            {}
