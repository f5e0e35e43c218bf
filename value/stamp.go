package value

import "math"

// Stamp is a datetime in UTC, or a local one, as nanoseconds since 1970. It reaches from 1677 to 2262.
type Stamp int64

// Stamp reports false if t is out of reach.
func (t LocalDateTime) Stamp() (Stamp, bool) {
	seconds, nanos := t.Seconds, int64(t.Nanos)
	if seconds < 0 {
		seconds, nanos = seconds+1, nanos-nanosPerSecond
	}
	whole, ok1 := MultiplyInts(seconds, nanosPerSecond)
	sum, ok2 := AddInts(whole, nanos)
	return Stamp(sum), ok1 && ok2
}

// Stamp is that of the date at a time of day. It may report false within a day of the limits of reach.
func (d Date) Stamp(clock LocalTime) (Stamp, bool) {
	const days = math.MaxInt64 / nanosPerDay
	return Stamp(int64(d)*nanosPerDay + int64(clock)), -days <= d && d < days
}

// InUTC returns what a clock in UTC shows at t.
func (t DateTime) InUTC() LocalDateTime { return LocalDateTime{t.Seconds, t.Nanos} }

// Local returns s as a local datetime.
func (s Stamp) Local() LocalDateTime {
	seconds := floorDiv(int64(s), nanosPerSecond)
	return LocalDateTime{seconds, int32(int64(s) - seconds*nanosPerSecond)}
}

// UTC returns s as a datetime.
func (s Stamp) UTC() DateTime {
	t := s.Local()
	return DateTime{Seconds: t.Seconds, Nanos: t.Nanos}
}

// Date returns the date part.
func (s Stamp) Date() Date { return Date(floorDiv(int64(s), nanosPerDay)) }

// Clock returns the time of day.
func (s Stamp) Clock() LocalTime { return LocalTime(int64(s) - int64(s.Date())*nanosPerDay) }

// Plus adds d, and reports false if the result, or a step towards it, is out of reach.
func (s Stamp) Plus(d Duration) (Stamp, bool) {
	date, err := s.Date().Plus(d.Months, d.Days)
	if err != nil {
		return 0, false
	}
	days, ok1 := MultiplyInts(int64(date-s.Date()), nanosPerDay)
	elapsed, ok2 := LocalDateTime{d.Seconds, d.Nanos}.Stamp()
	moved, ok3 := AddInts(int64(s), days)
	moved, ok4 := AddInts(moved, int64(elapsed))
	return Stamp(moved), ok1 && ok2 && ok3 && ok4
}

const shortestMonth = 28

// SpanWithoutMonths is Until for stamps that are so many nanoseconds apart, unless it may have to count months.
func SpanWithoutMonths(nanos int64, measure Measure) (s Span, ok bool) {
	if measure&InDays != 0 {
		s.Days = nanos / nanosPerDay
	}
	if s.Nanos = nanos; measure&InSeconds == 0 {
		s.Nanos = s.Days * nanosPerDay
	}
	return s, measure&InMonths == 0 || isWithin(nanos, shortestMonth*nanosPerDay-1)
}

// Until is Between for two stamps.
func (s Stamp) Until(end Stamp, measure Measure) (d Duration, err error) {
	from, to := s.Local(), end.Local()
	date, clock := s.Date(), s.Clock()
	if days := end.Date() - date; measure&InMonths != 0 && max(days, -days) >= shortestMonth {
		d.Months = wholeMonths(from, to)
		date, err = date.Plus(d.Months, 0)
	}
	if measure&InDays != 0 {
		d.Days = int64(lastWholeDay(date.At(clock), to) - date)
	}
	if measure&InSeconds == 0 || err != nil {
		return d, err
	}
	from = (date + Date(d.Days)).At(clock)
	return NewDuration(d.Months, d.Days, to.Seconds-from.Seconds, int64(to.Nanos-from.Nanos))
}

// ClockUnit returns the length of a day or a shorter unit, by its name in lower case, or else 0.
func ClockUnit(unit string) LocalTime { return clockUnits[unit] }

// StampField returns the reader of a numeric component that a date lacks, by its name in lower case, or nil.
func StampField(name string, zoned bool) func(Stamp) int64 {
	if field, ok := clockFields[name]; ok {
		return func(s Stamp) int64 { return field.of(s.Clock()) }
	}
	switch {
	case zoned && name == "epochseconds":
		return func(s Stamp) int64 { return floorDiv(int64(s), nanosPerSecond) }
	case zoned && name == "epochmillis":
		return func(s Stamp) int64 { return floorDiv(int64(s), 1_000_000) }
	}
	return nil
}
