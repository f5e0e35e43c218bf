package eval

import (
	"slices"
	"strings"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// mapInts makes out a vector of a kind from the Ints of v, and reports whether change could do them all.
func mapInts[From, To ~int64](v *batch.Vector, kind batch.Kind, out *batch.Vector, change func(From) (To, bool)) bool {
	out.Reset(kind, v.N)
	out.InheritNulls(v)
	for i, n := range v.Ints {
		changed, ok := change(From(n))
		if out.Ints[i] = int64(changed); !ok && !v.IsNull(i) {
			return false
		}
	}
	return true
}

// makeStamps is datetime() or localdatetime() for a text, a date or a datetime, or for a map with only a date,
// epochSeconds or epochMillis, or with a datetime and the zone to show it in.
func makeStamps(kind batch.Kind) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		if len(args) == 0 {
			return false, nil
		}
		v, key := args[0], ""
		if kind == batch.DateTime && v.Holds(value.KindMap) && slices.Equal(v.Recipe.Keys, []string{"datetime", "timezone"}) {
			return inZone(v, out), nil
		}
		if v.Holds(value.KindMap) && len(v.Fields) == 1 && len(v.Nulls)+len(v.Fields[0].Nulls) == 0 {
			v, key = &v.Fields[0], v.Recipe.Keys[0]
		}
		switch epochs := v.Kind == batch.Int && kind == batch.DateTime; {
		case v.Kind == batch.Date && (key == "" || key == "date"):
			return mapInts(v, kind, out, func(d value.Date) (value.Stamp, bool) { return d.Stamp(0) }), nil
		case v.IsText() && key == "":
			return parseStamps(v, kind, out), nil
		case v.Kind.IsStamp() && key == "":
			return mapInts(v, kind, out, func(s value.Stamp) (value.Stamp, bool) { return s, true }), nil
		case epochs && key == "epochSeconds":
			return mapInts(v, kind, out, func(n int64) (int64, bool) { return value.MultiplyInts(n, 1_000_000_000) }), nil
		case epochs && key == "epochMillis":
			return mapInts(v, kind, out, func(n int64) (int64, bool) { return value.MultiplyInts(n, 1_000_000) }), nil
		}
		return false, nil
	}
}

func inZone(maps, out *batch.Vector) bool {
	stamps, names := &maps.Fields[0], &maps.Fields[1]
	if stamps.Kind != batch.DateTime || len(stamps.Nulls) != 0 || !names.IsText() || !isScalar(names) {
		return false
	}
	zone, err := value.ParseZone(names.Str(0))
	if err != nil {
		return false
	}
	zoned := make([]value.DateTime, maps.N)
	for i, s := range stamps.Ints {
		t := value.Stamp(s).Local()
		zoned[i] = zone.At(t.Seconds, t.Nanos)
	}
	boxAll(zoned, out, maps)
	return true
}

func parseStamps(texts *batch.Vector, kind batch.Kind, out *batch.Vector) bool {
	out.Reset(kind, texts.N)
	out.InheritNulls(texts)
	for i := range out.Ints {
		if out.Ints[i] = 0; texts.IsNull(i) {
			continue
		}
		text := texts.Str(i)
		if kind == batch.DateTime {
			text = strings.TrimSuffix(text, "Z")
		}
		t, err := value.ParseLocalDateTime(text)
		s, inReach := t.Stamp()
		if out.Ints[i] = int64(s); err != nil || !inReach {
			return false
		}
	}
	return true
}

// atClocks turns a vector of dates into datetimes of a kind, at the times of day of clocks or else at midnight.
func atClocks(dates *batch.Vector, kind batch.Kind, clocks []int64) bool {
	dates.Kind = kind
	for i, day := range dates.Ints {
		var clock value.LocalTime
		if clocks != nil {
			clock = value.Stamp(clocks[i]).Clock()
		}
		s, ok := value.Date(day).Stamp(clock)
		if dates.Ints[i] = int64(s); !ok {
			return false
		}
	}
	return true
}

