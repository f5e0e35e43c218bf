package planner

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// lowerMatches plans consecutive Matches as one pattern. A shortest path is sought between each pair of
// ends that the rest of the pattern gives, or from one end to wherever it leads, if that is less work.
func (p *planner) lowerMatches(matches []*plan.Match, in supply, out demand) plan.Pipeline {
	shortest := without(matches[0].Edges, func(e plan.EdgePattern) bool { return !isShortest(e) })
	if len(shortest) != 1 || shortest[0].From == shortest[0].To || !p.enabled(searchFrontiers) {
		return p.lowerPattern(matches, in, out, plan.NoVar)
	}
	var open plan.Pipeline
	for _, end := range [...]plan.Var{shortest[0].To, shortest[0].From} {
		if in.bound.Has(end) {
			continue
		}
		if ops := p.lowerPattern(plan.Clone(matches), in, out, end); ops != nil && (open == nil || costOf(ops) < costOf(open)) {
			open = ops
		}
	}
	if closed := p.lowerPattern(matches, in, out, plan.NoVar); open == nil || !isLessWork(open, closed) {
		return closed
	}
	return open
}

// isLessWork compares two plans that end in a shortest path. The pairs of the closed one share the search from an
// end that they have in common, and meet it about where that has taken as long as all their own.
func isLessWork(open, closed plan.Pipeline) bool {
	const stepsOfPair = 20
	whole, pairs := lastTraverse(open), lastTraverse(closed)
	steps := 2*math.Sqrt(pairs.Rows*whole.Cost/costPathStep) + stepsOfPair*pairs.Rows
	return costOf(open) < costOf(closed)-pairs.Cost+steps*costPathStep
}

func lastTraverse(ops plan.Pipeline) (last *plan.Traverse) {
	for _, op := range ops {
		if t, ok := op.(*plan.Traverse); ok {
			last = t
		}
	}
	return last
}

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

// leaveOpen takes b.open out of the pattern, for a shortest path to define. It reports false if other
// edges meet there, or if a condition chooses among the paths.
func (b *patternBuilder) leaveOpen(path *patternEdge) bool {
	b.pattern.nodes = slices.DeleteFunc(b.pattern.nodes, func(v plan.Var) bool { return v == b.open })
	return !b.in.bound.Has(b.open) && !plan.ExprReads(path.Length.Where).Has(b.open) &&
		!slices.ContainsFunc(b.pattern.edges, func(e *patternEdge) bool { return e.From == b.open || e.To == b.open }) &&
		!slices.ContainsFunc(b.exprs, func(cond plan.Expr) bool {
			_, avoids := cond.(*plan.Disjoint)
			return !avoids && choosesAmong(path, cond)
		})
}

// finishPattern adds the shortest paths to so many rows, and the conditions that were held back for them.
func (b *patternBuilder) finishPattern(shortest []*patternEdge, late []plan.Expr, rows float64) (plan.Pipeline, float64) {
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
