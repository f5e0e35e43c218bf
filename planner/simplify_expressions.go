package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// simplifyExpressions rewrites expressions to the forms that the other rules look for.
func (p *planner) simplifyExpressions() {
	var simplify func(e *plan.Expr)
	simplify = func(e *plan.Expr) {
		if *e == nil {
			return
		}
		for _, operand := range plan.Operands(*e) {
			simplify(operand)
		}
		switch x := (*e).(type) {
		case *plan.Call:
			*e = sizeAsCount(x)
		case *plan.Binary:
			p.compareNodes(x)
			if *e = p.countAsExists(x); *e == plan.Expr(x) {
				*e = inAsEqualities(x)
			}
		case *plan.Logical:
			*e = equalitiesAsIn(x)
		case *plan.Iterate:
			*e = p.anyAsIn(x)
		}
	}
	plan.Visitor{Op: func(op plan.Op) {
		for _, e := range op.Parts().Exprs {
			simplify(e)
		}
	}}.Walk(p.query.Body...)
}

// sizeAsCount counts the rows of a pattern comprehension whose elements nobody reads.
func sizeAsCount(call *plan.Call) plan.Expr {
	if call.Func.Name == "size" {
		if sub, ok := call.Args[0].(*plan.Subquery); ok && sub.Mode == plan.Collect {
			return &plan.Subquery{Mode: plan.Count, Body: sub.Body}
		}
	}
	return call
}

// countAsExists turns `COUNT { } > 0` into EXISTS, and `COUNT { } = 0` into its negation, however they are put.
func (p *planner) countAsExists(cmp *plan.Binary) plan.Expr {
	if !cmp.Op.IsComparison() {
		return cmp
	}
	op, count, limit := cmp.Op, cmp.Left, cmp.Right
	if isGiven(count) {
		op, count, limit = op.Mirror(), limit, count
	}
	var threshold value.Value = value.Int(0)
	if op == plan.Less || op == plan.GreaterOrEqual {
		threshold = value.Int(1)
	}
	sub, _ := count.(*plan.Subquery)
	if sub == nil || sub.Mode != plan.Count || p.peek(limit) != threshold {
		return cmp
	}
	p.pin(limit)
	exists := &plan.Subquery{Mode: plan.Exists, Body: sub.Body}
	if op == plan.Equal || op == plan.Less || op == plan.LessOrEqual {
		return &plan.Unary{Op: plan.Not, Arg: exists, Pos: cmp.Pos}
	}
	return exists
}

// compareNodes turns `id(a) <> id(b)` into `a <> b`, for two nodes.
func (p *planner) compareNodes(cmp *plan.Binary) {
	a, b := idOf(cmp.Left), idOf(cmp.Right)
	if cmp.Op == plan.NotEqual && a != plan.NoVar && b != plan.NoVar && p.query.Vars[a].Type|p.query.Vars[b].Type == value.TypeNode {
		cmp.Left, cmp.Right = ref(a), ref(b)
	}
}

// inAsEqualities turns `x IN [a.p, b.q]` into ORs, so that no list is made for each row.
func inAsEqualities(in *plan.Binary) plan.Expr {
	const few = 8
	list, ok := in.Right.(*plan.ListOf)
	if _, isProperty := propertyOf(in.Left); !ok || in.Op != plan.In || len(list.Items) < 2 || len(list.Items) > few ||
		!isProperty && !isGiven(in.Left) || !plan.AnyExpr(list, func(e plan.Expr) bool { _, ok := propertyOf(e); return ok }) {
		return in
	}
	or := &plan.Logical{Op: plan.Or, Pos: in.Pos}
	for _, item := range list.Items {
		or.Args = append(or.Args, &plan.Binary{Op: plan.Equal, Left: plan.Clone(in.Left), Right: item, Pos: in.Pos})
	}
	return or
}

// anyAsIn turns `any(x IN list WHERE x = y)` into `y IN list`, which can use an index or a join.
func (p *planner) anyAsIn(loop *plan.Iterate) plan.Expr {
	eq, ok := loop.Where.(*plan.Binary)
	if !ok || loop.Mode != plan.Any || eq.Op != plan.Equal {
		return loop
	}
	for _, sides := range [...][2]plan.Expr{{eq.Left, eq.Right}, {eq.Right, eq.Left}} {
		if y := sides[1]; plan.VarOf(sides[0]) == loop.Var && !plan.ExprReads(y).Has(loop.Var) && !p.canFail(y) {
			return &plan.Binary{Op: plan.In, Left: y, Right: loop.List, Pos: loop.Pos}
		}
	}
	return loop
}

// equalitiesAsIn turns `n.p = a OR n.p = b` into `n.p IN [a, b]`, which reads the property once
// and can use an index. It does the same for a variable.
func equalitiesAsIn(or *plan.Logical) plan.Expr {
	if or.Op != plan.Or {
		return or
	}
	type subject struct {
		property propertyRef
		variable plan.Var
	}
	lists := map[subject]*plan.Binary{}
	var rest []plan.Expr
	for _, arg := range or.Args {
		eq, ok := arg.(*plan.Binary)
		if !ok || eq.Op != plan.Equal || !isGiven(eq.Right) {
			rest = append(rest, arg)
			continue
		}
		property, ok := propertyOf(eq.Left)
		tested := subject{property, plan.VarOf(eq.Left)}
		first := lists[tested]
		switch {
		case !ok && tested.variable == plan.NoVar:
			rest = append(rest, arg)
		case first == nil:
			lists[tested] = eq
			rest = append(rest, eq)
		case first.Op == plan.Equal:
			first.Op, first.Right = plan.In, &plan.ListOf{Items: []plan.Expr{first.Right, eq.Right}}
		default:
			list := first.Right.(*plan.ListOf)
			list.Items = append(list.Items, eq.Right)
		}
	}
	if len(rest) == 1 {
		return rest[0]
	}
	or.Args = slices.Clip(rest)
	return or
}

// isGiven reports whether e is a literal or a parameter.
func isGiven(e plan.Expr) bool {
	switch e.(type) {
	case *plan.Literal, *plan.Param:
		return true
	}
	return false
}

// propertyRef is `v.key`.
type propertyRef struct {
	v   plan.Var
	key string
}

func propertyOf(e plan.Expr) (propertyRef, bool) {
	if property, ok := e.(*plan.Property); ok {
		v := plan.VarOf(property.Of)
		return propertyRef{v, property.Key}, v != plan.NoVar
	}
	return propertyRef{}, false
}
