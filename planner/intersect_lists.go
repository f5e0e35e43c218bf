package planner

import "github.com/uniq-db/uniq/planner/plan"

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
func (s *searcher) intersect(from *partial, expand *plan.Expand, closing *patternEdge, listed float64) (rows, cost float64) {
	other, direction := closing.other(expand.To)
	within := plan.Step{From: other, Direction: direction.Reverse(), Types: closing.Types}
	expand.Within = &within
	rows = listed * s.edgeShare(within, expand.To)
	cost = from.rows*2*costLocate + listed*costIntersect + rows*costEmit
	if other == from.last {
		// The second list changes with every row, so it cannot be marked once for a run of them.
		cost += from.rows * s.fanout(within, s.domains[other], s.domains[expand.To]) * costIntersect
	}
	return rows, cost
}
