package wide

import (
	"bytes"
	"crypto/subtle"
	"encoding/binary"
	"unsafe"
)

// These treat booleans as the bytes 0 and 1, eight or more at a time.

func bytesOf(bools []bool) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(bools))), len(bools))
}

// Any reports whether one of bools is true.
func Any(bools []bool) bool { return bytes.IndexByte(bytesOf(bools), 1) >= 0 }

// CountTrue counts the bools that are true.
func CountTrue(bools []bool) int { return bytes.Count(bytesOf(bools), []byte{1}) }

// Or sets dst[i] where src[i] is true, for every element of src.
func Or(dst, src []bool) {
	to, from := bytesOf(dst[:len(src)]), bytesOf(src)
	for ; len(from) >= 8 && len(to) >= 8; to, from = to[8:], from[8:] {
		binary.LittleEndian.PutUint64(to, binary.LittleEndian.Uint64(to)|binary.LittleEndian.Uint64(from))
	}
	for i, x := range from {
		to[i] |= x
	}
}

// AddTrue adds one to counts[i] where src[i] is true, for every element of src. No count may pass 255.
func AddTrue(counts []uint8, src []bool) {
	to, from := counts[:len(src)], bytesOf(src)
	for ; len(from) >= 8 && len(to) >= 8; to, from = to[8:], from[8:] {
		binary.LittleEndian.PutUint64(to, binary.LittleEndian.Uint64(to)+binary.LittleEndian.Uint64(from))
	}
	for i, x := range from {
		to[i] += x
	}
}

// Not sets dst[i] to the opposite of src[i], for every element of src.
func Not(dst, src []bool) {
	const ones = 0x0101010101010101
	to, from := bytesOf(dst[:len(src)]), bytesOf(src)
	for ; len(from) >= 8 && len(to) >= 8; to, from = to[8:], from[8:] {
		binary.LittleEndian.PutUint64(to, binary.LittleEndian.Uint64(from)^ones)
	}
	for i, x := range from {
		to[i] = x ^ 1
	}
}

// AndNot clears dst[i] where src[i] is true, for every element of src.
func AndNot(dst, src []bool) {
	to, from := bytesOf(dst[:len(src)]), bytesOf(src)
	for ; len(from) >= 8 && len(to) >= 8; to, from = to[8:], from[8:] {
		binary.LittleEndian.PutUint64(to, binary.LittleEndian.Uint64(to)&^binary.LittleEndian.Uint64(from))
	}
	for i, x := range from {
		to[i] &^= x
	}
}

// Xor turns dst[i] round where src[i] is true, for every element of src.
func Xor(dst, src []bool) { subtle.XORBytes(bytesOf(dst), bytesOf(dst), bytesOf(src)) }
