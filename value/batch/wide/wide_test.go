package wide

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// bothWays runs check for many lengths, with and without the assembly.
func bothWays(t *testing.T, check func(t *testing.T, r *rand.Rand, n int)) {
	defer func(was bool) { accelerated = was }(accelerated)
	for _, accelerated = range []bool{accelerated, false} {
		r := rand.New(rand.NewPCG(1, 2))
		for n := 1; n < 150; n++ {
			check(t, r, n)
		}
	}
}

func draw[T any](r *rand.Rand, n int, from ...T) []T {
	drawn := make([]T, n)
	for i := range drawn {
		drawn[i] = from[r.IntN(len(from))]
	}
	return drawn
}

func checkCompare[T int64 | float64](t *testing.T, compare func(Test, []bool, []T, []T), a, b []T) {
	t.Helper()
	for test := range LessOrEqual + 1 {
		got := make([]bool, len(a))
		compare(test, got, a, b)
		for i := range got {
			if want := [...]bool{a[i] == b[i], a[i] != b[i], a[i] < b[i], a[i] <= b[i]}[test]; got[i] != want {
				t.Fatalf("test %d of %v and %v is %v", test, a[i], b[i], got[i])
			}
		}
	}
}

func TestCompare(t *testing.T) {
	ints := []int64{math.MinInt64, -1, 0, 1, 1 << 32, math.MaxInt64}
	floats := []float64{math.NaN(), math.Inf(-1), math.Copysign(0, -1), 0, 1.5, math.Inf(1)}
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		checkCompare(t, CompareInts, draw(r, n, ints...), draw(r, n, ints...))
		checkCompare(t, CompareFloats, draw(r, n, floats...), draw(r, n, floats...))
	})
}

func TestTrueRows(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		bools, nulls := draw(r, n, true, true, false), draw(r, n*(n%2), true, false, false)
		var want []int32
		for i, holds := range bools {
			if holds && (len(nulls) == 0 || !nulls[i]) {
				want = append(want, int32(i))
			}
		}
		got := make([]int32, n+Slack)
		if got = got[:TrueRows(got, bools, nulls)]; !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestIDs(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		const base = 3 << 48
		offsets := draw[uint32](r, n+r.IntN(2*Slack), 0, 7, math.MaxUint32)
		ids, rows, counted := make([]int64, n+Slack), make([]int32, n+Slack), make([]int64, n)
		Spread(ids, rows, offsets, n, base, 9)
		Count(counted, base-5)
		for i := range n {
			if ids[i] != base+int64(offsets[i]) || rows[i] != 9 || counted[i] != base-5+int64(i) {
				t.Fatalf("element %d of %d: id %x, row %d, count %x", i, n, ids[i], rows[i], counted[i])
			}
		}
		same := slices.Repeat([]int64{base}, n+1)
		same[r.IntN(n+1)] ^= 1 << (n % 63)
		if got := DifferingBits(same); got != 1<<(n%63) {
			t.Fatalf("differing bits of %x are %x", same, got)
		}
	})
}

func TestExtreme(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		ints := make([]int64, n+1)
		for i := range ints {
			ints[i] = int64(r.Uint64()) >> (n % 64)
		}
		if low, high := Extreme(ints, false), Extreme(ints, true); low != slices.Min(ints) || high != slices.Max(ints) {
			t.Fatalf("the extremes of %v are given as %d and %d", ints, low, high)
		}
	})
}

func TestIndex(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		for length := 1; length < 10; length++ {
			text, part := string(draw[byte](r, n, 'a', 'b')), string(draw[byte](r, length, 'a', 'b'))
			if got, want := Index(text, part), strings.Index(text, part); got != want {
				t.Fatalf("%q is at %d in %q, not %d", part, want, text, got)
			}
		}
	})
}

func TestContains(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		// The texts are pieces of one, so that a match may lie just past an end.
		all := string(draw[byte](r, 10_000, []byte("abcdefg")[:2+n%6]...))
		piece := func(most int) string { return all[r.IntN(5000):][:r.IntN(most)] }
		got, texts, parts := make([]bool, 10*n), make([]string, 10*n), make([]string, 10*n)
		for i := range texts {
			texts[i], parts[i] = piece([]int{10, 80, 200, 5000}[i%4]), piece(9)
		}
		Contains(got, texts, parts)
		for i, mark := range bytesOf(got) {
			if want := strings.Contains(texts[i], parts[i]); mark > 1 || got[i] != want {
				t.Fatalf("%q in %q is %d, not %t", parts[i], texts[i], mark, want)
			}
		}
	})
}
