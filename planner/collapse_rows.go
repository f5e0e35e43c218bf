package planner

import "github.com/uniq-db/uniq/planner/plan"

// collapse merges the rows that have the same node when that node is all that is still read,
// so that the rest of the work is done once for each.
func (s *searcher) collapse(from *partial) *partial {
	if s.out.need == listing || s.in.nested || !s.enabled(collapseRows) {
		return from
	}
	v := s.live(from).Intersect(from.bound).Only()
	d, isNode := s.domains[v]
	if !isNode || s.in.bound.Has(v) || v == from.unique {
		return from
	}
	distinct := distinctAmong(d.size, from.rows)
	cost := s.startup() + from.rows*(costMaskBuild+s.reachCost(from, plan.SetOf(v))) + d.size*costScan
	saved := costGroup + missCost(d.size)
	if len(from.nodes) > 0 {
		saved *= 2
	}
	if (from.rows-distinct)*saved <= cost {
		return from
	}
	next := from.then(&plan.Collapse{Var: v, Weigh: s.out.need == counting}, distinct, cost)
	next.scanned, next.unique = v, v
	return next
}
