package value

import (
	"math"
	"math/big"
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
		got, want := FloatPower(x, y), math.Pow(x, y)
		var together [1]float64
		if FloatPowers(together[:], []float64{x}, []float64{y}); !sameFloat(together[0], got) {
			t.Fatalf("%v ^ %v is %v alone, and %v among others", x, y, got, together[0])
		}
		if !sameFloat(got, want) && (y == math.Trunc(y) || !(math.Abs(got/want-1) < 1e-14)) {
			t.Fatalf("%v ^ %v is %v, not %v", x, y, want, got)
		}
	}
}

// The 16th powers of the result's neighbours must lie on either side of the true one.
func TestFractionalPowersAreWithinOneUnit(t *testing.T) {
	exactly := func(x float64, n int) *big.Float {
		power := big.NewFloat(1).SetPrec(200)
		for range n {
			power.Mul(power, big.NewFloat(x))
		}
		return power
	}
	r := rand.New(rand.NewPCG(3, 4))
	for i := range 6000 {
		x, sixteenths := []float64{r.Float64() * 100, math.Ldexp(1+r.Float64(), r.IntN(118)-59), 0.98 + r.Float64()/25}[i%3], 1+2*r.IntN(120)
		y, want := float64(sixteenths)/16, exactly(x, sixteenths)
		if i%2 == 0 {
			y, want = -y, want.Quo(big.NewFloat(1), want)
		}
		got := FloatPower(x, y)
		if exactly(math.Nextafter(got, 0), 16).Cmp(want) >= 0 || exactly(math.Nextafter(got, math.Inf(1)), 16).Cmp(want) <= 0 {
			t.Fatalf("%v ^ %v is not %v", x, y, got)
		}
	}
	for n := 1.0; n < 2000; n++ {
		if cube, root := FloatPower(n*n, 1.5), FloatPower(n*n*n*n, 0.25); cube != n*n*n || root != n {
			t.Fatalf("powers of %v give %v and %v", n, cube, root)
		}
	}
}
