package value

import (
	"math"
	"sync"
)

// FloatPower is math.Pow, but faster for ordinary numbers. With a fractional exponent it is also more
// exact, to within one unit in the last place.
func FloatPower(x, y float64) float64 {
	if isOrdinaryRoot(x, y) {
		t := powerTables()
		return t.exp(t.log(x).scaled(y))
	}
	if size := math.Abs(x); !(size > 0x1p-60 && size < 0x1p60 && math.Abs(y) <= 15) || y != math.Trunc(y) {
		return math.Pow(x, y)
	}
	result := 1.0
	for bits := uint(math.Abs(y)); bits != 0; bits, x = bits>>1, x*x {
		if bits&1 != 0 {
			result *= x
		}
	}
	if y < 0 {
		return 1 / result
	}
	return result
}

// isOrdinaryRoot is false for a square root, which has an instruction.
func isOrdinaryRoot(x, y float64) bool {
	return x > 0x1p-60 && x < 0x1p60 && math.Abs(y) <= 15 && math.Abs(y) != 0.5 && y != float64(int64(y))
}

// FloatPowers sets out[i] to FloatPower(xs[i], ys[i]). It takes many logarithms and then as many
// exponentials, so that no sum waits for the one before. out shares no memory with the others.
func FloatPowers(out, xs, ys []float64) {
	var logs [64]twofold
	var places [len(logs)]int
	for from := sameRoots(out, xs, ys); from < len(out); from += len(logs) {
		n := 0
		for i := from; i < min(from+len(logs), len(out)); i++ {
			if x, y := xs[i], ys[i]; isOrdinaryRoot(x, y) {
				places[n], n = i, n+1
			} else if out[i] = x * x; y != 2 || out[i] < 0x1p-1022 { // a square is the product, unless that is subnormal
				out[i] = FloatPower(x, y)
			}
		}
		if n == 0 {
			continue
		}
		t := powerTables()
		for k, i := range places[:n] {
			logs[k] = t.log(xs[i])
		}
		for k, i := range places[:n] {
			logs[k] = logs[k].scaled(ys[i])
		}
		for k, i := range places[:n] {
			out[i] = t.exp(logs[k])
		}
	}
}

// twofold is a sum of two floats, which has twice the digits of one.
type twofold struct{ high, low float64 }

// sumOf needs a to be zero, or no smaller than b.
func sumOf(a, b float64) twofold {
	sum := a + b
	return twofold{sum, a - sum + b}
}

func (a twofold) plus(b twofold) twofold {
	sum := sumOf(a.high, b.high)
	return sumOf(sum.high, sum.low+a.low+b.low)
}

func (a twofold) times(b twofold) twofold {
	product := float64(a.high * b.high)
	return sumOf(product, math.FMA(a.high, b.high, -product)+a.high*b.low+a.low*b.high)
}

// scaled leaves the parts as they come, so that the low one may be as large as 2⁻¹⁰.
func (a twofold) scaled(b float64) twofold {
	product := float64(a.high * b)
	return twofold{product, math.FMA(a.high, b, -product) + a.low*b}
}

func (a twofold) over(b float64) twofold {
	quotient := a.high / b
	return sumOf(quotient, (math.FMA(-quotient, b, a.high)+a.low)/b)
}

// The first part of ln 2 has so few digits that its product with an exponent is exact.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// logSteps and expSteps are the entries of the tables for each unit and each doubling.
const logSteps, expSteps = 128, 64

type logAndExp struct {
	// reciprocals[j] is logSteps/j, rounded, and logs[j] minus its logarithm. Their high parts add to multiples of ln2High exactly.
	reciprocals [2 * logSteps]float64
	logs        [2 * logSteps]twofold
	// powers[j] is 2^(j/expSteps).
	powers [expSteps]twofold
}

var powerTables = sync.OnceValue(func() *logAndExp {
	t := &logAndExp{}
	for j := logSteps * 3 / 4; j <= logSteps*3/2; j++ {
		t.reciprocals[j] = logSteps / float64(j)
		// -ln(1-u) is u + u²/2 + u³/3 + …
		u := twofold{high: 1 - t.reciprocals[j]}
		var log twofold
		for n, power := 1.0, u; n < 60; n, power = n+1, power.times(u) {
			log = log.plus(power.over(n))
		}
		high := math.Round(log.high*0x1p40) / 0x1p40
		t.logs[j] = twofold{high, log.high - high + log.low}
	}
	for j := range t.powers {
		z, term := sumOf(ln2High, ln2Low).times(twofold{high: float64(j) / expSteps}), twofold{high: 1}
		for n := 1.0; n < 30; n++ {
			t.powers[j], term = t.powers[j].plus(term), term.times(z).over(n)
		}
	}
	return t
})

// log has some ten more bits than a float.
func (t *logAndExp) log(x float64) twofold {
	// x is m × 2^e, with m from 0.75 to 1.5, and m is 1 + r times an entry of the table.
	e := int64(math.Float64bits(x)-math.Float64bits(0.75)) >> 52
	m := math.Float64frombits(math.Float64bits(x) - uint64(e)<<52)
	j := uint8(m*logSteps + 0.5)
	near := float64(m * t.reciprocals[j])
	r, rLow := near-1, math.FMA(m, t.reciprocals[j], -near)
	r2 := r * r
	series := r2 * (-1./2 + r*(1./3) + r2*(-1./4+r*(1./5)+r2*(-1./6+r*(1./7)+r2*(-1./8))))
	log := sumOf(float64(e)*ln2High+t.logs[j].high, r)
	log.low += float64(e)*ln2Low + t.logs[j].low + rLow*(1-r) + series
	return log
}

func (t *logAndExp) exp(x twofold) float64 {
	// x is k steps of the table, and z.
	k := math.RoundToEven(x.high * (expSteps / math.Ln2))
	z := x.high - k*(ln2High/expSteps) + (x.low - k*(ln2Low/expSteps))
	z2, power := z*z, t.powers[int64(k)&(expSteps-1)]
	growth := z + z2*(1./2+z*(1./6)+z2*(1./24+z*(1./120)+z2*(1./720)))
	return (power.high + (power.low + power.high*growth)) * math.Float64frombits(uint64(int64(k)>>6+1023)<<52)
}
