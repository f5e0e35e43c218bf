package value

// Measure is the units in which Between counts.
type Measure uint8

// The measures.
const (
	InMonths Measure = 1 << iota
	InDays
	InSeconds
	// InAllUnits counts whole months, then whole days, then the time that is left.
	InAllUnits = InMonths | InDays | InSeconds
)

// Between returns the duration from one instant to another. An instant without a date or a zone
// takes the other's.
func Between(from, to Value, measure Measure) (Duration, error) {
	a, ok1 := momentOf(from)
	b, ok2 := momentOf(to)
	if !ok1 || !ok2 {
		return Duration{}, wrongType("a duration lies between two dates or times, not %s and %s", KindOf(from), KindOf(to))
	}
	if !a.hasDate || !b.hasDate {
		measure &= InSeconds
	}
	start, end := a.completedBy(b), b.completedBy(a)
	endLocal := start.zone().At(end.Seconds, end.Nanos).Local()
	var d Duration
	if measure&InMonths != 0 {
		d.Months = wholeMonths(start.Local(), endLocal)
	}
	if measure&InDays != 0 {
		date, err := start.Local().Date().Plus(d.Months, 0)
		if err != nil {
			return Duration{}, err
		}
		d.Days = int64(lastWholeDay(date.At(start.Local().Clock()), endLocal) - date)
	}
	if measure&InSeconds == 0 {
		return d, nil
	}
	start, err := start.plus(d, 0)
	if err != nil {
		return Duration{}, err
	}
	return NewDuration(d.Months, d.Days, end.Seconds-start.Seconds, int64(end.Nanos-start.Nanos))
}

// Until is Between for two dates.
func (d Date) Until(end Date, measure Measure) (length Duration, err error) {
	if measure&InMonths != 0 {
		length.Months = wholeMonths(d.At(0), end.At(0))
		d, err = d.Plus(length.Months, 0)
	}
	if measure&InDays != 0 {
		length.Days = int64(end - d)
	} else if measure&InSeconds != 0 {
		length.Seconds = int64(end-d) * secondsPerDay
	}
	return length, err
}

func (m moment) completedBy(other moment) DateTime {
	if !m.hasDate {
		m.date = other.date
	}
	if !m.hasZone {
		return other.zone.Resolve(m.local())
	}
	return m.zoned()
}

// lastWholeDay is the last date, going from start to end, on which start's time of day is reached.
func lastWholeDay(start, end LocalDateTime) Date {
	switch date := end.Date(); {
	case date > start.Date() && end.Clock() < start.Clock():
		return date - 1
	case date < start.Date() && end.Clock() > start.Clock():
		return date + 1
	default:
		return date
	}
}

func wholeMonths(start, end LocalDateTime) int64 {
	position := func(d Date) int64 {
		year, month, day := d.Civil()
		return (12*year+month)*32 + day
	}
	return (position(lastWholeDay(start, end)) - position(start.Date())) / 32
}
