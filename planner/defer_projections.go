package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// deferProjections computes columns after a limited Sort, for the few rows that are left. A
// property that is a sort key is read by the Sort itself, which reads later keys only for rows
// that the first has not ruled out.
func (p *planner) deferProjections() {
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		for i := 1; i < len(ops); i++ {
			sort, ok := ops[i].(*plan.Sort)
			if !ok || sort.Top == nil {
				continue
			}
			for at := i; at > 0; at-- {
				project, ok := ops[at-1].(*plan.Project)
				if !ok {
					break
				}
				late := p.splitAround(sort, project)
				ops[at-1], ops[at] = sort, late
				if len(project.Items) > 0 {
					ops = slices.Insert(ops, at-1, plan.Op(project))
					break
				}
			}
		}
		return slices.DeleteFunc(ops, func(op plan.Op) bool {
			project, ok := op.(*plan.Project)
			return ok && len(project.Items) == 0
		})
	})
}

// splitAround takes from project the items that sort does not need, and returns them.
func (p *planner) splitAround(sort *plan.Sort, project *plan.Project) *plan.Project {
	for i := range sort.Keys {
		p.inlineItems(&sort.Keys[i].Expr, project.Items)
	}
	needed := plan.Reads(sort)
	late := &plan.Project{}
	for i, item := range slices.Backward(project.Items) {
		if needed.Has(item.Var) {
			needed.AddAll(plan.ExprReads(item.Expr))
			continue
		}
		late.Items = append(late.Items, item)
		project.Items = slices.Delete(project.Items, i, i+1)
	}
	slices.Reverse(late.Items)
	return late
}
