package value

import (
	"math"
	"math/rand/v2"
	"testing"
)

func drawFloat(r *rand.Rand) float64 {
	special := []float64{0, 1, 0.5, 0.1, 2, 3, 15, 5e-324, 0x1p-1022, 0x1p60, math.MaxFloat64, math.Inf(1), math.NaN()}
	x := []float64{
		special[r.IntN(len(special))], float64(r.IntN(200)) / 10, r.Float64() * 20, math.Ldexp(r.Float64(), r.IntN(140)-70), math.Float64frombits(r.Uint64()),
	}[r.IntN(5)]
	return math.Copysign(x, r.Float64()-0.3)
}

func sameFloat(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

func TestQuickFloatsAreThoseOfPackageMath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 300_000 {
		x, y := drawFloat(r), drawFloat(r)
		for _, x := range []float64{x, y * float64(r.IntN(1000)), math.Nextafter(y*float64(r.IntN(1000)), 0)} {
			if got, want := FloatMod(x, y), math.Mod(x, y); !sameFloat(got, want) {
				t.Fatalf("%v %% %v is %v, not %v", x, y, want, got)
			}
		}
		var got [1]float64
		if RaiseFloats(got[:], []float64{x}, y); !sameFloat(got[0], math.Pow(x, y)) {
			t.Fatalf("%v ^ %v is %v, not %v", x, y, math.Pow(x, y), got[0])
		}
	}
}
