package value

import (
	"math"
	"math/big"
	"strconv"
)

// durationSum adds amounts of units exactly. Only those that leave a fraction take the slow way.
type durationSum struct {
	whole     Duration
	fractions *fractionSum
}

// addWhole adds an amount of a unit, unless that could leave a fraction or overflow.
func (s *durationSum) addWhole(unit Duration, amount Value) bool {
	top, bottom := smallFraction(amount)
	// A decimal of up to nine places is a whole number of nanoseconds, in seconds or longer units of time.
	if top == 0 && amount != Int(0) || bottom != 1 && unit.Seconds == 0 {
		return false
	}
	term, ok := unit.timesFraction(top, bottom)
	sum, err := s.whole.Plus(term)
	if ok && err == nil {
		s.whole = sum
	}
	return ok && err == nil
}

func (s *durationSum) addFraction(unit Duration, amount *big.Rat) {
	if s.fractions == nil {
		s.fractions = new(fractionSum)
	}
	s.fractions.addScaled(unit, amount)
}

func (s *durationSum) result() (Duration, error) {
	if s.fractions == nil {
		return s.whole, nil
	}
	s.fractions.addScaled(s.whole, big.NewRat(1, 1))
	return s.fractions.result()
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

// fractionSum adds fractions of durations exactly.
type fractionSum struct{ months, days, nanos big.Rat }

func (s *fractionSum) addScaled(d Duration, factor *big.Rat) {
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
func (s *fractionSum) result() (Duration, error) {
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
