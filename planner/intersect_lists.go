package planner

import "github.com/uniq-db/uniq/planner/plan"

// leastSifted is how many edges a row must have for it to pay to sift its list, and not test them as rows.
const leastSifted = 4

// closingEdge finds an edge other than e between to and a bound node: it closes a cycle, and
// only nodes on both edges' lists are worth a row.
func (s *searcher) closingEdge(from *partial, e *patternEdge, to plan.Var) *patternEdge {
	if !s.enabled(intersectLists) {
		return nil
	}
	for _, f := range from.edges {
		if other, _ := f.other(to); f != e && f.Length == nil && (f.From == to || f.To == to) && from.bound.Has(other) {
			return f
		}
	}
	return nil
}

// intersect restricts expand, which would give listed rows, to the nodes that closing reaches.
func (s *searcher) intersect(from *partial, expand *plan.Expand, closing *patternEdge, listed float64) flow {
	other, direction := closing.other(expand.To)
	expand.Within = &plan.Step{From: other, Direction: direction.Reverse(), Types: closing.Types}
	return s.intersection(from, expand, listed, s.edgeShare(*expand.Within, expand.To))
}

// sift restricts expand by a condition that asks for an edge, or for none, between the node that it
// reaches and a bound one. It returns that condition, or nil if there is none.
func (s *searcher) sift(from *partial, expand *plan.Expand, listed float64) *condition {
	if !s.enabled(intersectLists) || listed < leastSifted*from.rows {
		return nil
	}
	for _, c := range from.conds {
		test, negated := edgeTest(c.expr)
		other := c.reads.Minus(plan.SetOf(expand.To)).Only()
		if test == nil || !c.reads.Has(expand.To) || !from.bound.Has(other) || !s.isNode(other) {
			continue
		}
		expand.Within, expand.Outside = &plan.Step{From: other, Direction: test.Direction, Types: test.Types}, negated
		if test.From != other {
			expand.Within.Direction = test.Direction.Reverse()
		}
		return c
	}
	return nil
}

// edgeTest returns the step of a planned condition that only asks if an edge joins two nodes.
func edgeTest(cond plan.Expr) (test *plan.Expand, negated bool) {
	sub, negated := existsTest(cond)
	if sub != nil {
		if expand, ok := sub.Body[0].(*plan.Expand); ok && expand.Into {
			return expand, negated
		}
	}
	return nil, false
}

// intersection estimates an expand with a Within, which keeps a share of listed edges.
func (s *searcher) intersection(from *partial, expand *plan.Expand, listed, share float64) flow {
	cost := from.rows*2*costLocate + listed*costIntersect + listed*share*costEmit
	if within := expand.Within; within.From == from.last {
		// The second list changes with every row, so it cannot be marked once for a run of them.
		cost += from.rows * s.fanout(*within, s.domains[within.From], s.domains[expand.To]) * s.skewAt(from.ops, *within) * costIntersect
	}
	return flow{rows: listed * share, cost: cost}
}
