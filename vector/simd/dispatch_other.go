//go:build purego || !(amd64 || arm64)

package simd

import "unsafe"

func supported() []instructionSet { return []instructionSet{portable} }

func dot(a, b []float32) float64 { return dotPortable(a, b) }

func squaredL2(a, b []float32) float64 { return squaredL2Portable(a, b) }

func products(a, b []float32) (ab, aa, bb float64) { return productsPortable(a, b) }

func scoreCodes(query, rows []byte, slots []uint32, factor float32, out []float32) {
	scoreCodesPortable(query, rows, slots, factor, out)
}

func scoreColumns(x, matrix, bias, out []float32) float32 {
	return scoreColumnsPortable(x, matrix, bias, out)
}

func prefetch(unsafe.Pointer, int) {}
