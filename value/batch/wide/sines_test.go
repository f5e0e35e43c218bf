package wide

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestSinesAreThoseOfPackageMath(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		for round := range 200 {
			angles, out := make([]float64, n), make([]float64, n)
			for i := range angles {
				angles[i] = math.Ldexp(2*r.Float64()-1, 29-r.IntN(40))
				if r.IntN(4) == 0 {
					angles[i] = math.Nextafter(float64(r.IntN(2000)-1000)*math.Pi/4, angles[i])
				}
			}
			angles[r.IntN(n)] = draw(r, 1, 0, math.Copysign(0, -1), 5e-324, math.Pi, 1<<29-1, 1<<29, -1e300, math.Inf(1), math.NaN())[0]
			Sines(out, angles, round%2 == 1)
			for i, x := range angles {
				want := [...]float64{math.Sin(x), math.Cos(x)}[round%2]
				if math.Float64bits(out[i]) != math.Float64bits(want) && (!math.IsNaN(want) || !math.IsNaN(out[i])) {
					t.Fatalf("function %d of %v gives %v, not %v", round%2, x, out[i], want)
				}
			}
		}
	})
}
