package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// pushFilters moves each condition of a Filter towards the start of its pipeline, into the
// Match that defines what it reads if it gets that far, or into the branches of a union. It never enters an Optional, where it
// would turn dropped rows into rows of nulls.
func (p *planner) pushFilters() {
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		var out plan.Pipeline
		for _, op := range ops {
			filter, ok := op.(*plan.Filter)
			if !ok {
				out = append(out, op)
				continue
			}
			var kept []plan.Expr
			for _, cond := range plan.Conjuncts(filter.Cond) {
				// What can fail stays behind the conditions written before it, which may guard it.
				if plan.IsVolatile(cond) || len(kept) > 0 && p.canFail(cond) || !p.pushIntoMatch(out, cond) {
					kept = append(kept, cond)
				}
			}
			if filter.Cond = plan.Conjoin(kept...); filter.Cond != nil {
				out = append(out, filter)
			}
		}
		return out
	})
}

func (p *planner) pushIntoMatch(ops plan.Pipeline, cond plan.Expr) bool {
	cond = plan.Clone(cond)
	safe := !p.canFail(cond)
	for _, op := range slices.Backward(ops) {
		if plan.HasVolatile(op) {
			return false
		}
		if project, ok := op.(*plan.Project); ok {
			p.inlineItems(&cond, project.Items)
		}
		if keys, groups := groupingKeys(op); groups {
			if !safe || plan.HasSubquery(cond) || !p.readsOnlyEntities(&cond, keys) {
				return false
			}
			continue
		}
		needed := plan.ExprReads(cond).Meets(plan.Defines(op))
		switch op := op.(type) {
		case *plan.Match:
			if needed || !safe {
				if hasShortestPath(op) {
					return false // there it would choose among paths, not drop rows
				}
				op.Where = plan.Conjoin(append(plan.Conjuncts(op.Where), cond)...)
				return true
			}
		case *plan.Apply:
			return safe && p.pushIntoBranches(op, cond)
		case *plan.Project, *plan.Optional:
		case *plan.Filter, *plan.Unwind:
			needed = needed || !safe
		default:
			return false
		}
		if needed {
			return false
		}
	}
	return false
}

// pushIntoBranches has each branch of a union test a condition that cannot fail, if it reads only what they give.
func (p *planner) pushIntoBranches(apply *plan.Apply, cond plan.Expr) bool {
	union, ok := opAt(apply.Body, 0).(*plan.Union)
	_, distinct := opAt(apply.Body, 1).(*plan.Distinct)
	// Of such conditions only a test of type tells apart values that DISTINCT takes as one.
	testsType := plan.AnyExpr(cond, func(e plan.Expr) bool {
		_, is := e.(*plan.IsType)
		return is
	})
	if !ok || apply.Unit || plan.Writes(apply) || len(apply.Body) > 2 || len(apply.Body) == 2 && (!distinct || testsType) ||
		plan.HasSubquery(cond) || !plan.ExprReads(cond).Within(plan.SetOf(union.Vars...)) {
		return false
	}
	for i := range union.Branches {
		branch, own := &union.Branches[i], plan.Clone(cond)
		plan.Rewrite(&own, func(e plan.Expr) plan.Expr {
			if at := slices.Index(union.Vars, plan.VarOf(e)); at >= 0 {
				return ref(branch.Outputs[at])
			}
			return e
		})
		if !p.pushIntoMatch(branch.Body, own) {
			branch.Body = append(branch.Body, &plan.Filter{Cond: own})
		}
	}
	return true
}

// readsOnlyEntities reports whether *cond reads nothing but keys that are nodes or edges, and puts it in
// terms of the rows to be grouped. It then keeps or drops whole groups, as it might not for 1 and 1.0.
func (p *planner) readsOnlyEntities(cond *plan.Expr, keys []plan.Item) bool {
	keys = without(keys, func(key plan.Item) bool { return !p.isEntity(key.Expr) })
	reads := plan.ExprReads(*cond)
	p.inlineItems(cond, keys)
	return reads.Len() > 0 && reads.Within(plan.Defines(&plan.Project{Items: keys}))
}

// inlineItems replaces variables in *e by the items that define them, where those only read a
// variable or one of its properties.
func (p *planner) inlineItems(e *plan.Expr, items []plan.Item) {
	for _, item := range slices.Backward(items) {
		if p.isPlainRead(item.Expr) {
			plan.Rewrite(e, func(e plan.Expr) plan.Expr {
				if plan.VarOf(e) == item.Var {
					return plan.Clone(item.Expr)
				}
				return e
			})
		}
	}
}

func (p *planner) isPlainRead(e plan.Expr) bool {
	if property, ok := e.(*plan.Property); ok {
		return p.isEntity(property.Of)
	}
	return plan.VarOf(e) != plan.NoVar
}

func hasShortestPath(m *plan.Match) bool {
	return slices.ContainsFunc(m.Edges, isShortest)
}

func isShortest(e plan.EdgePattern) bool { return e.Length != nil && e.Length.Search != plan.EveryPath }
