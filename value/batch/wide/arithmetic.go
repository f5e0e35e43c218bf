package wide

import (
	"math"
	"math/bits"
)

// AddInts sets out[i] to a[i] + b[i], and reports whether none overflowed.
func AddInts(out, a, b []int64) bool {
	a, b = a[:len(out)], b[:len(out)]
	done, overflow := addInts(out, a, b)
	for i := done; i < len(out); i++ {
		sum := a[i] + b[i]
		out[i], overflow = sum, overflow|(a[i]^sum)&(b[i]^sum)
	}
	return overflow >= 0
}

// SubtractInts is AddInts for a[i] - b[i].
func SubtractInts(out, a, b []int64) bool {
	a, b = a[:len(out)], b[:len(out)]
	done, overflow := subtractInts(out, a, b)
	for i := done; i < len(out); i++ {
		difference := a[i] - b[i]
		out[i], overflow = difference, overflow|(a[i]^b[i])&(a[i]^difference)
	}
	return overflow >= 0
}

// MultiplyInts is AddInts for a[i] * b[i], where out is neither. It may also report false near an overflow.
func MultiplyInts(out, a, b []int64) bool {
	a, b = a[:len(out)], b[:len(out)]
	var sizeA, sizeB int64
	for i := multiplySmallInts(out, a, b); i < len(out); i++ {
		out[i] = a[i] * b[i]
		sizeA, sizeB = sizeA|(a[i]^a[i]>>63), sizeB|(b[i]^b[i]>>63)
	}
	return bits.Len64(uint64(sizeA))+bits.Len64(uint64(sizeB)) < 63
}

// DivideInts sets out[i], which must not be a[i], to the quotient or the remainder of a[i] and a positive divisor.
func DivideInts(out, a []int64, divisor int64, remainder bool) {
	a = a[:len(out)]
	for i := divideSmallInts(out, a, divisor, remainder); i < len(out); i++ {
		if remainder {
			out[i] = a[i] % divisor
		} else {
			out[i] = a[i] / divisor
		}
	}
}

// ToFloats converts ints, and reports whether all are at least -2⁵³ and below 2⁵³, and so exact.
func ToFloats(out []float64, ints []int64) bool {
	const limit = 1 << 53
	ints = ints[:len(out)]
	var large uint64
	for i := smallIntsToFloats(out, ints); i < len(out); i++ {
		out[i], large = float64(ints[i]), large|uint64(ints[i]+limit)
	}
	return large < 2*limit
}

// FloatOp is an operation on floats.
type FloatOp uint8

// The operations. Those from Sqrt on do not read b.
const (
	Add FloatOp = iota
	Subtract
	Multiply
	Divide
	Sqrt
	Floor
	Ceil
	Abs
	// Round takes a tie upwards.
	Round
)

// Floats sets out[i] to the result of an operation on a[i] and b[i].
func Floats(op FloatOp, out, a, b []float64) {
	a, b = a[:len(out)], b[:len(out)]
	done := floats(op, out, a, b)
	out, a, b = out[done:], a[done:], b[done:]
	switch op {
	case Add:
		combine(out, a, b, func(x, y float64) float64 { return x + y })
	case Subtract:
		combine(out, a, b, func(x, y float64) float64 { return x - y })
	case Multiply:
		combine(out, a, b, func(x, y float64) float64 { return x * y })
	case Divide:
		combine(out, a, b, func(x, y float64) float64 { return x / y })
	case Sqrt:
		combine(out, a, b, func(x, _ float64) float64 { return math.Sqrt(x) })
	case Floor:
		combine(out, a, b, func(x, _ float64) float64 { return math.Floor(x) })
	case Ceil:
		combine(out, a, b, func(x, _ float64) float64 { return math.Ceil(x) })
	case Abs:
		combine(out, a, b, func(x, _ float64) float64 { return math.Abs(x) })
	case Round:
		combine(out, a, b, roundTieUp)
	}
}

func roundTieUp(x, _ float64) float64 {
	whole := math.Floor(x)
	return whole - float64(-bit(x-whole >= 0.5)) // subtracting keeps the sign of a zero
}

// combine is inlined with its f.
func combine(out, a, b []float64, f func(x, y float64) float64) {
	for i := range out {
		out[i] = f(a[i], b[i])
	}
}
