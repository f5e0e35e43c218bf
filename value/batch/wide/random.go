package wide

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// generators fill two registers, so that the steps of one run while the other waits for its last.
const generators = 8

// Random is xoshiro256+ generators that take turns. It holds the first word of each, then the second, and so on.
type Random [4][generators]uint64

// NewRandom returns generators with seeds of their own.
func NewRandom() *Random {
	r := &Random{}
	for i := range 4 * generators {
		r[i%4][i/4] = rand.Uint64()
	}
	return r
}

// Fill sets out to numbers from 0 up to, but not including, 1.
func (r *Random) Fill(out []float64) {
	for i := randoms(out, r); i < len(out); i++ {
		lane := i % generators
		a, b, c, d := r[0][lane], r[1][lane], r[2][lane], r[3][lane]
		out[i] = math.Float64frombits((a+d)>>12|0x3FF<<52) - 1
		c, d = c^a, d^b
		r[0][lane], r[1][lane], r[2][lane], r[3][lane] = a^d, b^c, c^b<<17, bits.RotateLeft64(d, 45)
	}
}
