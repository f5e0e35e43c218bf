package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// requireOptionals makes a plain match of an optional one whose rows of nulls would be dropped anyway.
// Its pattern can then take conditions, and be ordered together with those around it.
func (p *planner) requireOptionals() {
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		// From the end, since a match that is required may require the one that it hangs on.
		for i, op := range slices.Backward(ops) {
			optional, ok := op.(*plan.Optional)
			if !ok || len(optional.Body) != 1 {
				continue
			}
			if match, ok := optional.Body[0].(*plan.Match); ok && dropsNulls(ops[i+1:], plan.Defines(optional)) {
				ops[i] = match
			}
		}
		return ops
	})
}

// dropsNulls reports whether ops drop each row in which all of nulls are null, before it can have any effect.
func dropsNulls(ops plan.Pipeline, nulls plan.VarSet) bool {
	nulls = nulls.With()
	for _, op := range ops {
		if seesManyRows(op) || plan.HasVolatile(op) {
			return false
		}
		switch op := op.(type) {
		case *plan.Filter:
			if isNeverTrue(op.Cond, nulls) {
				return true
			}
		case *plan.Match:
			if isNeverTrue(op.Where, nulls) || slices.ContainsFunc(op.Nodes, func(n plan.NodePattern) bool { return n.Bound && nulls.Has(n.Var) }) {
				return true
			}
		case *plan.Project:
			for _, item := range op.Items {
				if isAlwaysNull(item.Expr, nulls) {
					nulls.Add(item.Var)
				}
			}
		case *plan.Optional:
			if plan.Writes(op) {
				return false
			}
		}
	}
	return false
}

// isNeverTrue reports whether cond is false or null wherever all of nulls are null.
func isNeverTrue(cond plan.Expr, nulls plan.VarSet) bool {
	switch e := cond.(type) {
	case *plan.Logical:
		never := func(arg plan.Expr) bool { return isNeverTrue(arg, nulls) }
		return e.Op == plan.And && slices.ContainsFunc(e.Args, never) || e.Op == plan.Or && len(without(e.Args, never)) == 0
	case *plan.Unary:
		if e.Op == plan.IsNotNull {
			return isAlwaysNull(e.Arg, nulls)
		}
		if test, ok := e.Arg.(*plan.Unary); ok && e.Op == plan.Not && test.Op == plan.IsNull {
			return isAlwaysNull(test.Arg, nulls)
		}
	case *plan.Binary:
		if e.Op == plan.In && isAlwaysNull(e.Left, nulls) {
			return true
		}
	}
	return isAlwaysNull(cond, nulls)
}

func isAlwaysNull(e plan.Expr, nulls plan.VarSet) bool {
	switch e := e.(type) {
	case *plan.Ref:
		return nulls.Has(e.Var)
	case *plan.Property:
		return isAlwaysNull(e.Of, nulls)
	case *plan.HasLabels:
		return e.Test != nil && isAlwaysNull(e.Of, nulls)
	case *plan.Unary:
		return (e.Op == plan.Not || e.Op == plan.Negate) && isAlwaysNull(e.Arg, nulls)
	case *plan.Binary:
		// Nothing is in an empty list, not even null, and a list may have null added to it.
		return e.Op != plan.Add && e.Op != plan.Concat && (isAlwaysNull(e.Right, nulls) || e.Op != plan.In && isAlwaysNull(e.Left, nulls))
	}
	return false
}
