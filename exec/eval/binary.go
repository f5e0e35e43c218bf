package eval

import (
	"strings"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

func (c *Compiler) binary(e *plan.Binary, in flow.Layout) Expr {
	op, left, right := e.Op, e.Left, e.Right
	if op.IsComparison() && plan.IsConstant(left) && !plan.IsConstant(right) {
		op, left, right = op.Mirror(), right, left
	}
	if call, ok := right.(*plan.Call); ok && op == plan.In && call.Func.Name == "json_path" && !plan.IsConstant(call) {
		return c.inMatches(left, call, in, call.Pos)
	}
	if calls := [2]*plan.Call{elementIDOf(left), elementIDOf(right)}; op.IsComparison() && calls[0] != nil && calls[1] != nil {
		return c.compareElementIDs(op, calls, in)
	}
	if op == plan.In && splitOf(right) != nil {
		return c.findPiece(left, splitOf(right), in)
	}
	a := c.apply([]plan.Expr{left, right}, in, e.Pos, binaryRow(op)).pure()
	switch {
	case op.IsComparison():
		a.kernel = (&comparison{op: op}).compute
		withFleetingLists(a.args.exprs[0])
		withFleetingLists(a.args.exprs[1])
	case op == plan.In:
		withFleetingLists(a.args.exprs[1])
		a.kernel = (&membership{equal: comparison{op: plan.Equal}, worker: c.Worker, account: c.account(), fixed: isConstant(a.args.exprs[1])}).compute
	case op >= plan.StartsWith:
		a.kernel = (&textTest{op: op}).compute
	default:
		k := &arithmetic{op: op, worker: c.Worker}
		if a.kernel, a.grows = k.compute, op == plan.Add || op == plan.Concat; a.grows {
			a.text = &k.text
		}
		return a
	}
	// A boxed list and a regular expression are remembered from one batch to the next.
	if a.args.Fleeting(0); op != plan.In && op != plan.Matches {
		a.args.Fleeting(1)
	}
	return a
}

func binaryRow(op plan.BinaryOp) rowFunc {
	switch op {
	case plan.Matches:
		return func(env *function.Env, args []value.Value) (value.Value, error) {
			return function.Matches(env, args[0], args[1])
		}
	case plan.In:
		return func(_ *function.Env, args []value.Value) (value.Value, error) {
			found, err := value.In(args[0], args[1])
			return found.Value(), err
		}
	case plan.StartsWith, plan.EndsWith, plan.Contains:
		test := textTests[op]
		return func(_ *function.Env, args []value.Value) (value.Value, error) {
			text, isText := args[0].(value.String)
			part, isPart := args[1].(value.String)
			if !isText || !isPart {
				return nil, nil
			}
			return value.Bool(test(string(text), string(part))), nil
		}
	default:
		if op.IsComparison() {
			return func(_ *function.Env, args []value.Value) (value.Value, error) {
				return compareValues(op, args[0], args[1]).Value(), nil
			}
		}
		compute := arithmetics[op]
		return func(_ *function.Env, args []value.Value) (value.Value, error) { return compute(args[0], args[1]) }
	}
}

var textTests = map[plan.BinaryOp]func(text, part string) bool{
	plan.StartsWith: strings.HasPrefix, plan.EndsWith: strings.HasSuffix, plan.Contains: strings.Contains,
}

var arithmetics = map[plan.BinaryOp]func(a, b value.Value) (value.Value, error){
	plan.Add: value.Add, plan.Subtract: value.Subtract, plan.Multiply: value.Multiply,
	plan.Divide: value.Divide, plan.Modulo: value.Modulo, plan.Power: value.Power, plan.Concat: concatenate,
}

func compareValues(op plan.BinaryOp, a, b value.Value) value.Ternary {
	switch op {
	case plan.Equal:
		return value.Equal(a, b)
	case plan.NotEqual:
		return value.Equal(a, b).Not()
	case plan.Less:
		return value.Compare(a, b).Less()
	case plan.LessOrEqual:
		return value.Compare(a, b).LessOrEqual()
	case plan.Greater:
		return value.Compare(a, b).Greater()
	default:
		return value.Compare(a, b).GreaterOrEqual()
	}
}

// concatenate is `||`: `+` for two strings or two lists only.
func concatenate(a, b value.Value) (value.Value, error) {
	if a == nil || b == nil {
		return nil, nil
	}
	if kind := a.Kind(); kind != b.Kind() || kind != value.KindString && kind != value.KindList {
		return nil, typeError("`||` joins two strings or two lists, not %s and %s", a.Kind(), b.Kind())
	}
	return value.Add(a, b)
}
