package eval

import (
	"math"
	"slices"
	"strings"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// makeDurations is duration() for maps of whole numbers.
func makeDurations(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	maps := args[0]
	if !isMapOfInts(maps) {
		return false, nil
	}
	spans := out.ResetSpans(maps.N)
	out.InheritNulls(maps)
	for i := range out.Fields {
		clear(out.Fields[i].Ints)
	}
	for k, key := range maps.Recipe.Keys {
		one, err := value.DurationFromMap(value.Map{key: value.Int(1)})
		unit, _ := one.Span()
		// With each unit held to its share of the longest span, no sum can be too long.
		counts := maps.Fields[k].Ints
		if err != nil || !areWithin(counts, math.MaxInt64/unit.Nanos/int64(len(maps.Fields))) {
			return false, nil
		}
		addMultiples(spans.Nanos, counts, unit.Nanos)
		addMultiples(spans.Months, counts, unit.Months)
		addMultiples(spans.Days, counts, unit.Days)
	}
	return true, nil
}

func areWithin(numbers []int64, limit int64) bool {
	return wide.Extreme(numbers, false) >= -limit && wide.Extreme(numbers, true) <= limit
}

func addMultiples(sums, counts []int64, size int64) {
	for i := 0; size != 0 && i < len(sums) && i < len(counts); i++ {
		sums[i] += counts[i] * size
	}
}

// durationsBetween is the kernel of duration.between and its kin, for dates or datetimes.
func durationsBetween(measure value.Measure) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		from, to := args[0], args[1]
		dates := from.Kind == batch.Date && to.Kind == batch.Date
		if !dates && (!from.Kind.IsStamp() || !to.Kind.IsStamp()) {
			return false, nil
		}
		spans := out.ResetSpans(from.N)
		out.InheritNulls(args...)
		apart := !dates && wide.SubtractInts(spans.Nanos, to.Ints, from.Ints)
		if clear(spans.Months); apart && measure == value.InSeconds {
			clear(spans.Days)
			return true, nil
		}
		for i, start := range from.Ints {
			if span, ok := value.SpanWithoutMonths(spans.Nanos[i], measure); ok && apart {
				spans.Nanos[i], spans.Days[i] = span.Nanos, span.Days
			} else if d, err := until(from.Kind, start, to.Ints[i], measure); !spans.Set(i, d) || err != nil {
				return false, nil
			}
		}
		return true, nil
	}
}

func until(kind batch.Kind, from, to int64, measure value.Measure) (value.Duration, error) {
	if kind == batch.Date {
		return value.Date(from).Until(value.Date(to), measure)
	}
	return value.Stamp(from).Until(value.Stamp(to), measure)
}

// durationComponent reads one of a vector that Holds durations.
func durationComponent(v *batch.Vector, name string, out *batch.Vector) bool {
	read := value.SpanField(strings.ToLower(name))
	if read == nil {
		return false
	}
	out.Reset(batch.Int, v.N)
	out.InheritNulls(v)
	spans, ok := v.Spans(), true
	for i := 0; ok && i < len(out.Ints); i++ {
		out.Ints[i], ok = read(spans.At(i))
	}
	return ok
}

// durationArithmetic is +, -, * and / where an operand is durations.
type durationArithmetic struct {
	operands [2]batch.Vector
	numbers  []value.Value
	days     dayCache
}

func areDurations(v *batch.Vector) bool {
	if v.Kind != batch.Boxed {
		return v.Holds(value.KindDuration)
	}
	first := slices.IndexFunc(v.Vals, func(x value.Value) bool { return x != nil })
	return first >= 0 && v.Vals[first].Kind() == value.KindDuration
}

// unboxedDurations returns a vector that Holds the durations of v, which may be buffer, or nil.
func unboxedDurations(v, buffer *batch.Vector) *batch.Vector {
	switch {
	case v.Holds(value.KindDuration):
		return v
	case v.Kind == batch.Boxed && buffer.LoadSpans(v):
		return buffer
	}
	return nil
}

