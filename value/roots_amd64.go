//go:build !amd64.v3

package value

import (
	"math"

	"golang.org/x/sys/cpu"
)

// This file is left out where Go fuses products with sums, since FloatPower then rounds otherwise.

// rootConstants are those of log and exp, where assembly can read them.
type rootConstants struct {
	least, greatest, threeQuarters, half, one, steps float64
	exponentBits, bias                               uint64
	wholes, wholesAndBias                            float64
	ln2High, ln2Low, perStep, stepHigh, stepLow      float64
	log                                              [7]float64
	exp                                              [4]float64
}

var constantsOfRoots = rootConstants{
	0x1p-60, 0x1p60, 0.75, 0.5, 1, logSteps,
	0xfff << 52, 1023 << 52,
	0x1p52, 0x1p52 + 1023,
	ln2High, ln2Low, expSteps / math.Ln2, ln2High / expSteps, ln2Low / expSteps,
	[7]float64{-1. / 2, 1. / 3, -1. / 4, 1. / 5, -1. / 6, 1. / 7, -1. / 8},
	[4]float64{1. / 6, 1. / 24, 1. / 120, 1. / 720},
}

// sameRoots is FloatPowers for as many of the first elements as it returns, if they mostly share a fractional exponent.
func sameRoots(out, xs, ys []float64) int {
	n := len(out) &^ 3
	if n == 0 || !cpu.X86.HasAVX2 || !cpu.X86.HasFMA || !isOrdinaryRoot(1, ys[0]) || ys[0] != ys[n-1] {
		return 0
	}
	if rootsAVX2(&out[0], &xs[:n][0], &ys[0], n, powerTables(), &constantsOfRoots) {
		for i, power := range out[:n] {
			if math.IsNaN(power) {
				out[i] = FloatPower(xs[i], ys[i])
			}
		}
	}
	return n
}

// rootsAVX2 leaves NaN where x is not ordinary, or y is not the first, and reports whether it has.
//
//go:noescape
func rootsAVX2(out, xs, ys *float64, n int, t *logAndExp, c *rootConstants) (left bool)
