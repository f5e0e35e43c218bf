package eval

import "unsafe"

// adjacent returns texts as one string, without copying, if each starts where the last ends.
// The string is valid only while texts is: it may span several allocations, which is also why
// the compiler's pointer checks must not look at it.
//
//go:nocheckptr
func adjacent(texts []string) (string, bool) {
	var start *byte
	size := 0
	for _, text := range texts {
		switch {
		case text == "":
		case start == nil:
			start = unsafe.StringData(text)
		case uintptr(unsafe.Pointer(unsafe.StringData(text))) != uintptr(unsafe.Pointer(start))+uintptr(size):
			return "", false
		}
		size += len(text)
	}
	return unsafe.String(start, size), true
}

// view returns bytes as a string, which changes when they do.
func view(bytes []byte) string { return unsafe.String(unsafe.SliceData(bytes), len(bytes)) }
