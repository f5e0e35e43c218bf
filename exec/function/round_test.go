package function

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestRoundingByArithmeticIsThatOfThePrintedDecimal(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 30_000 {
		// Short decimals are often ties, and their neighbours just miss.
		x := float64(r.Int64N(1<<r.IntN(56))) / math.Pow10(r.IntN(23)) * float64(1-2*r.IntN(2))
		precision := 1 + r.IntN(24)
		if r.IntN(2) == 0 {
			precision = 1 + r.IntN(4)
			x = float64(10*r.Int64N(1<<r.IntN(50))+5) / math.Pow10(precision+1)
		}
		for _, x := range []float64{x, math.Nextafter(x, math.Inf(1)), math.Nextafter(x, math.Inf(-1))} {
			if got, want := Round(x, precision), roundDecimal(x, precision, roundings["HALF_UP"]); math.Float64bits(got) != math.Float64bits(want) {
				t.Fatalf("round(%v, %d) is %v, want %v", x, precision, got, want)
			}
		}
	}
}
