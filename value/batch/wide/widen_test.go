package wide

import (
	"math/rand/v2"
	"testing"
)

func checkWidening[D int64 | uint16, S int8 | int16 | int32](t *testing.T, widen func([]D, []S)) {
	rng := rand.New(rand.NewPCG(1, 1))
	for n := range 200 {
		src, dst := make([]S, n), make([]D, n+1)
		for i := range src {
			src[i] = S(rng.Uint32())
		}
		widen(dst, src)
		for i, x := range append(src, 0) {
			if dst[i] != D(x) {
				t.Fatalf("element %d of %d is %d, want %d", i, n, dst[i], x)
			}
		}
	}
}

func TestWiden(t *testing.T) {
	checkWidening(t, Widen[int8])
	checkWidening(t, Widen[int16])
	checkWidening(t, Widen[int32])
	checkWidening(t, WidenCodes)
}
