package eval

import (
	"slices"
	"strings"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Datetimes have no typed vector. These kernels box many in one allocation, and read them without a call for each.

// makeDateTimes is datetime() for a map with only a date, or with only epochSeconds or epochMillis, from 1970 on.
func makeDateTimes(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	return boxEpochs(args, out, new([]value.DateTime)) ||
		boxMidnights(args, out, func(seconds int64) value.DateTime { return value.DateTime{Seconds: seconds} }), nil
}

// makeLocalDateTimes is localdatetime() for a map with only a date.
func makeLocalDateTimes(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	return boxMidnights(args, out, func(seconds int64) value.LocalDateTime { return value.LocalDateTime{Seconds: seconds} }), nil
}

// instant is a datetime with or without a zone.
type instant interface {
	value.DateTime | value.LocalDateTime
	value.Value
}

func boxMidnights[T instant](args []*batch.Vector, out *batch.Vector, at func(seconds int64) T) bool {
	if len(args) == 0 || !args[0].Holds(value.KindMap) || !slices.Equal(args[0].Recipe.Keys, []string{"date"}) {
		return false
	}
	days := &args[0].Fields[0]
	if days.Kind != batch.Date || len(days.Nulls)+len(args[0].Nulls) != 0 {
		return false
	}
	slab := make([]T, days.N)
	for i, day := range days.Ints {
		slab[i] = at(day * 24 * 60 * 60)
	}
	out.Reset(batch.Boxed, days.N)
	batch.BoxSlab(out.Vals, slab)
	return true
}

func hasEpoch(e plan.Expr) bool {
	m, ok := e.(*plan.MapOf)
	return ok && len(m.Keys) == 1 && strings.HasPrefix(m.Keys[0], "epoch")
}

// epochField is the kernel of a component of such a datetime, whose memory it uses again.
func epochField(name string) kernel {
	var slab []value.DateTime
	var instants batch.Vector
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		return boxEpochs(args, &instants, &slab) && calendarFields(&instants, name, out), nil
	}
}

func boxEpochs(args []*batch.Vector, out *batch.Vector, slab *[]value.DateTime) bool {
	if len(args) == 0 || !isMapOfInts(args[0]) || len(args[0].Fields) != 1 || len(args[0].Nulls) != 0 {
		return false
	}
	counts, unit := args[0].Fields[0].Ints, args[0].Recipe.Keys[0]
	inMillis := unit == "epochMillis"
	if !inMillis && unit != "epochSeconds" {
		return false
	}
	instants := batch.Resize(*slab, len(counts))
	*slab = instants
	for i, n := range counts {
		// These are far within the years that a date can have.
		if uint64(n) >= 1<<50 {
			return false
		}
		if instants[i].Seconds, instants[i].Nanos = n, 0; inMillis {
			instants[i].Seconds, instants[i].Nanos = n/1000, int32(n%1000*1_000_000)
		}
	}
	out.Reset(batch.Boxed, len(counts))
	batch.BoxSlab(out.Vals, instants)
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

// compareDateTimes compares boxed values, if the first on the right is a datetime. Seconds that differ settle most rows.
func compareDateTimes(op plan.BinaryOp, a, b, out *batch.Vector) bool {
	switch b.Vals[0].(type) {
	case value.DateTime:
		compareBySeconds(op, a, b, out, func(t value.DateTime) int64 { return t.Seconds })
	case value.LocalDateTime:
		compareBySeconds(op, a, b, out, func(t value.LocalDateTime) int64 { return t.Seconds })
	default:
		return false
	}
	return true
}

func compareBySeconds[T instant](op plan.BinaryOp, a, b, out *batch.Vector, seconds func(T) int64) {
	ifBefore, ifAfter := compareValues(op, value.Int(0), value.Int(1)) == value.True, compareValues(op, value.Int(1), value.Int(0)) == value.True
	for i, left := range a.Vals {
		x, isX := left.(T)
		y, isY := b.Vals[i].(T)
		if from, to := seconds(x), seconds(y); isX && isY && from != to {
			out.Bools[i] = from < to && ifBefore || from > to && ifAfter
			continue
		}
		outcome := compareValues(op, left, b.Vals[i])
		if out.Bools[i] = outcome == value.True; outcome == value.Unknown {
			out.Nullify(i)
		}
	}
}
