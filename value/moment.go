package value

// moment is any of the five instants, taken apart. A missing clock reads as midnight and a
// missing zone as UTC.
type moment struct {
	date   Date
	clock  LocalTime
	zone   Zone
	offset int32 // the zone's offset at this moment, which settles a reading that occurs twice

	hasDate, hasClock, hasZone bool
}

func momentOf(v Value) (moment, bool) {
	switch v := v.(type) {
	case Date:
		return moment{date: v, hasDate: true}, true
	case LocalTime:
		return moment{clock: v, hasClock: true}, true
	case Time:
		return moment{clock: LocalTime(v.Nanos), zone: Zone{offset: v.Offset}, offset: v.Offset, hasClock: true, hasZone: true}, true
	case LocalDateTime:
		return moment{date: v.Date(), clock: v.Clock(), hasDate: true, hasClock: true}, true
	case DateTime:
		return v.moment(), true
	}
	return moment{}, false
}

func (t DateTime) moment() moment {
	local := t.Local()
	return moment{local.Date(), local.Clock(), t.zone(), t.Offset, true, true, true}
}

func (m moment) local() LocalDateTime { return m.date.At(m.clock) }
func (m moment) zoned() DateTime      { return m.zone.resolve(m.local(), m.offset) }

// as returns the parts of m that kind has.
func (m moment) as(kind Kind) (Value, error) {
	if _, err := m.date.checked(); err != nil {
		return nil, err
	}
	switch kind {
	case KindDate:
		return m.date, nil
	case KindLocalTime:
		return m.clock, nil
	case KindTime:
		return Time{int64(m.clock), m.offset}, nil
	case KindLocalDateTime:
		return m.local(), nil
	}
	return m.zoned(), nil
}

func kindHasDate(kind Kind) bool { return kind != KindLocalTime && kind != KindTime }
func kindHasZone(kind Kind) bool { return kind == KindTime || kind == KindDateTime }

// As returns the parts of t that an instant of that kind has.
func (t DateTime) As(kind Kind) (Value, error) { return t.moment().as(kind) }

// FromEpoch returns the instant that many seconds and nanoseconds after 1970-01-01T00:00Z.
func FromEpoch(seconds, nanos int64) (DateTime, error) {
	return DateTime{}.plus(Duration{Seconds: seconds}, nanos)
}

// plus adds d's months and days on the zone's calendar, and then its time and nanos as elapsed time.
func (t DateTime) plus(d Duration, nanos int64) (DateTime, error) {
	m := t.moment()
	if d.Months != 0 || d.Days != 0 {
		var err error
		if m.date, err = m.date.Plus(d.Months, d.Days); err != nil {
			return DateTime{}, err
		}
		t = m.zoned()
	}
	elapsed, err := NewDuration(0, 0, d.Seconds, nanos)
	if err == nil {
		elapsed, err = elapsed.Plus(Duration{Seconds: t.Seconds, Nanos: t.Nanos})
	}
	const bound = 2 * int64(maxDate) * secondsPerDay
	if err != nil || elapsed.Seconds < -bound || elapsed.Seconds > bound {
		return DateTime{}, errDateRange
	}
	t = m.zone.At(elapsed.Seconds, elapsed.Nanos)
	_, err = t.Local().Date().checked()
	return t, err
}

// Shifted adds a duration, of whose time a date takes only whole days.
func (d Date) Shifted(by Duration) (Date, error) {
	seconds := by.Seconds
	if seconds < 0 && by.Nanos > 0 {
		seconds++
	}
	days, ok := AddInts(by.Days, seconds/secondsPerDay)
	if !ok {
		return 0, errDateRange
	}
	return d.Plus(by.Months, days)
}

// shift adds d to an instant. A time of day takes only d's time, and wraps at midnight.
func shift(instant Value, d Duration) (Value, error) {
	m, _ := momentOf(instant)
	switch {
	case !m.hasClock:
		return boxed(m.date.Shifted(d))
	case !m.hasDate:
		m.clock = LocalTime(floorMod(int64(m.clock)+d.Seconds%secondsPerDay*nanosPerSecond+int64(d.Nanos), nanosPerDay))
		return m.as(instant.Kind())
	}
	t, err := m.zoned().plus(d, int64(d.Nanos))
	if err != nil {
		return nil, err
	}
	return t.As(instant.Kind())
}
