package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func elementIDOf(e plan.Expr) *plan.Call {
	if call, ok := e.(*plan.Call); ok && call.Func.Name == "elementId" {
		return call
	}
	return nil
}

// compareElementIDs compares two calls of elementId without writing their digits.
func (c *Compiler) compareElementIDs(op plan.BinaryOp, calls [2]*plan.Call, in flow.Layout) Expr {
	elementID, compare := c.Scalar(calls[0].Func).Call, binaryRow(op)
	a := c.apply([]plan.Expr{calls[0].Args[0], calls[1].Args[0]}, in, calls[0].Pos, func(env *function.Env, args []value.Value) (_ value.Value, err error) {
		var ids [2]value.Value
		for i, call := range calls {
			if ids[i], err = elementID(env, args[i:i+1]); err != nil {
				return nil, fault.At(err, call.Pos)
			}
		}
		return compare(env, ids[:])
	})
	numbers, ids := &comparison{op: op}, []*batch.Vector{{}, {}}
	a.kernel = func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		x, y := args[0], args[1]
		if x.Kind != y.Kind || x.Kind != batch.Node && x.Kind != batch.Edge || op != plan.Equal && op != plan.NotEqual && !equallyLong(x.Ints, y.Ints) {
			return false, nil
		}
		for i, v := range args {
			ids[i].Window(v, 0, v.N)
			ids[i].Kind = batch.Int
		}
		return numbers.compute(env, ids, out)
	}
	return a
}

// equallyLong reports whether all the numbers have as many digits, and so sort as their texts do.
func equallyLong(a, b []int64) bool {
	least, most := a[0], a[0]
	for i := range a {
		least, most = min(least, a[i], b[i]), max(most, a[i], b[i])
	}
	return digitsOf(least) == digitsOf(most)
}

func digitsOf(n int64) (digits int) {
	for ; n > 0; n /= 10 {
		digits++
	}
	return digits
}
