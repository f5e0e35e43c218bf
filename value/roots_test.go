package value

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestRootsTakenTogetherHaveTheBitsOfEachAlone(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	odd := []float64{0, math.Copysign(0, -1), -2, 1, 0.75, 1.5, 0x1p-60, 0x1p60, 5e-324, math.MaxFloat64, math.Inf(1), math.Inf(-1), math.NaN()}
	for round := range 2000 {
		n, y := r.IntN(200), (r.Float64()-0.5)*31
		out, xs, ys := make([]float64, n), make([]float64, n), make([]float64, n)
		for i := range xs {
			xs[i], ys[i] = math.Ldexp(r.Float64(), r.IntN(130)-65), y
			switch r.IntN(8 + round%2*1000) {
			case 0:
				xs[i] = odd[r.IntN(len(odd))]
			case 1:
				xs[i] = math.Float64frombits(r.Uint64())
			case 2:
				ys[i] = odd[r.IntN(len(odd))]
			}
		}
		FloatPowers(out, xs, ys)
		for i, got := range out {
			if want := FloatPower(xs[i], ys[i]); math.Float64bits(got) != math.Float64bits(want) && !(math.IsNaN(got) && math.IsNaN(want)) {
				t.Fatalf("%v ^ %v is %v, want %v", xs[i], ys[i], got, want)
			}
		}
	}
}
