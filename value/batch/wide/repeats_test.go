package wide

import (
	"math/rand/v2"
	"testing"
)

func TestGatherRepeats(t *testing.T) {
	bothWays(t, func(t *testing.T, r *rand.Rand, n int) {
		for range 20 {
			src, rows, dst := make([]int64, 1+r.IntN(60)), make([]int32, n), make([]int64, n)
			for i := range src {
				src[i] = int64(r.Uint64())
			}
			for i := 1; i < n; i++ {
				step := draw[int32](r, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 3, -1)[0]
				rows[i] = max(0, min(rows[i-1]+step, int32(len(src)-1)))
			}
			GatherRepeats(dst, src, rows)
			for i, row := range rows {
				if dst[i] != src[row] {
					t.Fatalf("element %d for %v is %d, want %d", i, rows, dst[i], src[row])
				}
			}
		}
	})
}
