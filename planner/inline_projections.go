package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// inlineProjections moves the items of a Project into the Aggregate that follows it, so that other
// rules see what the keys and arguments are made of.
func (p *planner) inlineProjections() {
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		for i := len(ops) - 1; i > 0; i-- {
			agg, groups := ops[i].(*plan.Aggregate)
			project, projects := ops[i-1].(*plan.Project)
			if groups && projects && !plan.HasVolatile(project) {
				if p.inlineInto(agg, project); len(project.Items) == 0 {
					ops = slices.Delete(ops, i-1, i)
				}
			}
		}
		return ops
	})
}

// inlineInto takes an item that does more than read only where it will still be computed once for each row.
func (p *planner) inlineInto(agg *plan.Aggregate, project *plan.Project) {
	inputs := agg.Parts().Exprs
	for i, item := range slices.Backward(project.Items) {
		reads := func(e *plan.Expr) bool { return plan.ExprReads(*e).Has(item.Var) }
		if slices.ContainsFunc(project.Parts().Exprs, reads) {
			continue
		}
		users := without(inputs, func(e *plan.Expr) bool { return !reads(e) })
		if len(users) == 1 && plan.VarOf(*users[0]) == item.Var && !plan.HasSubquery(item.Expr) {
			*users[0] = item.Expr
		}
		for _, e := range users {
			p.inlineItems(e, []plan.Item{item})
		}
		if len(users) > 0 && !slices.ContainsFunc(users, reads) {
			project.Items = slices.Delete(project.Items, i, i+1)
		}
	}
}
