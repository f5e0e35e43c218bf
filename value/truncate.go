package value

import "strings"

var clockUnits = map[string]LocalTime{
	"day": nanosPerDay, "hour": 3600 * nanosPerSecond, "minute": 60 * nanosPerSecond,
	"second": nanosPerSecond, "millisecond": 1_000_000, "microsecond": 1_000,
}

// Truncate returns the start of the unit that holds an instant, as a value of that kind, with
// the given components set. A timezone among them replaces the zone and keeps the clock reading.
func Truncate(kind Kind, unit string, instant Value, set Map, now DateTime) (Value, error) {
	m, ok := momentOf(instant)
	if !ok || kindHasDate(kind) && !m.hasDate || !kindHasDate(kind) && !m.hasClock {
		return nil, wrongType("cannot truncate a %s to a %s", KindOf(instant), kind)
	}
	lower := strings.ToLower(unit)
	if length, ok := clockUnits[lower]; ok && (kind != KindDate || lower == "day") {
		m.clock -= m.clock % length
	} else if m.date, ok = m.date.Truncated(lower); ok && kindHasDate(kind) {
		m.clock = 0
	} else {
		return nil, invalid("cannot truncate a %s to the unit %s", kind, Brief(String(unit)))
	}
	m.hasClock = true

	c := componentsOf(set)
	// The parts of a second that truncation kept stay when a smaller one is set.
	nanos := int64(m.clock) % nanosPerSecond
	if (lower == "millisecond" || lower == "microsecond") && !c.has("millisecond") {
		c.rest["millisecond"] = Int(nanos / 1_000_000)
	}
	if lower == "microsecond" && !c.has("microsecond") {
		c.rest["microsecond"] = Int(nanos / 1_000 % 1_000)
	}
	if kindHasZone(kind) && c.has("timezone") {
		m.zone, _ = c.zone()
		m.offset = m.zone.offsetAt(now.Seconds)
		if kind == KindDateTime {
			m.offset = m.zone.Resolve(m.local()).Offset
		}
	}
	if err := c.apply(kind, &m); err != nil {
		return nil, err
	}
	return m.as(kind)
}

// Truncated returns the start of a unit longer than a day, by its name in lower case.
func (d Date) Truncated(unit string) (Date, bool) {
	year, month, _ := d.Civil()
	switch unit {
	case "millennium":
		return firstOfMonth(year-floorMod(year, 1000), 1), true
	case "century":
		return firstOfMonth(year-floorMod(year, 100), 1), true
	case "decade":
		return firstOfMonth(year-floorMod(year, 10), 1), true
	case "year":
		return firstOfMonth(year, 1), true
	case "weekyear":
		year, _ = d.week()
		return firstOfWeekYear(year), true
	case "quarter":
		return firstOfMonth(year, month-(month-1)%3), true
	case "month":
		return firstOfMonth(year, month), true
	case "week":
		return d - Date(d.dayOfWeek()-1), true
	}
	return d, false
}
