package eval

import (
	"strings"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// Durations have no typed vector. These kernels box many in one allocation, or none at all.

// amounts holds the months, days and seconds of a duration for each row.
type amounts struct {
	months, days, seconds, spare []int64
	onlyDays                     bool
}

// read takes sign times the durations that maps describe, if those have small whole numbers of seconds or longer units.
func (a *amounts) read(maps *batch.Vector, sign int64) bool {
	if !isMapOfInts(maps) {
		return false
	}
	for _, sums := range [...]*[]int64{&a.months, &a.days, &a.seconds} {
		*sums = batch.Resize(*sums, maps.N)
		clear(*sums)
	}
	a.onlyDays = maps.N > 0
	for k, key := range maps.Recipe.Keys {
		unit, err := value.DurationFromMap(value.Map{key: value.Int(1)})
		if err != nil || unit.Nanos != 0 {
			return false
		}
		sums, size := a.days, unit.Days
		if unit.Months != 0 {
			sums, size, a.onlyDays = a.months, unit.Months, false
		} else if unit.Seconds != 0 {
			sums, size, a.onlyDays = a.seconds, unit.Seconds, false
		}
		if !addMultiples(sums, maps.Fields[k].Ints, sign*size) {
			return false
		}
	}
	return true
}

// scale multiplies the amounts by integers, and reports whether it could.
func (a *amounts) scale(factors *batch.Vector) bool {
	for _, sums := range [...]*[]int64{&a.months, &a.days, &a.seconds} {
		a.spare, *sums = *sums, batch.Resize(a.spare, factors.N)
		if factors.Kind != batch.Int || !wide.MultiplyInts(*sums, a.spare, factors.Ints) {
			return false
		}
	}
	return true
}

func (a *amounts) at(i int) value.Duration {
	return value.Duration{Months: a.months[i], Days: a.days[i], Seconds: a.seconds[i]}
}

// addMultiples adds size times each of counts to sums, and reports whether all counts were too small to overflow.
func addMultiples(sums, counts []int64, size int64) bool {
	var excess int64
	for i, n := range counts[:len(sums)] {
		sums[i] += n * size
		excess |= n - int64(int32(n))
	}
	return excess == 0
}

// boxDurations makes out hold the durations that at gives, with the nulls of args.
func boxDurations(args []*batch.Vector, out *batch.Vector, at func(int) (value.Duration, bool)) bool {
	slab := make([]value.Duration, args[0].N)
	for i := range slab {
		var ok bool
		if slab[i], ok = at(i); !ok {
			return false
		}
	}
	out.Reset(batch.Boxed, len(slab))
	batch.BoxSlab(out.Vals, slab)
	for _, v := range args {
		for i, null := range v.Nulls {
			if null {
				out.Vals[i] = nil
			}
		}
	}
	return true
}

// make is duration() for maps.
func (a *amounts) make(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	return a.read(args[0], 1) && boxDurations(args, out, func(i int) (value.Duration, bool) { return a.at(i), true }), nil
}

// scaleDurations multiplies boxed durations by integers.
func scaleDurations(durations, factors, out *batch.Vector) bool {
	if value.KindOf(durations.Vals[0]) != value.KindDuration {
		return false
	}
	return boxDurations([]*batch.Vector{factors}, out, func(i int) (value.Duration, bool) {
		d, ok := durations.Vals[i].(value.Duration)
		scaled, err := d.Times(factors.Ints[i])
		return scaled, ok && err == nil
	})
}

// moveAll makes out the dates or datetimes of v, each moved by a duration, and reports whether it could.
func moveAll(v, out *batch.Vector, by func(int) (value.Duration, bool)) bool {
	out.Reset(v.Kind, v.N)
	out.InheritNulls(v)
	for i, n := range v.Ints {
		d, ok := by(i)
		if v.Kind == batch.Date {
			moved, err := value.Date(n).Shifted(d)
			out.Ints[i], ok = int64(moved), ok && err == nil
		} else {
			moved, inReach := value.Stamp(n).Plus(d)
			out.Ints[i], ok = int64(moved), ok && inReach
		}
		if !ok {
			return false
		}
	}
	return true
}

// moveBy adds boxed durations to dates or datetimes, or subtracts them.
func moveBy(op plan.BinaryOp, v, durations *batch.Vector, days *dayCache, out *batch.Vector) bool {
	by := func(i int) (value.Duration, bool) {
		d, ok := durations.Vals[i].(value.Duration)
		if op == plan.Add {
			return d, ok
		}
		d, err := d.Times(-1)
		return d, ok && err == nil
	}
	if !durations.Const {
		return moveAll(v, out, by)
	}
	// Without its months, a duration does the same to every value.
	d, ok := by(0)
	months := d.Months
	d.Months = 0
	if !ok || !moveAll(&batch.Vector{Kind: v.Kind, N: 1, Ints: []int64{0}}, out, func(int) (value.Duration, bool) { return d, true }) {
		return false
	}
	step := out.Ints[0]
	if months == 0 {
		out.Reset(v.Kind, v.N)
		out.InheritNulls(v)
		copy(out.Ints, v.Ints)
	} else if !days.apply(dayTask{months: months}, v, batch.Date, out, func(d value.Date) (int64, bool) {
		moved, err := d.Plus(months, 0)
		return int64(moved), err == nil
	}) || v.Kind != batch.Date && !atClocks(out, v.Kind, v.Ints) {
		return false
	}
	_, fits := value.AddInts(wide.Extreme(out.Ints, step > 0), step)
	for i := range out.Ints {
		out.Ints[i] += step
	}
	return fits && holdsAll(out)
}

// holdsAll reports whether a vector of datetimes or dates has none that the calendar lacks.
func holdsAll(v *batch.Vector) bool {
	return v.Kind != batch.Date || isDate(wide.Extreme(v.Ints, false)) && isDate(wide.Extreme(v.Ints, true))
}

// madeDuration returns the call and the product if e is duration(x) * y, only the call if it is duration(x), or else neither.
func madeDuration(e plan.Expr) (call *plan.Call, product *plan.Binary) {
	if product, _ = e.(*plan.Binary); product != nil && product.Op == plan.Multiply {
		e = product.Left
	}
	if call, _ = e.(*plan.Call); call == nil || call.Func.Name != "duration" || plan.IsConstant(call) {
		return nil, nil
	}
	return call, product
}

// moveEach is the addition of a madeDuration to dates or datetimes, or its subtraction.
func (c *Compiler) moveEach(e *plan.Binary, duration *plan.Call, product *plan.Binary, in flow.Layout) *apply {
	var a amounts
	others := []plan.Expr{e.Left}
	if product != nil {
		others = append(others, product.Right)
	}
	return c.fused(duration, others, in, func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (done bool, _ error) {
		switch v := args[1]; {
		case !isDated(v) || !a.read(args[0], int64(1-2*flow.Bit(e.Op == plan.Subtract))) || product != nil && !a.scale(args[2]):
			return false, nil
		case v.Kind == batch.Date && a.onlyDays:
			out.Reset(batch.Date, v.N)
			done = wide.AddInts(out.Ints, v.Ints, a.days) && holdsAll(out)
		default:
			done = moveAll(v, out, func(i int) (value.Duration, bool) { return a.at(i), true })
		}
		out.InheritNulls(args...)
		return done, nil
	}, func(_ *function.Env, duration value.Value, others []value.Value) (_ value.Value, err error) {
		if product != nil {
			if duration, err = arithmetics[plan.Multiply](duration, others[1]); err != nil {
				return nil, fault.At(err, product.Pos)
			}
		}
		moved, err := arithmetics[e.Op](others[0], duration)
		return moved, fault.At(err, e.Pos)
	})
}

var measures = map[string]value.Measure{
	"duration.between": value.InAllUnits, "duration.inMonths": value.InMonths, "duration.inDays": value.InDays, "duration.inSeconds": value.InSeconds,
}

// between returns what gives the duration from each of some dates or datetimes to another, or nil.
func between(from, to *batch.Vector, measure value.Measure) func(int) (value.Duration, error) {
	switch {
	case from.Kind == batch.Date && to.Kind == batch.Date:
		return func(i int) (value.Duration, error) {
			return value.Date(from.Ints[i]).Until(value.Date(to.Ints[i]), measure)
		}
	case from.Kind.IsStamp() && to.Kind.IsStamp():
		return func(i int) (value.Duration, error) {
			return value.Stamp(from.Ints[i]).Until(value.Stamp(to.Ints[i]), measure)
		}
	}
	return nil
}

// durationsBetween is the kernel of one of measures.
func durationsBetween(measure value.Measure) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		at := between(args[0], args[1], measure)
		return at != nil && boxDurations(args, out, func(i int) (value.Duration, bool) {
			d, err := at(i)
			return d, err == nil
		}), nil
	}
}

// componentBetween is the kernel of a component of what one of measures gives, or nil if call is something else.
func componentBetween(call *plan.Call, component string) kernel {
	measure := measures[call.Func.Name]
	read, known := value.DurationField(strings.ToLower(component))
	if measure == 0 || !known {
		return nil
	}
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		at := between(args[0], args[1], measure)
		if at == nil {
			return false, nil
		}
		out.Reset(batch.Int, args[0].N)
		out.InheritNulls(args...)
		for i := range out.Ints {
			d, err := at(i)
			if out.Ints[i] = read(d); err != nil {
				return false, nil
			}
		}
		return true, nil
	}
}