// truncation is date.truncate, datetime.truncate or localdatetime.truncate.
func truncation(kind batch.Kind) kernel {
	var days dayCache
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		if len(args) != 2 || !args[0].IsText() || !isScalar(args[0]) || !isDated(args[1]) {
			return false, nil
		}
		unit, v := strings.Clone(strings.ToLower(args[0].Str(0))), args[1]
		if length := value.ClockUnit(unit); length != 0 && kind != batch.Date && v.Kind != batch.Date {
			return mapInts(v, kind, out, func(s value.Stamp) (value.Stamp, bool) {
				start := s - value.Stamp(s.Clock()%length)
				return start, start <= s
			}), nil
		}
		return days.apply(dayTask{name: unit}, v, batch.Date, out, func(d value.Date) (int64, bool) {
			start, known := d.Truncated(unit)
			return int64(start), (known || unit == "day") && isDate(int64(start))
		}) && (kind == batch.Date || atClocks(out, kind, nil)), nil
	}
}

func isDated(v *batch.Vector) bool { return v.Kind == batch.Date || v.Kind.IsStamp() }

// readComponent reads a component of dates or datetimes.
func readComponent(v *batch.Vector, name string, days *dayCache, out *batch.Vector) bool {
	name = strings.ToLower(name)
	if read, ok := value.DateField(name); ok {
		return days.apply(dayTask{name: name}, v, batch.Int, out, func(d value.Date) (int64, bool) { return read(d), true })
	}
	read := value.StampField(name, v.Kind == batch.DateTime)
	if read == nil || v.Kind == batch.Date {
		return false
	}
	out.Reset(batch.Int, v.N)
	out.InheritNulls(v)
	for i, s := range v.Ints {
		out.Ints[i] = read(value.Stamp(s))
	}
	return true
}

// calendarFields reads a component of boxed dates and times.
func calendarFields(instants *batch.Vector, name string, out *batch.Vector) bool {
	read := value.CalendarField(strings.ToLower(name))
	out.Reset(batch.Int, instants.N)
	ok := read != nil
	for i := 0; ok && i < instants.N; i++ {
		if instants.Vals[i] == nil {
			out.Nullify(i)
		} else {
			out.Ints[i], ok = read(instants.Vals[i])
		}
	}
	return ok
}

// compareDateTimes compares vectors of which one or both are boxed, as datetimes with offsets are.
// Instants that differ settle most rows. out is a vector of booleans.
func compareDateTimes(op plan.BinaryOp, a, b, out *batch.Vector) bool {
	switch {
	case value.KindOf(a.Get(0)) != value.KindDateTime && value.KindOf(b.Get(0)) != value.KindDateTime:
		return false
	case a.Kind == batch.DateTime && b.Const && compareWithInstant(op, a, b.Get(0), out),
		b.Kind == batch.DateTime && a.Const && compareWithInstant(op.Mirror(), b, a.Get(0), out):
		return true
	}
	ifBefore, ifAfter := holdsFor(op, 0, 1), holdsFor(op, 1, 0)
	for i := range out.Bools {
		from, isFrom := secondOf(a, i)
		to, isTo := secondOf(b, i)
		if isFrom && isTo && from != to {
			out.Bools[i] = from < to && ifBefore || from > to && ifAfter
			continue
		}
		outcome := compareValues(op, a.Get(i), b.Get(i))
		if out.Bools[i] = outcome == value.True; outcome == value.Unknown {
			out.Nullify(i)
		}
	}
	return true
}

func holdsFor(op plan.BinaryOp, a, b value.Int) bool { return compareValues(op, a, b) == value.True }

// compareWithInstant compares datetimes in UTC with one in any zone.
func compareWithInstant(op plan.BinaryOp, stamps *batch.Vector, with value.Value, out *batch.Vector) bool {
	t, isDateTime := with.(value.DateTime)
	instant, inReach := t.InUTC().Stamp()
	if !isDateTime || !inReach {
		return false
	}
	outcomes := [...]bool{holdsFor(op, 0, 1), compareValues(op, instant.UTC(), t) == value.True, holdsFor(op, 1, 0)}
	for i, s := range stamps.Ints {
		out.Bools[i] = outcomes[flow.Bit(s >= int64(instant))+flow.Bit(s > int64(instant))]
	}
	out.InheritNulls(stamps)
	return true
}

// secondOf returns the second since 1970 of an element of a Boxed or DateTime vector, if it is a datetime.
func secondOf(v *batch.Vector, i int) (int64, bool) {
	if v.Kind == batch.DateTime {
		return value.Stamp(v.Ints[i]).Local().Seconds, len(v.Nulls) == 0 || !v.Nulls[i]
	}
	t, ok := v.Vals[i].(value.DateTime)
	return t.Seconds, ok
}
