package value

import "time"

const (
	nanosPerSecond = 1_000_000_000
	secondsPerDay  = 86_400
	nanosPerDay    = secondsPerDay * nanosPerSecond
	// secondsPerMonth is a twelfth of the mean Gregorian year.
	secondsPerMonth = 2_629_746
	maxOffset       = 18 * 3600
)

// LocalTime is a LOCAL TIME, in nanoseconds since midnight.
type LocalTime int64

// Time is a ZONED TIME.
type Time struct {
	// Nanos counts from local midnight.
	Nanos int64
	// Offset is in seconds east of UTC.
	Offset int32
}

// LocalDateTime is a LOCAL DATETIME.
type LocalDateTime struct {
	// Seconds counts from 1970-01-01T00:00.
	Seconds int64
	// Nanos is from 0 to 999,999,999.
	Nanos int32
}

// DateTime is a ZONED DATETIME.
type DateTime struct {
	// Seconds counts from 1970-01-01T00:00Z.
	Seconds int64
	// Nanos is from 0 to 999,999,999.
	Nanos int32
	// Offset is in seconds east of UTC.
	Offset int32
	// Zone is an IANA name, or empty for a plain offset.
	Zone string
}

// Duration is a DURATION. Months, days and seconds stay apart, since their lengths vary.
type Duration struct {
	Months, Days, Seconds int64
	// Nanos is from 0 to 999,999,999, even when Seconds is negative.
	Nanos int32
}

// Kind implements Value.
func (LocalTime) Kind() Kind { return KindLocalTime }

// Kind implements Value.
func (Time) Kind() Kind { return KindTime }

// Kind implements Value.
func (LocalDateTime) Kind() Kind { return KindLocalDateTime }

// Kind implements Value.
func (DateTime) Kind() Kind { return KindDateTime }

// Kind implements Value.
func (Duration) Kind() Kind { return KindDuration }

// temporal is any of the five instants, or a duration.
type temporal interface {
	Value
	String() string
	sortFields() sortFields
}

// sortFields holds the numbers by which values of one temporal kind sort, the weightiest first.
// Keys are made of them, so they are file format.
type sortFields struct {
	at [5]int64
	n  int
}

func (d Date) sortFields() sortFields      { return sortFields{[5]int64{int64(d)}, 1} }
func (t LocalTime) sortFields() sortFields { return sortFields{[5]int64{int64(t)}, 1} }

func (t Time) sortFields() sortFields {
	return sortFields{[5]int64{t.Nanos - int64(t.Offset)*nanosPerSecond, int64(t.Offset)}, 2}
}

func (t LocalDateTime) sortFields() sortFields {
	return sortFields{[5]int64{t.Seconds, int64(t.Nanos)}, 2}
}

func (t DateTime) sortFields() sortFields {
	return sortFields{[5]int64{t.Seconds, int64(t.Nanos), int64(t.Offset)}, 3}
}

// Durations sort by their mean length. It may wrap for absurd ones, which stay distinct.
func (d Duration) sortFields() sortFields {
	return sortFields{[5]int64{d.meanSeconds(), int64(d.Nanos), d.Months, d.Days, d.Seconds}, 5}
}

func (d Duration) meanSeconds() int64 {
	return d.Months*secondsPerMonth + d.Days*secondsPerDay + d.Seconds
}

// DateOf returns the date that t's clock shows.
func DateOf(t time.Time) Date { return LocalDateTimeOf(t).Date() }

// LocalDateTimeOf returns the date and time that t's clock shows.
func LocalDateTimeOf(t time.Time) LocalDateTime {
	_, offset := t.Zone()
	return LocalDateTime{t.Unix() + int64(offset), int32(t.Nanosecond())}
}

// GoTime returns the date's midnight in UTC.
func (d Date) GoTime() time.Time { return time.Unix(int64(d)*secondsPerDay, 0).UTC() }

// At returns the date at a time of day.
func (d Date) At(t LocalTime) LocalDateTime {
	return LocalDateTime{int64(d)*secondsPerDay + int64(t)/nanosPerSecond, int32(t % nanosPerSecond)}
}

// GoTime returns the same clock reading in UTC.
func (t LocalDateTime) GoTime() time.Time { return time.Unix(t.Seconds, int64(t.Nanos)).UTC() }

// Date returns the date part.
func (t LocalDateTime) Date() Date { return Date(floorDiv(t.Seconds, secondsPerDay)) }

// Clock returns the time of day.
func (t LocalDateTime) Clock() LocalTime {
	return LocalTime(floorMod(t.Seconds, secondsPerDay)*nanosPerSecond + int64(t.Nanos))
}

// Local returns what the zone's clock shows.
func (t DateTime) Local() LocalDateTime { return LocalDateTime{t.Seconds + int64(t.Offset), t.Nanos} }

// floorDiv and floorMod take a positive b.
func floorDiv(a, b int64) int64 {
	q := a / b
	return q + (a-q*b)>>63
}

func floorMod(a, b int64) int64 { return a - floorDiv(a, b)*b }
