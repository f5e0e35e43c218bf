package wide

func widen[S int8 | int16 | int32](dst []int64, src []S) int {
	n := whole(len(src), 16)
	if n == 0 {
		return 0
	}
	switch first := any(&src[0]).(type) {
	case *int8:
		widen8AVX2(&dst[0], first, n)
	case *int16:
		widen16AVX2(&dst[0], first, n)
	case *int32:
		widen32AVX2(&dst[0], first, n)
	}
	return n
}

func widenCodes(dst []uint16, src []int8) int {
	n := whole(len(src), 64)
	if n > 0 {
		widenCodesAVX2(&dst[0], &src[0], n)
	}
	return n
}

//go:noescape
func widen8AVX2(dst *int64, src *int8, n int)

//go:noescape
func widen16AVX2(dst *int64, src *int16, n int)

//go:noescape
func widen32AVX2(dst *int64, src *int32, n int)

//go:noescape
func widenCodesAVX2(dst *uint16, src *int8, n int)
