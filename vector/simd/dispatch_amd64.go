//go:build !purego

package simd

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

const (
	avx2   instructionSet = "AVX2"
	avx512 instructionSet = "AVX-512"
)

// supported lists the families that this processor runs, best first. The few processors that have
// AVX-512 without VNNI slow their clock for it, and are better served by AVX2.
func supported() []instructionSet {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return []instructionSet{portable}
	case x.HasAVX512F && x.HasAVX512BW && x.HasAVX512VL && x.HasAVX512VNNI:
		return []instructionSet{avx512, avx2, portable}
	}
	return []instructionSet{avx2, portable}
}

func dot(a, b []float32) float64 {
	switch active {
	case avx512:
		return dotAVX512(a, b)
	case avx2:
		n := len(a) &^ 7
		return dotAVX2(a[:n], b) + dotPortable(a[n:], b[n:])
	}
	return dotPortable(a, b)
}

func squaredL2(a, b []float32) float64 {
	switch active {
	case avx512:
		return squaredL2AVX512(a, b)
	case avx2:
		n := len(a) &^ 7
		return squaredL2AVX2(a[:n], b) + squaredL2Portable(a[n:], b[n:])
	}
	return squaredL2Portable(a, b)
}

func products(a, b []float32) (ab, aa, bb float64) {
	switch active {
	case avx512:
		return productsAVX512(a, b)
	case avx2:
		n := len(a) &^ 7
		ab, aa, bb = productsAVX2(a[:n], b)
		tailAB, tailAA, tailBB := productsPortable(a[n:], b[n:])
		return ab + tailAB, aa + tailAA, bb + tailBB
	}
	return productsPortable(a, b)
}

func scoreCodes(query, rows []byte, slots []uint32, factor float32, out []float32) {
	switch active {
	case avx512:
		scoreCodesAVX512(query, rows, slots, factor, out)
	case avx2:
		scoreCodesAVX2(query, rows, slots, factor, out)
	default:
		scoreCodesPortable(query, rows, slots, factor, out)
	}
}

func scoreColumns(x, matrix, bias, out []float32) float32 {
	if active == portable {
		return scoreColumnsPortable(x, matrix, bias, out)
	}
	return scoreColumnsAVX2(x, matrix, bias, out)
}

//go:noescape
func dotAVX512(a, b []float32) float64

//go:noescape
func squaredL2AVX512(a, b []float32) float64

//go:noescape
func productsAVX512(a, b []float32) (ab, aa, bb float64)

//go:noescape
func scoreCodesAVX512(query, rows []byte, slots []uint32, factor float32, out []float32)

//go:noescape
func dotAVX2(a, b []float32) float64

//go:noescape
func squaredL2AVX2(a, b []float32) float64

//go:noescape
func productsAVX2(a, b []float32) (ab, aa, bb float64)

//go:noescape
func scoreCodesAVX2(query, rows []byte, slots []uint32, factor float32, out []float32)

//go:noescape
func scoreColumnsAVX2(x, matrix, bias, out []float32) float32

//go:noescape
func prefetch(p unsafe.Pointer, bytes int)
