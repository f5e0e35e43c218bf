package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// rowsPerPiece is how many rows are grouped at a time: few enough for their table to stay in the cache.
const rowsPerPiece = 8192

// groupInPieces finds an Aggregate or a Distinct with a key that some earlier rows all differ in, as
// the nodes of a scan do. No group then has rows that stem from two of those, so a few can be taken
// to the end at a time. The table stays small, and workers have nothing to merge.
func (p *planner) groupInPieces() {
	if p.query.Kind != plan.Read {
		return
	}
	p.eachOutermost(func(ops plan.Pipeline) plan.Pipeline {
		for _, op := range ops {
			if join, ok := op.(*plan.HashJoin); ok {
				join.Build = p.withPieces(join.Build)
			}
		}
		return p.withPieces(ops)
	})
}

func (p *planner) withPieces(ops plan.Pipeline) plan.Pipeline {
	var out plan.Pipeline
	// The rows of out[:from] all differ in unique, if that is set. single says that there is at most one.
	unique, from, single := plan.NoVar, 0, true
	meanings := map[plan.Var]plan.Expr{}
	for _, op := range ops {
		out = append(out, op)
		if project, ok := op.(*plan.Project); ok {
			for _, item := range project.Items {
				meanings[item.Var] = item.Expr
			}
		}
		keys, groups := groupingKeys(op)
		if groups && unique != plan.NoVar && p.worthPieces(out, from) && slices.ContainsFunc(keys, func(key plan.Item) bool {
			return p.determines(key.Expr, unique, meanings, plan.EstimateOf(out[len(out)-2]).Rows)
		}) {
			out = append(out[:from:from], inPieces(out, from))
		}
		switch fresh := uniqueVar(op, single); {
		case fresh != plan.NoVar:
			unique, from = fresh, len(out)
		case addsNoRows(op) && from == len(out)-1:
			from++
		case !extendsRows(op):
			unique = plan.NoVar
		}
		single = groups && len(keys) == 0 || single && addsNoRows(op)
	}
	return out
}

func groupingKeys(op plan.Op) (keys []plan.Item, groups bool) {
	switch op := op.(type) {
	case *plan.Aggregate:
		return op.Keys, true
	case *plan.Distinct:
		for _, v := range op.Vars {
			keys = append(keys, plan.Item{Var: v, Expr: ref(v)})
		}
		return keys, true
	}
	return nil, false
}

// uniqueVar returns a variable in which op makes all its rows differ, or NoVar.
func uniqueVar(op plan.Op, afterSingleRow bool) plan.Var {
	switch op := op.(type) {
	case *plan.Scan:
		if afterSingleRow {
			return op.Var
		}
	case *plan.Seek:
		if afterSingleRow {
			return op.Var
		}
	case *plan.Collapse:
		return op.Var
	}
	if keys, _ := groupingKeys(op); len(keys) == 1 {
		return keys[0].Var
	}
	return plan.NoVar
}

// addsNoRows reports whether op gives each of its rows at most once.
func addsNoRows(op plan.Op) bool {
	switch op := op.(type) {
	case *plan.Filter, *plan.Project, *plan.Weigh, *plan.MaskJoin, *plan.Sort, *plan.Page:
		return true
	case *plan.HashJoin:
		return op.Weigh || op.Once
	}
	return false
}

// determines reports whether rows that agree on e, of which there are so many, also agree on v.
func (p *planner) determines(e plan.Expr, v plan.Var, meanings map[plan.Var]plan.Expr, rows float64) bool {
	for plan.VarOf(e) != v && meanings[plan.VarOf(e)] != nil {
		e = meanings[plan.VarOf(e)]
	}
	return plan.VarOf(e) == v || plan.ExprReads(e).Only() == v && p.identified(e, rows) == v
}

// worthPieces reports whether the last of ops takes many rows, which stem from enough of ops[:from]
// to share among workers.
func (p *planner) worthPieces(ops plan.Pipeline, from int) bool {
	return p.IgnoreStartup || plan.EstimateOf(ops[from-1]).Rows >= 4*parallelRows && plan.EstimateOf(ops[len(ops)-2]).Rows >= rowsPerPiece
}

func inPieces(ops plan.Pipeline, from int) plan.Op {
	body := ops[from:]
	fanout := plan.EstimateOf(ops[len(ops)-2]).Rows / max(plan.EstimateOf(ops[from-1]).Rows, 1)
	op := &plan.Piecewise{Body: body, PieceRows: int(max(1, rowsPerPiece/max(fanout, 1)))}
	return estimated(op, plan.EstimateOf(body[len(body)-1]).Rows, costOf(body))
}
