package value

import "math"

// FloatMod is math.Mod, several times faster where the quotient is of ordinary size.
func FloatMod(x, y float64) float64 {
	a, b := math.Abs(x), math.Abs(y)
	quotient := math.Floor(a / b)
	if !(quotient < 1<<52 && b <= math.MaxFloat64) {
		return math.Mod(x, y)
	}
	// The fused operation is exact. The division may have rounded up to a whole number.
	rest := math.FMA(-quotient, b, a)
	if rest < 0 {
		rest += b
	}
	return math.Copysign(rest, x)
}
