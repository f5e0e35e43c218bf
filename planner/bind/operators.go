package bind

import (
	"sync"

	"github.com/uniq-db/uniq/parser/ast"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

var (
	binaryOps = map[ast.Operator]plan.BinaryOp{
		"=": plan.Equal, "<>": plan.NotEqual, "<": plan.Less, "<=": plan.LessOrEqual, ">": plan.Greater, ">=": plan.GreaterOrEqual,
		"+": plan.Add, "-": plan.Subtract, "*": plan.Multiply, "/": plan.Divide, "%": plan.Modulo, "^": plan.Power,
		"||": plan.Concat, "=~": plan.Matches, ast.In: plan.In,
		ast.StartsWith: plan.StartsWith, ast.EndsWith: plan.EndsWith, ast.Contains: plan.Contains,
	}
	logicalOps = map[ast.Operator]plan.LogicalOp{ast.And: plan.And, ast.Or: plan.Or, ast.Xor: plan.Xor}

	arithmetic = map[plan.BinaryOp]func() *outcomes{
		plan.Add: lazily(value.Add), plan.Subtract: lazily(value.Subtract), plan.Multiply: lazily(value.Multiply),
		plan.Divide: lazily(value.Divide), plan.Modulo: lazily(value.Modulo), plan.Power: lazily(value.Power),
	}
)

func lazily(operator func(a, b value.Value) (value.Value, error)) func() *outcomes {
	return sync.OnceValue(func() *outcomes { return outcomesOf(operator) })
}

func (b *binder) unary(e *ast.Unary) typed {
	switch e.Op {
	case ast.Not:
		return typed{&plan.Unary{Op: plan.Not, Arg: b.condition(e.Arg, "NOT"), Pos: e.Pos()}, boolType}
	case ast.IsNull:
		return typed{&plan.Unary{Op: plan.IsNull, Arg: b.expr(e.Arg).expr, Pos: e.Pos()}, boolType}
	case ast.IsNotNull:
		return typed{&plan.Unary{Op: plan.IsNotNull, Arg: b.expr(e.Arg).expr, Pos: e.Pos()}, boolType}
	}
	const signed = value.TypeNumber | value.TypeDuration
	arg := b.operand(e.Arg, signed, "a sign")
	t := typeOf(arg.kinds & signed)
	switch {
	case e.Op == "-":
		return typed{&plan.Unary{Op: plan.Negate, Arg: arg.expr, Pos: e.Pos()}, t}
	case t.kinds == arg.kinds:
		return arg
	}
	// The product changes nothing, and fails on what has no sign.
	return typed{&plan.Binary{Op: plan.Multiply, Left: arg.expr, Right: constant(value.Int(1)).expr, Pos: e.Pos()}, t}
}

func (b *binder) binary(e *ast.Binary) typed {
	left, right := b.expr(e.Left), b.expr(e.Right)
	op := binaryOps[e.Op]
	result := typed{&plan.Binary{Op: op, Left: left.expr, Right: right.expr, Pos: e.At}, boolType}
	switch table := arithmetic[op]; {
	case op == plan.In:
		b.expect(e.Right, right.staticType, value.TypeList, "IN")
	case op == plan.Concat:
		result.staticType = typeOf(left.kinds & right.kinds & (value.TypeString | value.TypeList))
	case table != nil:
		result.staticType = typeOf(table().result(left.kinds, right.kinds))
	}
	if result.kinds&value.TypeList != 0 {
		result.elements = left.elements | right.elements | (left.kinds|right.kinds)&^value.TypeList
	}
	if result.kinds == value.TypeNull && left.kinds != value.TypeNull && right.kinds != value.TypeNull {
		operator := ast.Span{Start: int(e.At) - 1}
		b.invalid(operator, "InvalidArgumentType", "cannot compute %s %s %s", left.kinds, e.Op, right.kinds)
	}
	return result
}

// comparison binds `a < b < c` as `a < b AND b < c`.
func (b *binder) comparison(e *ast.Comparison) plan.Expr {
	if !b.fits(e, 2*len(e.Ops)) {
		return standIn().expr
	}
	var from func(i int, left typed) plan.Expr
	from = func(i int, left typed) plan.Expr {
		compare := func(right typed) plan.Expr {
			return &plan.Binary{Op: binaryOps[e.Ops[i]], Left: left.expr, Right: right.expr, Pos: e.Pos()}
		}
		right := b.expr(e.Operands[i+1])
		if i+1 == len(e.Ops) {
			return compare(right)
		}
		b.depth += 2
		defer func() { b.depth -= 2 }()
		return b.share(right, func(right typed) plan.Expr { return plan.Conjoin(compare(right), from(i+1, right)) })
	}
	return from(0, b.expr(e.Operands[0]))
}

func (b *binder) logical(e *ast.Logical) plan.Expr {
	l := &plan.Logical{Op: logicalOps[e.Op], Pos: e.Pos()}
	for _, arg := range e.Args {
		l.Args = append(l.Args, b.condition(arg, string(e.Op)))
	}
	return l
}
