package planner

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// takeShortest removes from the pattern the edges that the search does not deal with, and
// returns those that are shortest paths.
func (b *patternBuilder) takeShortest() []*patternEdge {
	var shortest []*patternEdge
	b.pattern.edges = slices.DeleteFunc(b.pattern.edges, func(e *patternEdge) bool {
		if isShortest(e.EdgePattern) {
			shortest = append(shortest, e)
			return true
		}
		return e.Bound
	})
	return shortest
}

// finishPattern adds the shortest paths to so many rows, and the conditions that were held back for them.
func (b *patternBuilder) finishPattern(shortest []*patternEdge, late []plan.Expr, rows float64, wanted need) (plan.Pipeline, float64) {
	var ops plan.Pipeline
	var missing plan.VarSet
	for _, e := range shortest {
		missing.Add(e.Var)
	}
	for _, e := range shortest {
		missing = missing.Minus(plan.SetOf(e.Var))
		t := &plan.Traverse{
			Step:   plan.Step{From: e.From, Direction: e.Direction, Types: e.Types},
			Length: *e.Length, Edges: e.Var, To: e.To, Into: true, Node: e.node, Counted: e.counted,
		}
		late = b.takeConditionsOn(t, e, late, missing)
		found, walked := 1.0, math.Sqrt(b.domain(nil).size)
		if b.open != plan.NoVar {
			t.From, t.Direction = e.other(b.open)
			t.To, t.Direction, t.Labels, t.Into, t.Backward = b.open, t.Direction.Reverse(), b.labels[b.open], false, b.open == e.From
			found, walked = b.guessPaths(t, b.domain(b.planner.nodes[t.From]), b.domain(t.Labels), false)
			if t.Search == plan.AllShortest && (t.Counted || !b.read.Has(e.Var)) && b.enabled(countWithoutListing) {
				if t.Weigh = wanted == counting; wanted == presence {
					t.Search = plan.OneShortest
				}
			}
		}
		ops, rows = append(ops, estimated(t, rows*found, rows*walked*costPathStep)), rows*found
	}
	if len(late) > 0 {
		cond, cost := plan.Conjoin(late...), rows*costCall
		if b.open != plan.NoVar {
			rows *= b.selectivity(cond)
		}
		ops = append(ops, estimated(&plan.Filter{Cond: cond}, rows, cost))
	}
	return ops, rows
}

// takeConditionsOn gives t those of conds that choose among its paths and read nothing that is missing, and returns the others.
func (p *planner) takeConditionsOn(t *plan.Traverse, e *patternEdge, conds []plan.Expr, missing plan.VarSet) []plan.Expr {
	var accept []plan.Expr
	conds = slices.DeleteFunc(conds, func(cond plan.Expr) bool {
		reads := plan.ExprReads(cond)
		if !choosesAmong(e, cond) || reads.Meets(missing) {
			return false
		}
		if _, ok := cond.(*plan.Disjoint); !ok {
			accept = append(accept, cond)
			return true
		}
		if t.Each == plan.NoVar {
			t.Each = p.query.NewVar("", value.TypeEdge)
		}
		avoid := &plan.Disjoint{A: ref(t.Each), B: ref(reads.Minus(plan.SetOf(t.Edges)).Only())}
		t.Where = plan.Conjoin(append(plan.Conjuncts(t.Where), avoid)...)
		return true
	})
	t.Accept = plan.Conjoin(accept...)
	return conds
}

// choosesAmong reports whether a condition may refuse a shortest path and take another. One that only
// limits its length refuses all or none.
func choosesAmong(e *patternEdge, cond plan.Expr) bool {
	if e.counted || !plan.ExprReads(cond).Has(e.Var) {
		return false
	}
	cmp, ok := cond.(*plan.Binary)
	if !ok || plan.IsVolatile(cond) {
		return true
	}
	length, limit := cmp.Left, cmp.Right
	if cmp.Op == plan.Greater || cmp.Op == plan.GreaterOrEqual {
		length, limit = limit, length
	} else if cmp.Op != plan.Less && cmp.Op != plan.LessOrEqual {
		return true
	}
	return plan.VarOf(argumentOf("size", length)) != e.Var || plan.ExprReads(limit).Has(e.Var)
}
