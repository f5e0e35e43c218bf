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

// RaiseFloats sets out[i] to math.Pow(bases[i], exponent). For ordinary numbers it does the same sums
// without guarding against overflow, and in separate passes, so that none waits for the one before.
func RaiseFloats(out, bases []float64, exponent float64) {
	bases = bases[:len(out)]
	size := math.Abs(exponent)
	ordinary := size <= 15 && size != 0.5
	whole, fraction := math.Modf(size)
	if fraction > 0.5 {
		whole, fraction = whole+1, fraction-1
	}
	rooted := ordinary && fraction != 0
	if rooted {
		for i, x := range bases {
			out[i] = fraction * math.Log(x)
		}
		for i, x := range out {
			out[i] = math.Exp(x)
		}
	}
	for i, x := range bases {
		if size := math.Abs(x); !ordinary || !(size > 0x1p-60 && size < 0x1p60) {
			out[i] = math.Pow(x, exponent)
			continue
		}
		result := 1.0
		if rooted {
			result = out[i]
		}
		for bits := uint(whole); bits != 0; bits, x = bits>>1, x*x {
			if bits&1 != 0 {
				result *= x
			}
		}
		if out[i] = result; exponent < 0 {
			out[i] = 1 / result
		}
	}
}
