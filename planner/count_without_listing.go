package planner

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// countParts offers to do without the rows of each part of the pattern that nothing else reads.
// Such a part only multiplies the rows so far, or decides whether they stay. It is counted from
// each row, or, if it hangs on one node, for all nodes at once.
func (s *searcher) countParts(from *partial, first bool, offer func(*partial)) {
	if s.out.need == listing || !s.enabled(countWithoutListing) || s.effort > greedyEffort {
		return
	}
	parts := from.split(true)
	for _, part := range parts {
		if s.out.vars.Meets(part.defines()) {
			continue
		}
		reads := part.reads()
		if !first || len(parts) > 1 || !s.inner && reads.Len() > 0 {
			offer(s.collapse(s.countFromEachRow(from, part)))
		}
		if next := s.countPairs(from, part); next != nil {
			offer(s.collapse(next))
		}
		if v := reads.Only(); v != plan.NoVar && (!first || !s.inner) {
			if next := s.countForAllNodes(from, part, v); next != nil {
				offer(s.collapse(next))
			}
		}
	}
}

func (s *searcher) countFromEachRow(from *partial, part part) *partial {
	in := supply{bound: part.reads(), rows: from.rows, last: from.last, nested: true, changing: s.in.changing}
	if in.bound.Len() == 0 {
		in.rows = 1 // it runs once
	}
	body, found := s.planPart(part, in, demand{need: s.out.need})
	skew := s.skewInto(from, part)
	if s.out.need == counting {
		found.rows, found.cost = found.rows*skew, found.cost*skew
	}
	sub := &plan.Subquery{Mode: plan.Count, Body: body}
	var op plan.Op = &plan.Weigh{Count: sub}
	if s.out.need == presence {
		sub.Mode, op = plan.Exists, &plan.Filter{Cond: sub}
	}
	cost := found.cost + found.rows*costScan + from.rows
	if degree := plan.DegreeOf(sub); degree != nil && degree.Within != nil {
		listed := from.rows * s.fanout(degree.Step, s.domains[degree.From], s.domains[degree.To]) * skew
		cost = s.intersection(from, degree.Expand, listed, 0).cost + from.rows*costProbe*float64(len(body)-1)
	} else if degree != nil {
		cost = from.rows * (1 + s.locateCost(from, degree.From) + costProbe*float64(len(body)-1))
	} else if contest := plan.ContestOf(body); contest != nil && sub.Mode == plan.Count && contest.From == from.scanned && s.canRank(contest) {
		runs := min(from.rows, s.domains[contest.From].size)
		cost = min(cost, found.cost*runs/from.rows+from.rows*(costRank+s.reachCost(from, plan.ExprReads(contest.Outer))))
	}
	next := from.then(op, from.rows*-math.Expm1(-found.rows/in.rows), cost)
	next.absorb(part)
	return next
}

// canRank guesses whether the two sides of a contest are numbers or dates.
func (p *planner) canRank(c *plan.Contest) bool {
	isOther := func(e plan.Expr) bool {
		column, ok := p.columnOf(e)
		_, isNumeric := position(column.least)
		return ok && !isNumeric
	}
	return !plan.AnyExpr(c.Inner, isOther) && !plan.AnyExpr(c.Outer, isOther)
}

// canMatchAhead reports whether a part may be matched from nodes that no row would reach.
func (s *searcher) canMatchAhead(part part) bool {
	return !slices.ContainsFunc(part.conds, func(c *condition) bool { return c.canFail }) &&
		!slices.ContainsFunc(part.edges, func(e *patternEdge) bool {
			return isLong(e.EdgePattern) || e.Length != nil && s.canFail(e.Length.Where)
		})
}

func (s *searcher) countForAllNodes(from *partial, part part, v plan.Var) *partial {
	// A path that is walked towards v could not test its steps against v.
	needsV := func(e *patternEdge) bool { return e.Length != nil && plan.ExprReads(e.Length.Where).Has(v) }
	if !s.canMask(v) || !s.canMatchAhead(part) || slices.ContainsFunc(part.edges, needsV) {
		return nil
	}
	whole := part
	whole.nodes = append([]plan.Var{v}, part.nodes...)
	build, found := s.planPart(whole, supply{rows: 1}, demand{vars: plan.SetOf(v), need: s.out.need})
	size := max(s.domains[v].size, 1)
	mask := &plan.MaskJoin{Var: v, Build: build, Weigh: s.out.need == counting}
	mask.Build = collapsed(mask)
	if mask.Weigh {
		// Its table of weights has an entry for every node.
		found.cost += size*2*costScan + found.rows*missCost(size) + from.rows*s.reachCost(from, plan.SetOf(v))
	}
	nodes := min(size, found.rows)
	if multipliesRows(build) {
		nodes = distinctAmong(size, found.rows)
	}
	next := from.then(mask, from.rows*nodes/size, s.maskCost(from.rows, found))
	next.absorb(part)
	return next
}
