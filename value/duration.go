package value

import (
	"math/big"
	"strconv"
	"strings"
)

var errDurationRange = outOfRange("the duration is too long")

// durationUnits gives one of each unit, by its name in lower case.
var durationUnits = map[string]Duration{
	"years": {Months: 12}, "quarters": {Months: 3}, "months": {Months: 1},
	"weeks": {Days: 7}, "days": {Days: 1},
	"hours": {Seconds: 3600}, "minutes": {Seconds: 60}, "seconds": {Seconds: 1},
	"milliseconds": {Nanos: 1_000_000}, "microseconds": {Nanos: 1_000}, "nanoseconds": {Nanos: 1},
}

// NewDuration returns a duration, carrying whole seconds out of nanos.
func NewDuration(months, days, seconds, nanos int64) (Duration, error) {
	seconds, ok := AddInts(seconds, floorDiv(nanos, nanosPerSecond))
	if !ok {
		return Duration{}, errDurationRange
	}
	return Duration{months, days, seconds, int32(floorMod(nanos, nanosPerSecond))}, nil
}

// Plus adds e to d.
func (d Duration) Plus(e Duration) (Duration, error) {
	months, ok1 := AddInts(d.Months, e.Months)
	days, ok2 := AddInts(d.Days, e.Days)
	seconds, ok3 := AddInts(d.Seconds, e.Seconds)
	if !ok1 || !ok2 || !ok3 {
		return Duration{}, errDurationRange
	}
	return NewDuration(months, days, seconds, int64(d.Nanos)+int64(e.Nanos))
}

// Times multiplies d by n.
func (d Duration) Times(n int64) (Duration, error) {
	months, ok1 := MultiplyInts(d.Months, n)
	days, ok2 := MultiplyInts(d.Days, n)
	seconds, ok3 := MultiplyInts(d.Seconds, n)
	nanos, ok4 := MultiplyInts(int64(d.Nanos), n)
	if ok1 && ok2 && ok3 && ok4 {
		return NewDuration(months, days, seconds, nanos)
	}
	var sum fractionSum
	sum.addScaled(d, big.NewRat(n, 1))
	return sum.result()
}

// DurationFromMap adds up amounts of named units, such as {days: 1.5, hours: -2}.
func DurationFromMap(m Map) (Duration, error) {
	var sum durationSum
	for name, amount := range m {
		unit, ok := durationUnits[strings.ToLower(name)]
		if !ok {
			return Duration{}, invalid("a duration has no unit %s", FormatName(name)).
				WithHint("use years, quarters, months, weeks, days, hours, minutes, seconds, milliseconds, microseconds or nanoseconds")
		}
		if sum.addWhole(unit, amount) {
			continue
		}
		if len(m) == 1 {
			return unit.Scaled(amount, false)
		}
		factor, err := rational(amount)
		if err != nil {
			return Duration{}, err
		}
		sum.addFraction(unit, factor)
	}
	return sum.result()
}

// ParseDuration reads an ISO 8601 duration, such as P1Y2M3.5DT-4H or P0001-02-03T04:05:06.
func ParseDuration(text string) (Duration, error) { return parseWhole(text, (*scanner).duration) }

func (s *scanner) duration() (Duration, error) {
	s.rest = strings.ToUpper(s.rest)
	sign := s.sign()
	if !s.take('P') || s.done() || strings.HasSuffix(s.rest, "T") {
		return Duration{}, errShape
	}
	read := s.designatedDuration
	if isDigit(s.rest[len(s.rest)-1]) {
		read = s.calendarDuration
	}
	d, err := read()
	if err != nil || sign >= 0 {
		return d, err
	}
	return d.Times(-1)
}

func (s *scanner) designatedDuration() (Duration, error) {
	var sum durationSum
	part := func(designator byte, unit string) {
		const longest = 64
		end := strings.IndexByte(s.rest, designator)
		if end <= 0 || end > longest || strings.Trim(s.rest[:end], "+-.,0123456789") != "" {
			return
		}
		// A float holds any decimal of up to 15 digits.
		text := strings.Replace(s.rest[:end], ",", ".", 1)
		if short, err := strconv.ParseFloat(text, 64); err == nil && end <= 15 && sum.addWhole(durationUnits[unit], Float(short)) {
			s.rest = s.rest[end+1:]
		} else if amount, ok := new(big.Rat).SetString(text); ok {
			sum.addFraction(durationUnits[unit], amount)
			s.rest = s.rest[end+1:]
		}
	}
	part('Y', "years")
	part('M', "months")
	part('W', "weeks")
	part('D', "days")
	if s.take('T') {
		part('H', "hours")
		part('M', "minutes")
		part('S', "seconds")
	}
	return sum.result()
}

func (s *scanner) calendarDuration() (Duration, error) {
	var months, days int64
	if s.run() >= 4 {
		years := s.number(4)
		months, days = s.optional('-', 2, -1), s.optional('-', 2, -1)
		if months < 0 || months > 12 || days < 0 || days > 31 {
			return Duration{}, errShape
		}
		months += 12 * years
	}
	var clock LocalTime
	if s.take('T') {
		if s.run() < 4 && !strings.Contains(s.rest, ":") {
			return Duration{}, errShape
		}
		var err error
		if clock, err = s.clock(); err != nil {
			return Duration{}, err
		}
	}
	return NewDuration(months, days, 0, int64(clock))
}
