package planner

import "github.com/uniq-db/uniq/planner/plan"

// shareOutBuilds handles the pipelines within op that run once for the whole statement.
func (p *planner) shareOutBuilds(op, next plan.Op) {
	if union, ok := op.(*plan.Union); ok {
		_, distinct := next.(*plan.Distinct)
		for i := range union.Branches {
			branch := &union.Branches[i]
			branch.Body = p.shareOut(branch.Body)
			if shared, ok := opAt(branch.Body, len(branch.Body)-1).(*plan.Parallel); ok && distinct && extendsRows(shared.Body[len(shared.Body)-1]) {
				shared.Body = append(shared.Body, estimated(&plan.Distinct{Vars: branch.Outputs}, shared.Rows, 0))
			}
		}
		return
	}
	var builds []*plan.Pipeline
	plan.Visitor{
		Op: func(op plan.Op) {
			switch op := op.(type) {
			case *plan.HashJoin:
				builds = append(builds, &op.Build)
			case *plan.MaskJoin:
				builds = append(builds, &op.Build)
			}
		},
		Expr: func(e plan.Expr) bool {
			if sub, ok := e.(*plan.Subquery); ok && listsRows(sub) && plan.ExprReads(sub).Len() == 0 {
				builds = append(builds, &sub.Body)
			}
			return true
		},
	}.Walk(op)
	for _, build := range builds {
		*build = p.shareOut(*build)
	}
}

// shareWithin handles the pipelines that op runs for its rows, which are too few to be shared.
func (p *planner) shareWithin(op plan.Op) {
	switch op := op.(type) {
	case *plan.Apply:
		op.Body = p.shareOut(op.Body)
	case *plan.Optional:
		op.Body = p.shareOut(op.Body)
	case *plan.Traverse:
		op.Shared = true
	}
	for _, e := range op.Parts().Exprs {
		for _, sub := range plan.Subqueries(*e) {
			if listsRows(sub) {
				sub.Body = p.shareOut(sub.Body)
			}
		}
	}
}

// listsRows reports whether a subquery runs its pipeline, and to the end.
func listsRows(sub *plan.Subquery) bool {
	return sub.Mode != plan.Exists && plan.DegreeOf(sub) == nil && plan.ContestOf(sub.Body) == nil
}
