package eval

import (
	"slices"
	"strings"
	"time"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// moveDates adds one duration to dates, or subtracts it.
func moveDates(op plan.BinaryOp, dates, by, out *batch.Vector) bool {
	d, ok := by.Vals[0].(value.Duration)
	if !ok || !by.Const {
		return false
	}
	// What the duration does without its months is the same for every date.
	months := d.Months
	d.Months = 0
	moved, err := arithmetics[op](value.Date(0), d)
	if err != nil {
		return false
	}
	if op == plan.Subtract {
		months = -months
	}
	out.Reset(batch.Date, dates.N)
	out.InheritNulls(dates)
	days := int64(moved.(value.Date))
	for i, day := range dates.Ints {
		date, err := value.Date(day).Plus(months, days)
		if out.Ints[i] = int64(date); err != nil {
			return false
		}
	}
	return true
}

// moveEach is the addition of a call of duration to dates, or its subtraction. No duration is made for
// a map of whole days or longer units.
func (c *Compiler) moveEach(e *plan.Binary, duration *plan.Call, in flow.Layout) *apply {
	op := e.Op
	var months, days []int64
	return c.fused(duration, []plan.Expr{e.Left}, in, func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		amounts, dates := args[0], args[1]
		if dates.Kind != batch.Date || !isMapOfInts(amounts) {
			return false, nil
		}
		months, days = batch.Resize(months, dates.N), batch.Resize(days, dates.N)
		clear(months)
		clear(days)
		onlyDays := dates.N > 0
		for k, key := range amounts.Recipe.Keys {
			unit, err := value.DurationFromMap(value.Map{key: value.Int(1 - 2*flow.Bit(op == plan.Subtract))})
			if err != nil || (unit.Months == 0) == (unit.Days == 0) {
				return false, nil
			}
			sums, size := days, unit.Days
			if unit.Months != 0 {
				sums, size, onlyDays = months, unit.Months, false
			}
			if !addMultiples(sums, amounts.Fields[k].Ints, size) {
				return false, nil
			}
		}
		out.Reset(batch.Date, dates.N)
		out.InheritNulls(args...)
		if onlyDays {
			return wide.AddInts(out.Ints, dates.Ints, days) && isDate(wide.Extreme(out.Ints, false)) && isDate(wide.Extreme(out.Ints, true)), nil
		}
		for i, day := range dates.Ints {
			date, err := value.Date(day).Plus(months[i], days[i])
			if out.Ints[i] = int64(date); err != nil {
				return false, nil
			}
		}
		return true, nil
	}, func(_ *function.Env, duration value.Value, others []value.Value) (value.Value, error) {
		moved, err := arithmetics[op](others[0], duration)
		return moved, fault.At(err, e.Pos)
	})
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

func isDate(day int64) bool {
	_, err := value.Date(day).Plus(0, 0)
	return err == nil
}

func isMapOfInts(v *batch.Vector) bool {
	for i := 0; v.Holds(value.KindMap) && i < len(v.Fields); i++ {
		if v.Fields[i].Kind != batch.Int || len(v.Fields[i].Nulls) != 0 {
			return false
		}
	}
	return v.Holds(value.KindMap)
}

// makeDates is date() for a year, a month and a day, in a map or written as 2006-01-02.
func makeDates(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	if len(args) == 0 || !args[0].IsText() && (!isMapOfInts(args[0]) || !slices.Equal(args[0].Recipe.Keys, []string{"day", "month", "year"})) {
		return false, nil
	}
	v := args[0]
	out.Reset(batch.Date, v.N)
	out.InheritNulls(v)
	for i := range out.Ints {
		var year, month, day int64
		if v.IsText() {
			year, month, day = dateParts(v.Str(i))
		} else {
			year, month, day = v.Fields[2].Ints[i], v.Fields[1].Ints[i], v.Fields[0].Ints[i]
		}
		if out.Ints[i] = 0; v.IsNull(i) {
			continue
		}
		date, err := value.NewDate(year, month, day)
		if out.Ints[i] = int64(date); err != nil {
			return false, nil
		}
	}
	return true, nil
}

// dateParts gives a month of 0 for a text of any other form.
func dateParts(text string) (year, month, day int64) {
	if len(text) != len(time.DateOnly) || text[4] != '-' || text[7] != '-' {
		return 0, 0, 0
	}
	var digits int64
	for _, at := range [...]int{0, 1, 2, 3, 5, 6, 8, 9} {
		if digits = digits*10 + int64(text[at]-'0'); text[at]-'0' > 9 {
			return 0, 0, 0
		}
	}
	return digits / 10_000, digits / 100 % 100, digits % 100
}

func truncateDates(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	if len(args) != 2 || !args[0].IsText() || !isScalar(args[0]) || args[1].Kind != batch.Date {
		return false, nil
	}
	unit, dates := strings.ToLower(args[0].Str(0)), args[1]
	out.Reset(batch.Date, dates.N)
	out.InheritNulls(dates)
	for i, day := range dates.Ints {
		date, known := value.Date(day).Truncated(unit)
		if _, err := date.Plus(0, 0); !known || err != nil {
			return false, nil
		}
		out.Ints[i] = int64(date)
	}
	return true, nil
}

var measures = map[string]value.Measure{
	"duration.between": value.InAllUnits, "duration.inMonths": value.InMonths, "duration.inDays": value.InDays, "duration.inSeconds": value.InSeconds,
}

// betweenDates is the kernel of a component of the duration between two dates, or nil if call is
// something else. No duration is boxed.
func betweenDates(call *plan.Call, component string) kernel {
	measure := measures[call.Func.Name]
	read, known := value.DurationField(strings.ToLower(component))
	if measure == 0 || !known {
		return nil
	}
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		from, to := args[0], args[1]
		if from.Kind != batch.Date || to.Kind != batch.Date {
			return false, nil
		}
		out.Reset(batch.Int, from.N)
		out.InheritNulls(from, to)
		for i, day := range from.Ints {
			d, err := value.Date(day).Until(value.Date(to.Ints[i]), measure)
			if out.Ints[i] = read(d); err != nil {
				return false, nil
			}
		}
		return true, nil
	}
}
