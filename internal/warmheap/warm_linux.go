package warmheap

import (
	"syscall"
	"unsafe"
)

const (
	// chunk is how much of the heap Go maps at a time, at an address that it divides.
	chunk = 4 << 20
	// collapse is MADV_COLLAPSE, which also takes in the pages that have been touched.
	collapse = 25
)

var onHeap *[64]byte

func init() {
	onHeap = new([64]byte)
	start := uintptr(unsafe.Pointer(onHeap)) &^ (chunk - 1)
	for _, advice := range [...]uintptr{syscall.MADV_HUGEPAGE, collapse} {
		_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, start, chunk, advice) // it is only advice
	}
}
