package eval

import (
	"strings"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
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
