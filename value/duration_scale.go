package value

import (
	"math"
)

// Scaled multiplies or divides d by a number.
func (d Duration) Scaled(number Value, divide bool) (Duration, error) {
	if n, ok := number.(Int); ok && !divide {
		return d.Times(int64(n))
	}
	if top, bottom := smallFraction(number); top != 0 {
		if divide {
			top, bottom = bottom, top
		}
		if scaled, ok := d.timesFraction(top, bottom); ok {
			return scaled, nil
		}
	}
	return d.scaledExactly(number, divide)
}

func (d Duration) scaledExactly(number Value, divide bool) (Duration, error) {
	factor, err := rational(number)
	if err != nil {
		return Duration{}, err
	}
	if divide {
		if factor.Sign() == 0 {
			return Duration{}, ErrDivisionByZero
		}
		factor.Inv(factor)
	}
	var sum fractionSum
	sum.addScaled(d, factor)
	return sum.result()
}

// smallFraction is rational for an integer, or a float of few digits. For any other it gives 0.
func smallFraction(number Value) (top, bottom int64) {
	switch n := number.(type) {
	case Int:
		return int64(n), 1
	case Float:
		// No two decimals of up to 15 digits are the same float.
		for bottom = 1; bottom <= 1e9 && math.Abs(float64(n))*float64(bottom) < 1e15; bottom *= 10 {
			if digits := math.Round(float64(n) * float64(bottom)); digits/float64(bottom) == float64(n) {
				return int64(digits), bottom
			}
		}
	}
	return 0, 1
}

// timesFraction does what a fractionSum would, without allocating, unless a step overflows.
func (d Duration) timesFraction(top, bottom int64) (Duration, bool) {
	// A mean month is this many parts of a day.
	const partsPerDay, partsPerMonth = 1600, 1600 * secondsPerMonth / secondsPerDay
	nanos, ok := LocalDateTime{d.Seconds, d.Nanos}.Stamp()
	times := func(a, b int64) int64 {
		product, fits := MultiplyInts(a, b)
		ok = ok && fits && isWithin(product, math.MaxInt64/2) // so that two can be added
		return product
	}
	months := times(d.Months, top)
	parts, perDay := times(times(d.Days, top), partsPerDay)+times(months%bottom, partsPerMonth), times(bottom, partsPerDay)
	if !ok {
		return Duration{}, false
	}
	elapsed := Stamp((times(int64(nanos), top) + times(parts%perDay, nanosPerDay/partsPerDay)) / bottom).Local()
	return Duration{months / bottom, parts / perDay, elapsed.Seconds, elapsed.Nanos}, ok
}
