package wide

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// drawInts returns small integers, of which one may lie by a power of two that matters to some loop.
func drawInts(r *rand.Rand, n int) []int64 {
	ints := draw[int64](r, n, -70_000, -1, 0, 1, 2, 1<<30)
	if r.IntN(4) > 0 {
		ints[r.IntN(n)] = draw[int64](r, 1, -1, 1)[0]<<draw(r, 1, 31, 32, 51, 52, 53, 63)[0] + r.Int64N(3) - 1
	}
	return ints
}

func TestIntegerArithmetic(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		for round := range 30 {
			a, b, out := drawInts(r, n), drawInts(r, n), make([]int64, n)
			op := round % 3
			claimed, fits, small := []func(out, a, b []int64) bool{AddInts, SubtractInts, MultiplyInts}[op](out, a, b), true, true
			for i := range out {
				want := []func(z, x, y *big.Int) *big.Int{(*big.Int).Add, (*big.Int).Sub, (*big.Int).Mul}[op](new(big.Int), big.NewInt(a[i]), big.NewInt(b[i]))
				fits, small = fits && want.IsInt64(), small && max(a[i], b[i]) <= 1<<30 && min(a[i], b[i]) >= -1<<30
				if claimed && want.Cmp(big.NewInt(out[i])) != 0 {
					t.Fatalf("operation %d on %d and %d gives %d", op, a[i], b[i], out[i])
				}
			}
			if !claimed && (small || fits && op < 2) {
				t.Fatalf("operation %d on %v and %v overflows", op, a, b)
			}
		}
	})
}

func TestDivideInts(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		for round := range 200 {
			divisor, a := 1+r.Int64N(1<<r.IntN(63)), drawInts(r, n)
			for i := 0; i < n && round%8 > 0; i++ {
				x := r.Int64N(1 << (51 - round%8*r.IntN(6) - bit(round%8 > 1)))
				a[i] = max(0, x-x%divisor-r.Int64N(2))
			}
			quotients, remainders := make([]int64, n), make([]int64, n)
			DivideInts(quotients, a, divisor, false)
			DivideInts(remainders, a, divisor, true)
			for i, x := range a {
				if quotients[i] != x/divisor || remainders[i] != x%divisor {
					t.Fatalf("%d by %d is %d, and leaves %d", x, divisor, quotients[i], remainders[i])
				}
			}
		}
	})
}

func TestToFloats(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		for range 10 {
			ints, out := drawInts(r, n), make([]float64, n)
			claimed, exact := ToFloats(out, ints), true
			for i, x := range ints {
				if exact = exact && x >= -1<<53 && x < 1<<53; math.Float64bits(out[i]) != math.Float64bits(float64(x)) {
					t.Fatalf("%d becomes %v", x, out[i])
				}
			}
			if claimed != exact {
				t.Fatalf("%v are exact: %t", ints, claimed)
			}
		}
	})
}

func TestFloats(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		some := []float64{0, math.Copysign(0, -1), -0.5, 0.1, 0.49999999999999994, 2.5, -2.5, -7, 1<<52 + 1, 1e300, 5e-324, math.Inf(1), math.NaN()}
		a, b, out := draw(r, n, some...), draw(r, n, some...), make([]float64, n)
		for op := range Round + 1 {
			Floats(op, out, a, b)
			for i, x := range a {
				rounded := math.Floor(x)
				if x-rounded >= 0.5 {
					rounded++
				}
				want := [...]float64{x + b[i], x - b[i], x * b[i], x / b[i], math.Sqrt(x), math.Floor(x), math.Ceil(x), math.Abs(x), rounded}[op]
				if math.Float64bits(out[i]) != math.Float64bits(want) && (!math.IsNaN(want) || !math.IsNaN(out[i])) {
					t.Fatalf("operation %d on %v and %v gives %v", op, x, b[i], out[i])
				}
			}
		}
	})
}
