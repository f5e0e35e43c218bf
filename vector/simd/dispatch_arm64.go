//go:build !purego

package simd

import "unsafe"

const neon instructionSet = "NEON"

// supported lists the families that this processor runs, best first. Every arm64 has NEON.
func supported() []instructionSet { return []instructionSet{neon, portable} }

func dot(a, b []float32) float64 {
	if active == portable {
		return dotPortable(a, b)
	}
	n := len(a) &^ 3
	return dotNEON(a[:n], b) + dotPortable(a[n:], b[n:])
}

func squaredL2(a, b []float32) float64 {
	if active == portable {
		return squaredL2Portable(a, b)
	}
	n := len(a) &^ 3
	return squaredL2NEON(a[:n], b) + squaredL2Portable(a[n:], b[n:])
}

func products(a, b []float32) (ab, aa, bb float64) {
	if active == portable {
		return productsPortable(a, b)
	}
	n := len(a) &^ 3
	ab, aa, bb = productsNEON(a[:n], b)
	tailAB, tailAA, tailBB := productsPortable(a[n:], b[n:])
	return ab + tailAB, aa + tailAA, bb + tailBB
}

func scoreCodes(query, rows []byte, slots []uint32, factor float32, out []float32) {
	if active == portable {
		scoreCodesPortable(query, rows, slots, factor, out)
		return
	}
	scoreCodesNEON(query, rows, slots, factor, out)
}

func scoreColumns(x, matrix, bias, out []float32) float32 {
	if active == portable {
		return scoreColumnsPortable(x, matrix, bias, out)
	}
	return scoreColumnsNEON(x, matrix, bias, out)
}

//go:noescape
func dotNEON(a, b []float32) float64

//go:noescape
func squaredL2NEON(a, b []float32) float64

//go:noescape
func productsNEON(a, b []float32) (ab, aa, bb float64)

//go:noescape
func scoreCodesNEON(query, rows []byte, slots []uint32, factor float32, out []float32)

//go:noescape
func scoreColumnsNEON(x, matrix, bias, out []float32) float32

//go:noescape
func prefetch(p unsafe.Pointer, bytes int)
