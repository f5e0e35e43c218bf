package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// canMask reports whether all of v's nodes may be tested ahead of the rows that reach them.
func (s *searcher) canMask(v plan.Var) bool {
	_, isNode := s.domains[v]
	// A mask within a mask of the same node would gain nothing.
	return isNode && !s.in.changing && s.enabled(maskNodes) && (!s.inner || s.in.nested || s.out.vars.Only() != v)
}

func (s *searcher) maskCost(rows float64, build flow) float64 {
	return s.startup() + build.cost + build.rows*costMaskBuild + rows*costMaskProbe
}

// collapsed returns a mask's build with the Collapse that it must end in.
func collapsed(mask *plan.MaskJoin) plan.Pipeline {
	last := mask.Build[len(mask.Build)-1]
	if _, ok := last.(*plan.Collapse); ok {
		return mask.Build
	}
	rows := plan.EstimateOf(last).Rows
	return append(slices.Clip(mask.Build), estimated(&plan.Collapse{Var: mask.Var, Weigh: mask.Weigh}, rows, rows*costMaskBuild))
}

// maskConditions tests conditions on one node once for each node and not for each row, where
// that is cheaper. It returns the conditions that are left.
func (s *searcher) maskConditions(from *partial, conds []*condition) (*partial, []*condition) {
	var tried plan.VarSet
	for _, c := range slices.Clone(conds) {
		v := c.reads.Only()
		if c.canFail || !s.canMask(v) || s.effort > greedyEffort {
			continue
		}
		mask := &plan.MaskJoin{Var: v}
		group := []*condition{c}
		var build flow
		switch {
		case c.exists != nil:
			if mask.Build, mask.Exclude = s.existsMask(c, v), c.negated; mask.Build == nil {
				continue
			}
			build = flow{rows: plan.EstimateOf(mask.Build[len(mask.Build)-1]).Rows, cost: costOf(mask.Build)}
		case v != from.scanned && !tried.Has(v) && from.rows > fewNodes:
			tried.Add(v)
			group = without(conds, func(c *condition) bool { return c.canFail || c.exists != nil || c.reads.Only() != v })
			mask.Build, build = s.planPart(part{nodes: []plan.Var{v}, conds: group}, supply{rows: 1}, demand{vars: c.reads, need: presence})
		default:
			continue
		}
		if direct, cost := s.testing(from, group), s.maskCost(from.rows, build); cost < direct.cost {
			mask.Build = collapsed(mask)
			from = from.then(mask, direct.rows, cost)
			conds = without(conds, func(c *condition) bool { return slices.Contains(group, c) })
		}
	}
	return from, conds
}

// existsPattern copies the pattern of a pattern predicate or its negation.
func existsPattern(cond plan.Expr) (match *plan.Match, negated bool) {
	if sub, negated := existsTest(cond); sub != nil {
		if match, ok := sub.Body[0].(*plan.Match); ok && !hasShortestPath(match) && !hasNestedSubquery(match) {
			return plan.Clone(match), negated
		}
	}
	return nil, false
}

// existsTest returns the subquery of a condition that is an EXISTS of one operator, or its negation.
func existsTest(cond plan.Expr) (_ *plan.Subquery, negated bool) {
	if not, ok := cond.(*plan.Unary); ok && not.Op == plan.Not {
		cond, negated = not.Arg, true
	}
	if sub, ok := cond.(*plan.Subquery); ok && sub.Mode == plan.Exists && len(sub.Body) == 1 {
		return sub, negated
	}
	return nil, false
}

// hasNestedSubquery keeps planning linear in the depth of subqueries: each level that was
// planned both ways would double it.
func hasNestedSubquery(match *plan.Match) bool {
	return slices.ContainsFunc(match.Parts().Exprs, func(e *plan.Expr) bool { return plan.HasSubquery(*e) })
}

// existsMask plans the listing of the nodes v for which c's pattern matches.
func (s *searcher) existsMask(c *condition, v plan.Var) plan.Pipeline {
	at := slices.IndexFunc(c.exists.Nodes, func(n plan.NodePattern) bool { return n.Var == v })
	if c.mask == nil && at >= 0 {
		match := plan.Clone(c.exists)
		match.Nodes[at].Labels = plan.BothLabels(match.Nodes[at].Labels, s.labels[v])
		c.mask = s.lowerMatches([]*plan.Match{match}, supply{rows: 1}, demand{vars: c.reads, need: presence})
	}
	return c.mask
}
