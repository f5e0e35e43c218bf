package wide

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func checkPlace[T uint16 | int64](t *testing.T, r *rand.Rand, n int, least T, strays ...T) {
	t.Helper()
	const size = 6
	for _, stray := range append(strays, least) {
		for _, nulls := range [][]bool{nil, draw(r, n, true, false)} {
			values, before, odd := draw(r, n, least, least+1, least+size-2), draw[int32](r, n, 0, 1, 700_000), r.IntN(n)
			values[odd] = stray
			got := slices.Clone(before)
			if fit, want := Place(got, values, nulls, least, size), stray == least || nulls != nil && nulls[odd]; fit != want {
				t.Fatalf("with %d at %d of %d, from %d: fit is %v", stray, odd, n, least, fit)
			}
			for i, x := range values {
				want := before[i] * size
				if nulls == nil || !nulls[i] {
					want += int32(x-least) + 1
				}
				if got[i] != want && (i != odd || stray == least) {
					t.Fatalf("place %d of %d is %d, want %d", i, n, got[i], want)
				}
			}
		}
	}
}

func TestPlace(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		checkPlace[uint16](t, r, n, 0, 5, math.MaxUint16)
		checkPlace[uint16](t, r, n, 9, 8, 14)
		for _, least := range []int64{0, -2, 1 << 40} {
			checkPlace(t, r, n, least, least-1, least+5, least+1<<32, least+1<<32-1, least+1<<31, math.MinInt64, math.MaxInt64)
		}
	})
}
