//go:build !amd64.v3

package wide

import "math"

// sineTerms are the figures of the Cephes library, which package math uses too. From GOAMD64=v3 on
// that fuses its multiplications and additions, and so rounds otherwise than the assembly.
var sineTerms = [...]float64{
	// The largest angle, its eighths of a turn, and one of those in three parts.
	1 << 29, 4 / math.Pi, 7.85398125648498535156e-1, 3.77489470793079817668e-8, 2.69515142907905952645e-15,
	// The two polynomials, from their highest powers down.
	1.58962301576546568060e-10, -2.50507477628578072866e-8, 2.75573136213857245213e-6,
	-1.98412698295895385996e-4, 8.33333333332211858878e-3, -1.66666666666666307295e-1,
	-1.13585365213876817300e-11, 2.08757008419747316778e-9, -2.75573141792967388112e-7,
	2.48015872888517045348e-5, -1.38888888888730564116e-3, 4.16666666666665929218e-2,
	0.5, 1,
}

// smallSines counts none as done unless all angles lie within 2²⁹ of zero.
func smallSines(out, angles []float64, cosine bool) int {
	if n := whole(len(out), 4); n > 0 && sinesAVX2(&out[0], &angles[0], n, &sineTerms[0], bit(cosine)) {
		return n
	}
	return 0
}

//go:noescape
func sinesAVX2(out, angles *float64, n int, terms *float64, cosine int) (fit bool)
