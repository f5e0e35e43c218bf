package value

import (
	"slices"
	"strings"
)

// components is the map given to a temporal constructor, with its names in lower case.
// Reading a component removes it, so whatever is left at the end does not belong.
type components struct {
	rest Map
	err  error
}

func componentsOf(m Map) *components {
	c := &components{rest: make(Map, len(m))}
	for name, v := range m {
		c.rest[strings.ToLower(name)] = v
	}
	return c
}

func (c *components) fail(err error) { c.err = firstError(c.err, err) }

// has reports whether any of the names, in lower case, is still there.
func (c *components) has(names ...string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		_, ok := c.rest[name]
		return ok
	})
}

func (c *components) take(name string) (Value, bool) {
	v, ok := c.rest[name]
	delete(c.rest, name)
	return v, ok
}

func (c *components) int(name string, absent int64) int64 {
	v, ok := c.take(name)
	n, isInt := v.(Int)
	if ok && !isInt {
		c.fail(wrongType("the component %s must be an INTEGER, not %s", name, KindOf(v)))
	}
	if !isInt {
		return absent
	}
	return int64(n)
}

// instant reads a component that lends its date, its time of day or both.
func (c *components) instant(name string, needDate, needClock bool) (moment, bool) {
	v, ok := c.take(name)
	m, _ := momentOf(v)
	if ok && (needDate && !m.hasDate || needClock && !m.hasClock) {
		c.fail(wrongType("cannot take a %s from a %s", name, KindOf(v)))
	}
	return m, ok
}

func (c *components) zone() (zone Zone, ok bool) {
	v, ok := c.take("timezone")
	if name, isString := v.(String); isString {
		var err error
		zone, err = ParseZone(string(name))
		c.fail(err)
	} else if ok {
		c.fail(wrongType("the component timezone must be a STRING, not %s", KindOf(v)))
	}
	return zone, ok
}

// needs refuses a small unit without the larger one that it counts within.
func (c *components) needs(larger string, smaller ...string) {
	for _, name := range smaller {
		if c.has(name) && !c.has(larger) {
			c.fail(invalid("the component %s needs %s as well", name, larger))
		}
	}
}

// setDate applies the date components, in whichever of the four ways they count, over m's date.
func (c *components) setDate(m *moment) {
	if !m.hasDate {
		if !c.has("year") {
			c.fail(invalid("a date needs the component year"))
		}
		c.needs("month", "day")
		c.needs("week", "dayofweek")
		c.needs("quarter", "dayofquarter")
	}
	year, month, day := m.date.Civil()
	var err error
	switch {
	case c.has("week", "dayofweek"):
		year, week := m.date.week()
		if day = 1; m.hasDate {
			day = m.date.dayOfWeek()
		}
		m.date, err = weekDate(c.int("year", year), c.int("week", week), c.int("dayofweek", day))
	case c.has("quarter", "dayofquarter"):
		quarter, day := m.date.quarter()
		year, quarter = c.int("year", year), c.int("quarter", quarter)
		m.date, err = quarterDate(year, quarter, c.int("dayofquarter", min(day, quarterLength(year, quarter))))
	case c.has("ordinalday"):
		m.date, err = ordinalDate(c.int("year", year), c.int("ordinalday", 1))
	default:
		year, month = c.int("year", year), c.int("month", month)
		m.date, err = NewDate(year, month, c.int("day", min(day, monthLength(year, month))))
	}
	c.fail(err)
}

func (c *components) setClock(m *moment) {
	if !m.hasClock {
		c.needs("hour", "minute")
		c.needs("minute", "second")
		c.needs("second", "millisecond", "microsecond", "nanosecond")
	}
	seconds, nanos := int64(m.clock)/nanosPerSecond, int64(m.clock)%nanosPerSecond
	if c.has("millisecond", "microsecond", "nanosecond") {
		nanos = c.fraction()
	}
	var err error
	m.clock, err = NewLocalTime(c.int("hour", seconds/3600), c.int("minute", seconds/60%60), c.int("second", seconds%60), nanos)
	c.fail(err)
}

// fraction adds up the parts of a second. Each must be smaller than the unit given before it.
func (c *components) fraction() (nanos int64) {
	room, unit := int64(nanosPerSecond), int64(1_000_000)
	for _, name := range []string{"millisecond", "microsecond", "nanosecond"} {
		if c.has(name) {
			n := c.int(name, 0)
			c.fail(checkRange(name, n, 0, room/unit-1))
			nanos, room = nanos+n*unit, unit
		}
		unit /= 1000
	}
	return nanos
}

// base gathers what the components borrow from other instants or count from the epoch.
func (c *components) base(kind Kind) (m moment) {
	if kind == KindDateTime && c.has("epochseconds", "epochmillis") {
		var t DateTime
		var err error
		if c.has("epochseconds") {
			t, err = FromEpoch(c.int("epochseconds", 0), c.fraction())
		} else {
			millis := c.int("epochmillis", 0)
			t, err = FromEpoch(millis/1000, millis%1000*1_000_000+c.int("nanosecond", 0))
		}
		c.fail(err)
		return t.moment()
	}
	m, _ = c.instant("datetime", true, true)
	if kindHasDate(kind) {
		if from, ok := c.instant("date", true, false); ok {
			m.date, m.hasDate = from.date, true
		}
	}
	if kind != KindDate {
		if from, ok := c.instant("time", false, true); ok {
			from.date, from.hasDate = m.date, m.hasDate
			m = from
		}
	}
	return m
}

// apply sets the components of that kind over m, and refuses any that are left.
func (c *components) apply(kind Kind, m *moment) error {
	if kindHasDate(kind) {
		c.setDate(m)
	} else if !m.hasClock && !c.has("hour") {
		c.fail(invalid("a time needs the component hour"))
	}
	if kind != KindDate {
		c.setClock(m)
	}
	if len(c.rest) > 0 {
		return invalid("a %s with these components cannot have %s", kind, FormatName(c.rest.Keys()[0]))
	}
	return c.err
}

// NewInstant makes a date or time of that kind from its text, a map of components or another
// instant. A map with only a timezone gives now there, and a ZONED TIME in a named zone takes the
// offset that the zone has now.
func NewInstant(kind Kind, from Value, now DateTime) (Value, error) {
	switch from := from.(type) {
	case String:
		return Parse(kind, string(from))
	case Map:
		return instantFromMap(kind, from, now)
	}
	m, ok := momentOf(from)
	if !ok || kindHasDate(kind) && !m.hasDate || !kindHasDate(kind) && !m.hasClock {
		return nil, wrongType("cannot make a %s from a %s", kind, KindOf(from))
	}
	return m.as(kind)
}

func instantFromMap(kind Kind, from Map, now DateTime) (Value, error) {
	c := componentsOf(from)
	zone, hasZone := c.zone()
	if hasZone && len(c.rest) == 0 && c.err == nil {
		return zone.At(now.Seconds, now.Nanos).As(kind)
	}
	if hasZone && !kindHasZone(kind) {
		c.fail(invalid("a %s has no time zone", kind))
	}
	m := c.base(kind)
	if err := c.apply(kind, &m); err != nil {
		return nil, err
	}
	if !hasZone {
		return m.as(kind)
	}
	if kind == KindTime {
		m.zone, zone = Zone{offset: m.offset}, Zone{offset: zone.offsetAt(now.Seconds)}
	}
	if m.hasZone {
		t := m.zoned()
		return zone.At(t.Seconds, t.Nanos).As(kind)
	}
	return zone.Resolve(m.local()).As(kind)
}
