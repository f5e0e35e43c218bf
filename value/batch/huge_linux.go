package batch

import (
	"syscall"
	"unsafe"
)

// preferHugePages asks for 2 MiB pages under the whole ones in s. A large hash table or sort then
// takes far fewer page faults and misses of the TLB.
func preferHugePages[T any](s []T) {
	adviseHugePages(unsafe.Pointer(unsafe.SliceData(s)), cap(s)*int(unsafe.Sizeof(s[0])))
}

func adviseHugePages(start unsafe.Pointer, size int) {
	const page = 2 << 20
	if size < 2*page {
		return
	}
	bytes := unsafe.Slice((*byte)(start), size)[-uintptr(start)%page:]
	_ = syscall.Madvise(bytes[:len(bytes)/page*page], syscall.MADV_HUGEPAGE) // it is only advice
}
