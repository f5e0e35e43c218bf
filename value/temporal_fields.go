package value

// DateField returns the function that reads a component of a date, by its name in lower case.
func DateField(name string) (func(Date) int64, bool) {
	read, ok := dateFields[name]
	return read, ok
}

// CalendarField returns the reader of a component of a date or a time of day, by its name in lower
// case, or nil. The reader reports false for a value that lacks the component.
func CalendarField(name string) func(Value) (int64, bool) {
	if read, ok := dateFields[name]; ok {
		return func(v Value) (int64, bool) {
			if t, ok := v.(DateTime); ok {
				return read(t.Local().Date()), true
			}
			m, _ := momentOf(v)
			return read(m.date), m.hasDate
		}
	}
	if field, ok := clockFields[name]; ok {
		return func(v Value) (int64, bool) {
			m, _ := momentOf(v)
			return field.of(m.clock), m.hasClock
		}
	}
	return nil
}

var dateFields = map[string]func(Date) int64{
	"year":         func(d Date) int64 { year, _, _ := d.Civil(); return year },
	"month":        func(d Date) int64 { _, month, _ := d.Civil(); return month },
	"day":          func(d Date) int64 { _, _, day := d.Civil(); return day },
	"quarter":      func(d Date) int64 { _, month, _ := d.Civil(); return (month + 2) / 3 },
	"dayofquarter": func(d Date) int64 { _, day := d.quarter(); return day },
	"quarterday":   func(d Date) int64 { _, day := d.quarter(); return day },
	"weekyear":     func(d Date) int64 { year, _ := d.week(); return year },
	"week":         func(d Date) int64 { _, week := d.week(); return week },
	"dayofweek":    Date.dayOfWeek,
	"weekday":      Date.dayOfWeek,
	"ordinalday":   func(d Date) int64 { return int64(d.GoTime().YearDay()) },
}

// clockField is a component's length in nanoseconds, and the count at which it wraps.
type clockField struct{ unit, wrap LocalTime }

func (f clockField) of(clock LocalTime) int64 { return int64(clock / f.unit % f.wrap) }

var clockFields = map[string]clockField{
	"hour": {3600 * nanosPerSecond, 24}, "minute": {60 * nanosPerSecond, 60}, "second": {nanosPerSecond, 60},
	"millisecond": {1_000_000, 1_000}, "microsecond": {1_000, 1_000_000}, "nanosecond": {1, nanosPerSecond},
}

// instantField and durationField take a name in lower case, and give null for an unknown one.
func instantField(v Value, name string) (Value, error) {
	m, _ := momentOf(v)
	if read, ok := dateFields[name]; ok && m.hasDate {
		return Int(read(m.date)), nil
	}
	if field, ok := clockFields[name]; ok && m.hasClock {
		return Int(field.of(m.clock)), nil
	}
	t, isDateTime := v.(DateTime)
	switch {
	case name == "timezone" && t.Zone != "":
		return String(t.Zone), nil
	case m.hasZone && (name == "timezone" || name == "offset"):
		return String(formatOffset(m.offset)), nil
	case m.hasZone && name == "offsetminutes":
		return Int(m.offset / 60), nil
	case m.hasZone && name == "offsetseconds":
		return Int(m.offset), nil
	case isDateTime && name == "epochseconds":
		return Int(t.Seconds), nil
	case isDateTime && name == "epochmillis":
		return inFractions(t.Seconds, t.Nanos, 1_000)
	}
	return nil, nil
}

func inFractions(seconds int64, nanos int32, perSecond int64) (Value, error) {
	whole, ok1 := MultiplyInts(seconds, perSecond)
	sum, ok2 := AddInts(whole, int64(nanos)/(nanosPerSecond/perSecond))
	return checkedInt(sum, ok1 && ok2)
}

// SpanField returns the reader of a component of a duration, by its name in lower case, or nil. The reader
// reports false if that overflows.
func SpanField(name string) func(Span) (int64, bool) {
	if read, ok := durationFields[name]; ok {
		return func(s Span) (int64, bool) { return read(s.Duration()), true }
	}
	unit := int64(durationUnits[name].Nanos)
	if unit == 0 {
		return nil
	}
	return func(s Span) (int64, bool) {
		d := s.Duration()
		nanos, ok := LocalDateTime{d.Seconds, d.Nanos}.Stamp()
		return floorDiv(int64(nanos), unit), ok
	}
}

var durationFields = map[string]func(Duration) int64{
	"years":                func(d Duration) int64 { return d.Months / 12 },
	"quarters":             func(d Duration) int64 { return d.Months / 3 },
	"months":               func(d Duration) int64 { return d.Months },
	"weeks":                func(d Duration) int64 { return d.Days / 7 },
	"days":                 func(d Duration) int64 { return d.Days },
	"hours":                func(d Duration) int64 { return d.Seconds / 3600 },
	"minutes":              func(d Duration) int64 { return d.Seconds / 60 },
	"seconds":              func(d Duration) int64 { return d.Seconds },
	"quartersofyear":       func(d Duration) int64 { return d.Months / 3 % 4 },
	"monthsofquarter":      func(d Duration) int64 { return d.Months % 3 },
	"monthsofyear":         func(d Duration) int64 { return d.Months % 12 },
	"daysofweek":           func(d Duration) int64 { return d.Days % 7 },
	"minutesofhour":        func(d Duration) int64 { return d.Seconds / 60 % 60 },
	"secondsofminute":      func(d Duration) int64 { return d.Seconds % 60 },
	"millisecondsofsecond": func(d Duration) int64 { return int64(d.Nanos / 1_000_000) },
	"microsecondsofsecond": func(d Duration) int64 { return int64(d.Nanos / 1_000) },
	"nanosecondsofsecond":  func(d Duration) int64 { return int64(d.Nanos) },
}

func durationField(d Duration, name string) (Value, error) {
	if read, ok := durationFields[name]; ok {
		return Int(read(d)), nil
	}
	if unit := durationUnits[name]; unit.Nanos != 0 {
		return inFractions(d.Seconds, d.Nanos, nanosPerSecond/int64(unit.Nanos))
	}
	return nil, nil
}
