package eval

import (
	"slices"
	"strings"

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

// makeStamps is datetime() or localdatetime() for a date or a datetime, or for a map with only a date,
// epochSeconds or epochMillis.
func makeStamps(kind batch.Kind) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		if len(args) == 0 {
			return false, nil
		}
		v, key := args[0], ""
		if v.Holds(value.KindMap) && len(v.Fields) == 1 && len(v.Nulls)+len(v.Fields[0].Nulls) == 0 {
			v, key = &v.Fields[0], v.Recipe.Keys[0]
		}
		switch epochs := v.Kind == batch.Int && kind == batch.DateTime; {
		case v.Kind == batch.Date && (key == "" || key == "date"):
			return mapInts(v, kind, out, func(d value.Date) (value.Stamp, bool) { return d.At(0).Stamp() }), nil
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

// truncateStamps is datetime.truncate or localdatetime.truncate.
func truncateStamps(kind batch.Kind) kernel {
	var midnights batch.Vector
	return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		if len(args) != 2 || !args[0].IsText() || !isScalar(args[0]) {
			return false, nil
		}
		truncate, stamps := value.StampTruncation(strings.ToLower(args[0].Str(0))), args[1]
		if stamps.Kind == batch.Date {
			if done, err := makeStamps(kind)(env, args[1:], &midnights); !done {
				return false, err
			}
			stamps = &midnights
		}
		return truncate != nil && stamps.Kind.IsStamp() && mapInts(stamps, kind, out, truncate), nil
	}
}

// stampFields reads a component of datetimes.
func stampFields(stamps *batch.Vector, name string, out *batch.Vector) bool {
	read := value.StampField(strings.ToLower(name), stamps.Kind == batch.DateTime)
	if read == nil {
		return false
	}
	out.Reset(batch.Int, stamps.N)
	out.InheritNulls(stamps)
	for i, s := range stamps.Ints {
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
	if !slices.ContainsFunc([]*batch.Vector{a, b}, func(v *batch.Vector) bool { return value.KindOf(v.Get(0)) == value.KindDateTime }) {
		return false
	}
	ifBefore, ifAfter := compareValues(op, value.Int(0), value.Int(1)) == value.True, compareValues(op, value.Int(1), value.Int(0)) == value.True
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

// secondOf returns the second since 1970 of an element of a Boxed or DateTime vector, if it is a datetime.
func secondOf(v *batch.Vector, i int) (int64, bool) {
	if v.Kind == batch.DateTime {
		return value.Stamp(v.Ints[i]).Local().Seconds, len(v.Nulls) == 0 || !v.Nulls[i]
	}
	t, ok := v.Vals[i].(value.DateTime)
	return t.Seconds, ok
}
