package value

import (
	"math"
	"math/big"
	"strconv"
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
	var sum durationSum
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

// timesFraction does what a durationSum would, without allocating, unless a step overflows.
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

// rational takes a float as the decimal that it prints as, so that 0.3 seconds is 300 milliseconds.
func rational(number Value) (*big.Rat, error) {
	switch n := number.(type) {
	case Int:
		return big.NewRat(int64(n), 1), nil
	case Float:
		if f := float64(n); !math.IsNaN(f) && !math.IsInf(f, 0) {
			r, _ := new(big.Rat).SetString(strconv.FormatFloat(f, 'e', -1, 64))
			return r, nil
		}
	}
	return nil, invalid("a duration needs a finite number, not %s", Brief(number))
}

// durationSum adds fractions of durations exactly.
type durationSum struct{ months, days, nanos big.Rat }

func (s *durationSum) addScaled(d Duration, factor *big.Rat) {
	add := func(sum *big.Rat, n, unit int64) {
		term := big.NewRat(n, 1)
		sum.Add(sum, term.Mul(term, factor).Mul(term, big.NewRat(unit, 1)))
	}
	add(&s.months, d.Months, 1)
	add(&s.days, d.Days, 1)
	add(&s.nanos, d.Seconds, nanosPerSecond)
	add(&s.nanos, int64(d.Nanos), 1)
}

// result turns the fraction of a mean month into days and that of a day into time.
func (s *durationSum) result() (Duration, error) {
	carry := func(from, to, rate *big.Rat) *big.Int {
		whole := new(big.Int).Quo(from.Num(), from.Denom())
		fraction := new(big.Rat).Sub(from, new(big.Rat).SetInt(whole))
		to.Add(to, fraction.Mul(fraction, rate))
		return whole
	}
	months := carry(&s.months, &s.days, big.NewRat(secondsPerMonth, secondsPerDay))
	days := carry(&s.days, &s.nanos, big.NewRat(nanosPerDay, 1))
	nanos := new(big.Int).Quo(s.nanos.Num(), s.nanos.Denom())
	seconds, nanos := new(big.Int).DivMod(nanos, big.NewInt(nanosPerSecond), new(big.Int))
	if !months.IsInt64() || !days.IsInt64() || !seconds.IsInt64() {
		return Duration{}, errDurationRange
	}
	return Duration{months.Int64(), days.Int64(), seconds.Int64(), int32(nanos.Int64())}, nil
}
