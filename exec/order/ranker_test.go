package order

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/uniq-db/uniq/exec/flow"
)

func TestRankerCountsWhatLiesBelow(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 7))
	var ranker Ranker
	for range 3000 {
		start, shift := []int64{0, -50, math.MinInt64, math.MaxInt64 - 9}[r.IntN(4)], r.IntN(65)
		draw := func() int64 { return start + int64(r.Uint64()>>shift) }
		values := make([]int64, 1+r.IntN(1<<r.IntN(10)))
		for i := range values {
			values[i] = draw()
		}
		ranker.Load(values, 1<<r.IntN(14))
		for _, x := range []int64{draw(), values[0], values[0] + 1, values[len(values)-1] - 1, math.MinInt64, math.MaxInt64} {
			less, equal := 0, 0
			for _, v := range values {
				less, equal = less+flow.Bit(v < x), equal+flow.Bit(v == x)
			}
			if got, withEqual := ranker.Below(x, false), ranker.Below(x, true); got != less || withEqual != less+equal {
				t.Fatalf("%d and %d of %v lie below and up to %d, want %d and %d", got, withEqual, values, x, less, less+equal)
			}
		}
	}
}
