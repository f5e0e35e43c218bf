package eval

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// An expression such as coalesce(n.score, 0) gives integers among floats.

// isNumeric reports whether asFloats takes v.
func isNumeric(v *batch.Vector) bool { return isNumber(v) || v.IsMixed() }

// mixNumbers puts parts of integers and of floats together, if a float holds each of the integers.
func (a *assembly) mixNumbers(n int) bool {
	var kinds [2]bool
	for _, part := range a.parts {
		if !isNumeric(part) && part.Kind != batch.Null {
			return false
		}
		kinds[0], kinds[1] = kinds[0] || part.Kind == batch.Int || part.IsMixed(), kinds[1] || part.Kind == batch.Float || part.IsMixed()
	}
	if !kinds[0] || !kinds[1] {
		return false
	}
	numbers, isInt := a.out.ResetMixed(n)
	for i, part := range a.parts {
		rows := a.rows[i]
		if part.Kind != batch.Null {
			floats, exact := asFloats(part, &a.floats)
			if !exact {
				return false
			}
			if rows == nil {
				copy(numbers, floats)
				isInt[0] = part.Kind == batch.Int
				batch.Repeat(isInt)
			}
			batch.Scatter(numbers, floats, rows)
		}
		if isNumber(part) && len(part.Nulls) == 0 {
			for _, row := range rows {
				isInt[row] = part.Kind == batch.Int
			}
			continue
		}
		for j, row := range rows {
			if isInt[row] = holdsInt(part, j); part.IsNull(j) {
				a.out.NullMask()[row] = true
			}
		}
	}
	return true
}

func holdsInt(v *batch.Vector, row int) bool {
	return v.Kind == batch.Int || v.Kind == batch.Composite && v.Fields[1].Bools[row]
}

// combineMixed is for operands that may both be integers in some rows, and are x and y as floats. It
// reports false where those fail, or give an integer that a float cannot hold.
func combineMixed(op plan.BinaryOp, out, a, b *batch.Vector, x, y []float64) bool {
	numbers, isInt := out.ResetMixed(a.N)
	out.InheritNulls(a, b)
	combineFloats(op, numbers, x, y)
	for i := range numbers {
		if isInt[i] = holdsInt(a, i) && holdsInt(b, i) && !out.IsNull(i); !isInt[i] {
			continue
		}
		if op == plan.Divide && y[i] != 0 {
			numbers[i] = float64(int64(x[i]) / int64(y[i]))
		}
		// An integer has no negative zero.
		if numbers[i] += 0; !(math.Abs(numbers[i]) < batch.MaxMixedInt) {
			return false
		}
	}
	return true
}

// ForOrder returns e for a reader that only compares its values.
func ForOrder(e Expr) Expr { return &forOrder{expr: e} }

type forOrder struct {
	expr   Expr
	floats batch.Vector
}

func (o *forOrder) Eval(b *flow.Batch) (*batch.Vector, error) {
	v, err := o.expr.Eval(b)
	if err != nil || !v.IsMixed() {
		return v, err
	}
	o.floats.WindowFloats(v)
	return &o.floats, nil
}

// ForOrder applies the function of that name to each expression.
func (l *List) ForOrder() *List {
	for i, e := range l.exprs {
		l.exprs[i] = ForOrder(e)
	}
	return l
}
