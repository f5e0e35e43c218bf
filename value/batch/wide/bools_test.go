package wide

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestBooleansInBulkAgreeWithOneByOne(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for n := range 70 {
		a, b := make([]bool, n), make([]bool, n)
		for i := range a {
			a[i], b[i] = r.IntN(2) == 0, r.IntN(n) == 0
		}
		either, opposite := slices.Clone(a), make([]bool, n)
		only, one := slices.Clone(a), slices.Clone(a)
		AndNot(only, b)
		Xor(one, b)
		Or(either, b)
		Not(opposite, a)
		counts := slices.Repeat([]uint8{253}, n)
		AddTrue(counts, a)
		AddTrue(counts, b)
		for i := range a {
			if int(counts[i]) != 253+bit(a[i])+bit(b[i]) {
				t.Fatalf("element %d of %v and %v counts %d", i, a, b, counts[i])
			}
			if either[i] != (a[i] || b[i]) || opposite[i] == a[i] || only[i] != (a[i] && !b[i]) || one[i] != (a[i] != b[i]) {
				t.Fatalf("element %d of %v and %v gives %v, %v, %v and %v", i, a, b, either, opposite, only, one)
			}
		}
		if Any(b) != slices.Contains(b, true) {
			t.Fatalf("Any(%v) is %v", b, Any(b))
		}
	}
}
