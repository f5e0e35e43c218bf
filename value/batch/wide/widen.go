package wide

// Widen sets dst[i] to src[i], for every element of src.
func Widen[S int8 | int16 | int32](dst []int64, src []S) {
	dst = dst[:len(src)]
	for i := widen(dst, src); i < len(src); i++ {
		dst[i] = int64(src[i])
	}
}

// WidenCodes is Widen for the codes of a small dictionary.
func WidenCodes(dst []uint16, src []int8) {
	dst = dst[:len(src)]
	for i := widenCodes(dst, src); i < len(src); i++ {
		dst[i] = uint16(src[i])
	}
}
