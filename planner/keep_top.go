package planner

import "github.com/uniq-db/uniq/planner/plan"

// keepTop folds a LIMIT into the Sort before it, which then holds only the best rows.
func (p *planner) keepTop() {
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		var out plan.Pipeline
		for _, op := range ops {
			if page, ok := op.(*plan.Page); ok && page.Limit != nil {
				if sort := sortBefore(out); sort != nil {
					sort.Top = page
					continue
				}
			}
			out = append(out, op)
		}
		return out
	})
}

// sortBefore finds a Sort without a limit that only projections follow.
func sortBefore(ops plan.Pipeline) *plan.Sort {
	for i := len(ops) - 1; i >= 0; i-- {
		switch op := ops[i].(type) {
		case *plan.Project:
		case *plan.Sort:
			if op.Top == nil {
				return op
			}
			return nil
		default:
			return nil
		}
	}
	return nil
}
