package wide

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// Random is four xoshiro256+ generators that take turns. It holds the first word of each, then the second, and so on.
type Random [4][4]uint64

// NewRandom returns generators with seeds of their own.
func NewRandom() *Random {
	r := &Random{}
	for i := range 16 {
		r[i/4][i%4] = rand.Uint64()
	}
	return r
}

// Fill sets out to numbers from 0 up to, but not including, 1.
func (r *Random) Fill(out []float64) {
	for i := randoms(out, r); i < len(out); i++ {
		lane := i % 4
		a, b, c, d := r[0][lane], r[1][lane], r[2][lane], r[3][lane]
		out[i] = math.Float64frombits((a+d)>>12|0x3FF<<52) - 1
		c, d = c^a, d^b
		r[0][lane], r[1][lane], r[2][lane], r[3][lane] = a^d, b^c, c^b<<17, bits.RotateLeft64(d, 45)
	}
}
