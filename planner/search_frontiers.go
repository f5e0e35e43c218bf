package planner

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// usualDepth stands in for a missing upper bound in estimates.
const usualDepth = 6

// isLong reports whether listing an edge's paths may take time beyond any estimate, as it does
// in a few nodes with many cycles. It is then done as late, and for as few rows, as it can be.
func isLong(e plan.EdgePattern) bool {
	return e.Length != nil && !isShortest(e) && (e.Length.Max == plan.Unbounded || e.Length.Max > usualDepth)
}

// listsLongPaths reports whether a condition has a subquery that must.
func listsLongPaths(cond plan.Expr) bool {
	return slices.ContainsFunc(plan.Subqueries(cond), func(sub *plan.Subquery) bool {
		return plan.AnyOp(sub.Body, func(op plan.Op) bool {
			match, ok := op.(*plan.Match)
			return ok && slices.ContainsFunc(match.Edges, func(e plan.EdgePattern) bool {
				return isLong(e) && (sub.Mode != plan.Exists || e.Length.Min > 1 || len(match.Edges) > 1)
			})
		})
	})
}

// traverse follows an edge of variable length. Where only its far ends matter, and not by how
// many paths they are reached, a breadth-first search visits each node once.
func (s *searcher) traverse(from *partial, e *patternEdge, step plan.Step, into bool) *partial {
	to, _ := e.other(step.From)
	t := &plan.Traverse{
		Step: step, Length: *e.Length, Edges: e.Var, Counted: e.counted, To: to, Into: into, Backward: step.From != e.From, Node: e.node,
	}
	// With a lower bound above one, a node's distance does not tell whether a long path reaches it.
	t.Reach = e.guides || s.out.need == presence && t.Min <= 1 && !s.live(from).Has(e.Var) && s.enabled(searchFrontiers)
	found, walked := s.guessPaths(t, s.domains[step.From], s.domains[to], isLong(e.EdgePattern))
	found, walked = from.rows*found, from.rows*walked
	if t.Pooled = t.Reach && !into && from.rows > 1 && !s.in.nested && !s.readsRowsAfter(from, e); t.Pooled {
		all := s.domain(nil)
		found, walked = distinctAmong(s.domains[to].size+1, found), from.rows*costGroup/costPathStep+min(walked, all.size*s.fanout(step, all, all))
	}
	return from.then(t, found, walked*(costPathStep+s.exprCost(t.Where, costAtRandom)))
}

// readsRowsAfter reports whether anything of from's rows is read once e has left them.
func (s *searcher) readsRowsAfter(from *partial, e *patternEdge) bool {
	rest := *from
	rest.edges = without(from.edges, func(other *patternEdge) bool { return other == e })
	return s.live(&rest).Union(plan.ExprReads(e.Length.Where)).Meets(from.bound)
}

// guessPaths returns how many rows t gives for one, and how many steps that takes.
func (p *planner) guessPaths(t *plan.Traverse, from, to domain, long bool) (found, walked float64) {
	all := p.domain(nil)
	ends := p.narrow(all, plan.Step{Direction: t.Direction.Reverse(), Types: t.Types})
	degree, onward := p.fanout(t.Step, from, all), p.fanout(t.Step, ends, all)
	depth := t.Max
	if depth == plan.Unbounded || depth > t.Min+usualDepth {
		depth = t.Min + usualDepth
	}
	walked, found, level := 1.0, 0.0, 1.0
	for length := 0; length <= min(depth, 64); length++ {
		if length >= t.Min {
			found += level
		}
		walked += level
		level, degree = min(level*degree, 1e15), onward
	}
	if t.Reach || t.Search != plan.EveryPath {
		walked, found = min(walked, ends.size*max(onward, 1)), distinctAmong(ends.size+1, found)
	} else if long {
		walked *= 100
	}
	if t.Into && (t.Reach || !long) {
		walked = min(walked, 2*math.Sqrt(walked*max(onward, 1))) // both ends are searched from
	}
	if t.Into {
		found /= max(ends.size, 1)
	} else {
		found *= min(1, (to.size+1)/(ends.size+1))
	}
	return found, walked
}
