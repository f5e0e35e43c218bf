package uniq

import (
	"time"

	"github.com/uniq-db/uniq/value"
)

// Date is a day of the Gregorian calendar: Cypher's DATE.
type Date struct {
	Year  int
	Month time.Month
	Day   int
}

// LocalTime is a time of day in no zone: Cypher's LOCAL TIME.
type LocalTime struct {
	Hour, Minute, Second, Nanosecond int
}

// Time is a time of day at an offset from UTC: Cypher's ZONED TIME.
type Time struct {
	Clock LocalTime
	// Offset is in seconds east of UTC.
	Offset int
}

// LocalDateTime is a date and a time of day in no zone: Cypher's LOCAL DATETIME.
type LocalDateTime struct {
	Date  Date
	Clock LocalTime
}

// DateTime is an instant, as the clocks of a zone show it: Cypher's ZONED DATETIME.
// A time.Time stands for it as a parameter and in Scan.
type DateTime struct {
	Date  Date
	Clock LocalTime
	// Offset is in seconds east of UTC.
	Offset int
	// Zone is a name such as "Europe/Oslo", or empty for a plain offset.
	Zone string
}

// Duration is Cypher's DURATION. Months, days and seconds stay apart, since their lengths vary.
// A time.Duration stands for one without months, as a parameter and in Scan.
type Duration struct {
	Months, Days, Seconds int64
	// Nanoseconds is from 0 to 999,999,999 in a result, even when Seconds is negative.
	Nanoseconds int
}

// In returns the start of the day in loc.
func (d Date) In(loc *time.Location) time.Time { return LocalDateTime{Date: d}.In(loc) }

// In returns the instant at which the clocks of loc show t.
func (t LocalDateTime) In(loc *time.Location) time.Time {
	d, c := t.Date, t.Clock
	return time.Date(d.Year, d.Month, d.Day, c.Hour, c.Minute, c.Second, c.Nanosecond, loc)
}

// Time returns the same instant, in the same zone.
func (t DateTime) Time() time.Time { return t.engine().GoTime() }

// String returns the date in ISO 8601, as toString does.
func (d Date) String() string { return d.engine().String() }

// String returns the time in ISO 8601, as toString does.
func (t LocalTime) String() string { return t.engine().String() }

// String returns the time in ISO 8601, as toString does.
func (t Time) String() string { return t.engine().String() }

// String returns the date and time in ISO 8601, as toString does.
func (t LocalDateTime) String() string { return t.engine().String() }

// String returns the date and time in ISO 8601 and any zone name in brackets, as toString does.
func (t DateTime) String() string { return t.engine().String() }

// String returns the duration in ISO 8601, as toString does.
func (d Duration) String() string { return d.engine().String() }

// MarshalText returns what String does.
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// MarshalText returns what String does.
func (t LocalTime) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// MarshalText returns what String does.
func (t Time) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// MarshalText returns what String does.
func (t LocalDateTime) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// MarshalText returns what String does.
func (t DateTime) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

// MarshalText returns what String does.
func (d Duration) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalText reads what date() does.
func (d *Date) UnmarshalText(text []byte) error { return parseInto(d, value.KindDate, text) }

// UnmarshalText reads what localtime() does.
func (t *LocalTime) UnmarshalText(text []byte) error { return parseInto(t, value.KindLocalTime, text) }

// UnmarshalText reads what time() does.
func (t *Time) UnmarshalText(text []byte) error { return parseInto(t, value.KindTime, text) }

// UnmarshalText reads what localdatetime() does.
func (t *LocalDateTime) UnmarshalText(text []byte) error {
	return parseInto(t, value.KindLocalDateTime, text)
}

// UnmarshalText reads what datetime() does.
func (t *DateTime) UnmarshalText(text []byte) error { return parseInto(t, value.KindDateTime, text) }

// UnmarshalText reads what duration() does.
func (d *Duration) UnmarshalText(text []byte) error { return parseInto(d, value.KindDuration, text) }

func parseInto[T any](dst *T, kind value.Kind, text []byte) error {
	v, err := value.Parse(kind, string(text))
	if err != nil {
		return wrap(err)
	}
	*dst = scalarToGo(v).(T)
	return nil
}

// The engine methods carry over fields that are out of range, as time.Date does.

func dateOf(d value.Date) Date {
	year, month, day := d.Civil()
	return Date{int(year), time.Month(month), int(day)}
}

func (d Date) engine() value.Date { return value.DateOf(d.In(time.UTC)) }

func (t LocalTime) engine() value.LocalTime {
	return LocalDateTime{Date{1970, time.January, 1}, t}.engine().Clock()
}

func (t Time) engine() value.Time {
	return value.Time{Nanos: int64(t.Clock.engine()), Offset: int32(t.Offset)}
}

func (t LocalDateTime) engine() value.LocalDateTime { return value.LocalDateTimeOf(t.In(time.UTC)) }

func (t DateTime) engine() value.DateTime {
	local := LocalDateTime{t.Date, t.Clock}.engine()
	return value.DateTime{Seconds: local.Seconds - int64(t.Offset), Nanos: local.Nanos, Offset: int32(t.Offset), Zone: t.Zone}
}

func (d Duration) engine() value.Duration {
	carried := time.Unix(d.Seconds, int64(d.Nanoseconds))
	return value.Duration{Months: d.Months, Days: d.Days, Seconds: carried.Unix(), Nanos: int32(carried.Nanosecond())}
}

func localDateTimeOf(t time.Time) LocalDateTime {
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	return LocalDateTime{Date{year, month, day}, LocalTime{hour, minute, second, t.Nanosecond()}}
}

func clockOf(nanos int64) LocalTime { return localDateTimeOf(time.Unix(0, nanos).UTC()).Clock }

// checkedInstant returns v, the engine's form of given, if no field of given is out of range.
// Reading its text back checks the year, the offset and the zone.
func checkedInstant(given any, v value.Value) (value.Value, error) {
	if scalarToGo(v) != given {
		return nil, newError(ErrArgument, "a field of %#v is out of range", given)
	}
	text, _ := value.Text(v)
	return value.Parse(v.Kind(), text)
}