func (k *durationArithmetic) compute(op plan.BinaryOp, a, b, out *batch.Vector) bool {
	if op == plan.Divide && !areDurations(a) {
		return false
	}
	if !areDurations(b) && op != plan.Subtract {
		a, b = b, a
	}
	moves := op == plan.Add || op == plan.Subtract
	if moves && isDated(a) && b.Kind == batch.Boxed && b.Const {
		d, ok := b.Vals[0].(value.Duration)
		d, err := d.Times(signOf(op))
		return ok && err == nil && k.moveAlike(a, d, out)
	}
	if b = unboxedDurations(b, &k.operands[1]); b == nil {
		return false
	}
	switch {
	case moves && isDated(a):
		return moveEach(op, a, b, out)
	case moves:
		a = unboxedDurations(a, &k.operands[0])
		return a != nil && combineDurations(op, a, b, out)
	case op == plan.Multiply && a.Kind == batch.Int:
		return combineDurations(op, a, b, out)
	}
	return (op == plan.Multiply || op == plan.Divide) && isNumber(a) && k.scale(b, a, op == plan.Divide, out)
}

func (k *durationArithmetic) scale(durations, numbers *batch.Vector, divide bool, out *batch.Vector) bool {
	from, to := durations.Spans(), out.ResetSpans(numbers.N)
	out.InheritNulls(durations, numbers)
	k.numbers = numbers.GetAll(k.numbers)
	for i, number := range k.numbers {
		if out.IsNull(i) {
			to.Set(i, value.Duration{})
		} else if d, err := from.At(i).Duration().Scaled(number, divide); err != nil || !to.Set(i, d) {
			return false
		}
	}
	return true
}

func signOf(op plan.BinaryOp) int64 {
	if op == plan.Subtract {
		return -1
	}
	return 1
}

// combineDurations adds or subtracts durations, or multiplies those of b by the integers of a.
func combineDurations(op plan.BinaryOp, a, b, out *batch.Vector) bool {
	spans, ok := out.ResetSpans(b.N), true
	out.InheritNulls(a, b)
	for i := range out.Fields {
		left := a
		if op != plan.Multiply {
			left = &a.Fields[i]
		}
		ok = ok && combineInts(op, out.Fields[i].Ints, left.Ints, b.Fields[i].Ints)
	}
	return ok && areWithin(spans.Months, value.MaxSpanMonths) && areWithin(spans.Days, value.MaxSpanDays)
}

// moveEach adds to each of some dates or datetimes its own duration, or subtracts that.
func moveEach(op plan.BinaryOp, v, durations, out *batch.Vector) bool {
	out.Reset(v.Kind, v.N)
	out.InheritNulls(v, durations)
	switch spans := durations.Spans(); {
	case v.Kind != batch.Date && areWithin(spans.Months, 0):
		return combineInts(op, out.Ints, v.Ints, spans.Nanos)
	case v.Kind == batch.Date && areDays(spans):
		return combineInts(op, out.Ints, v.Ints, spans.Days) && holdsAll(out)
	default:
		ok := true
		for i := 0; ok && i < v.N; i++ {
			d, err := spans.At(i).Duration(), error(nil)
			if op == plan.Subtract {
				d, err = d.Times(-1)
			}
			out.Ints[i], ok = move(v.Kind, v.Ints[i], d)
			ok = ok && err == nil
		}
		return ok
	}
}

func areDays(spans batch.Spans) bool {
	for i := range spans.Days {
		if !spans.At(i).IsDays() {
			return false
		}
	}
	return true
}

// move adds d to an element of a vector of dates or datetimes, and reports whether that can hold the result.
func move(kind batch.Kind, n int64, d value.Duration) (int64, bool) {
	if kind == batch.Date {
		moved, err := value.Date(n).Shifted(d)
		return int64(moved), err == nil
	}
	moved, inReach := value.Stamp(n).Plus(d)
	return int64(moved), inReach
}

// moveAlike adds one duration to dates or datetimes.
func (k *durationArithmetic) moveAlike(v *batch.Vector, d value.Duration, out *batch.Vector) bool {
	// Without its months, a duration does the same to every value.
	months := d.Months
	d.Months = 0
	step, ok := move(v.Kind, 0, d)
	if !ok {
		return false
	}
	if months == 0 {
		out.Reset(v.Kind, v.N)
		out.InheritNulls(v)
		copy(out.Ints, v.Ints)
	} else if !k.days.apply(dayTask{months: months}, v, batch.Date, out, func(d value.Date) (int64, bool) {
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
