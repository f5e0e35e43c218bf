package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// inlineSubqueries takes `CALL { }` apart where its body need not run row by row: a body that
// only extends rows joins the enclosing pipeline, and one that only counts becomes an expression.
func (p *planner) inlineSubqueries() {
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		var out plan.Pipeline
		for _, op := range ops {
			apply, ok := op.(*plan.Apply)
			if !ok || apply.Unit || plan.Writes(apply) {
				out = append(out, op)
				continue
			}
			body := apply.Body
			if at := slices.IndexFunc(body, seesManyRows); at < 0 {
				out = append(out, body...)
			} else if v := rowCount(body[at]); v != plan.NoVar && !slices.ContainsFunc(body[at+1:], seesManyRows) {
				count := &plan.Subquery{Mode: plan.Count, Body: body[:at:at]}
				out = append(append(out, &plan.Project{Items: []plan.Item{{Var: v, Expr: count}}}), body[at+1:]...)
			} else {
				out = append(out, op)
			}
		}
		return out
	})
}

// seesManyRows reports whether what op gives for one row can depend on other rows.
func seesManyRows(op plan.Op) bool {
	switch op.(type) {
	case *plan.Match, *plan.Optional, *plan.Filter, *plan.Project, *plan.Unwind:
		return false
	}
	return true
}

// rowCount returns the variable of an Aggregate that is a lone count(*), and otherwise NoVar.
func rowCount(op plan.Op) plan.Var {
	if a, ok := op.(*plan.Aggregate); ok && len(a.Keys) == 0 && len(a.Calls) == 1 && len(a.Calls[0].Args) == 0 {
		return a.Calls[0].Var
	}
	return plan.NoVar
}
