package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// dropUnused removes projections and named paths that nothing reads, unless computing them
// could raise an error.
func (p *planner) dropUnused() {
	p.eachPipeline(func(ops plan.Pipeline, wanted plan.VarSet) plan.Pipeline {
		if plan.Writes(ops...) {
			return ops // reading what the statement deleted is an error too
		}
		live := wanted.With()
		var out plan.Pipeline
		for _, op := range slices.Backward(ops) {
			if project, ok := op.(*plan.Project); ok {
				for i, item := range slices.Backward(project.Items) {
					if live.Has(item.Var) || p.canFail(item.Expr) {
						live.AddAll(plan.ExprReads(item.Expr))
					} else {
						project.Items = slices.Delete(project.Items, i, i+1)
					}
				}
				if len(project.Items) == 0 {
					continue
				}
			}
			live.AddAll(plan.Reads(op))
			out = append(out, op)
		}
		slices.Reverse(out)
		return out
	})
}

// canFail reports whether evaluating e could raise an error on some row. Rules evaluate what
// cannot fail on more rows, or fewer, than the statement asks for.
func (p *planner) canFail(e plan.Expr) bool {
	return plan.AnyExpr(e, func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Literal, *plan.Param, *plan.Ref, *plan.ListOf, *plan.PathOf, *plan.Disjoint, *plan.IsType:
			return false
		case *plan.Subquery:
			return plan.AnyOp(e.Body, func(op plan.Op) bool {
				switch op.(type) {
				case *plan.CallProcedure, *plan.LoadCSV, *plan.Page, *plan.Aggregate:
					return true
				}
				return false
			})
		case *plan.Property:
			return !p.isEntity(e.Of)
		case *plan.HasLabels:
			return !p.isEntity(e.Of)
		case *plan.Unary:
			return e.Op == plan.Negate || e.Op == plan.Not && !isCondition(e.Arg)
		case *plan.Logical:
			return slices.ContainsFunc(e.Args, func(arg plan.Expr) bool { return !isCondition(arg) })
		case *plan.Binary:
			if e.Op == plan.In {
				return !p.isList(e.Right)
			}
			return !isCondition(e) || e.Op == plan.Matches
		}
		return true
	})
}

// isCondition reports whether e can only be a boolean or null.
func isCondition(e plan.Expr) bool {
	switch e := e.(type) {
	case *plan.Logical, *plan.HasLabels, *plan.IsType, *plan.Disjoint:
		return true
	case *plan.Unary:
		return e.Op != plan.Negate
	case *plan.Binary:
		return e.Op.IsComparison() || e.Op >= plan.In
	case *plan.Subquery:
		return e.Mode == plan.Exists
	}
	return false
}

// isNode reports whether v can only be a node or null.
func (p *planner) isNode(v plan.Var) bool {
	return p.query.Vars[v].Type&^value.TypeNull == value.TypeNode
}

// isEntity reports whether e is a variable that can only be a node, an edge or null.
func (p *planner) isEntity(e plan.Expr) bool {
	v := plan.VarOf(e)
	return v != plan.NoVar && p.query.Vars[v].Type&^value.TypeEntity == 0
}

func (p *planner) isList(e plan.Expr) bool {
	switch e := e.(type) {
	case *plan.ListOf:
		return true
	case *plan.Param:
		return p.query.Params[e.Index].Type == value.TypeList
	case *plan.Literal:
		return value.KindOf(e.Value) == value.KindList
	}
	return false
}
