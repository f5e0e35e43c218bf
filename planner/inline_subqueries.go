package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// inlineSubqueries takes `CALL { }` apart where its body need not run row by row: a body that
// only extends rows joins the enclosing pipeline, and one that only counts becomes an expression.
// One that aggregates to a single row ends there, which lets it run for many rows at once.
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
			at := slices.IndexFunc(body, seesManyRows)
			switch {
			case at < 0:
			case !givesOneRow(body[at]) || slices.ContainsFunc(body[at+1:], seesManyRows):
				out, at = append(out, op), len(body)-1
			case rowCount(body[at]) != plan.NoVar:
				count := &plan.Subquery{Mode: plan.Count, Body: body[:at:at]}
				out = append(out, &plan.Project{Items: []plan.Item{{Var: rowCount(body[at]), Expr: count}}})
			default:
				apply.Body, out = body[:at+1:at+1], append(out, op)
			}
			out = append(out, body[at+1:]...)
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

func givesOneRow(op plan.Op) bool {
	a, ok := op.(*plan.Aggregate)
	return ok && len(a.Keys) == 0
}

// rowCount returns the variable of an Aggregate that is a lone count(*), and otherwise NoVar.
func rowCount(op plan.Op) plan.Var {
	if a, ok := op.(*plan.Aggregate); ok && len(a.Keys) == 0 && len(a.Calls) == 1 && len(a.Calls[0].Args) == 0 {
		return a.Calls[0].Var
	}
	return plan.NoVar
}
