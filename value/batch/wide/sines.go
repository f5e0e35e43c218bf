package wide

import "math"

// Sines sets out[i], which must not be angles[i], to exactly what math.Sin gives, or with cosine set, math.Cos.
func Sines(out, angles []float64, cosine bool) {
	f := math.Sin
	if cosine {
		f = math.Cos
	}
	for i := smallSines(out, angles[:len(out)], cosine); i < len(out); i++ {
		out[i] = f(angles[i])
	}
}
