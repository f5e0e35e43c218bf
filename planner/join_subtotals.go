package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// subtotalGain is how many times cheaper subtotals must seem, since aggregate_early may yet help the other plan.
const subtotalGain = 1.5

// joinSubtotals aggregates a part of the pattern that hangs on one node once for each such node,
// and joins the other rows to those subtotals, where that beats the plan that lists every match.
// It then changes the aggregate that follows the pattern to add them up.
func (s *searcher) joinSubtotals(pat *pattern, listed *partial) *partial {
	agg := s.out.aggregate
	whole := part{nodes: pat.nodes, edges: pat.edges, conds: pat.conds}
	if agg == nil || s.out.need == listing || s.in.nested || s.in.changing || !s.enabled(joinSubtotals) ||
		whole.reads().Len() > 0 || slices.ContainsFunc(pat.nodes, s.in.bound.Has) || holdsSubquery(agg) {
		return listed
	}
	best, least := listed, (listed.cost+listed.rows*s.groupingCost(agg, listed))/subtotalGain
	var grandTotal *plan.Aggregate
	for _, v := range pat.nodes {
		around := &partial{bound: plan.SetOf(v), nodes: without(pat.nodes, plan.SetOf(v).Has), edges: pat.edges, conds: pat.conds}
		for _, hanging := range around.split(true) {
			if least < 4*s.startup() || s.effort > greedyEffort || hanging.reads().Only() != v || len(hanging.edges) == len(pat.edges) {
				continue
			}
			inner, outer := s.splitAggregate(agg, hanging.defines(), v)
			if inner == nil {
				continue
			}
			joined := s.joinSubtotalsAt(whole, hanging, inner, outer)
			cost := joined.cost + joined.rows*s.groupingCost(outer, joined)
			if cost < least && s.hasRoomFor(inner.Rows, len(inner.Keys)+len(inner.Calls)) {
				best, least, grandTotal = joined, cost, outer
			}
		}
	}
	if grandTotal != nil {
		*agg = *grandTotal
	}
	return best
}

// groupingCost is what agg spends on one of the rows of from.
func (s *searcher) groupingCost(agg *plan.Aggregate, from *partial) float64 {
	cost := costConsume * float64(len(agg.Calls))
	for _, e := range agg.Parts().Exprs {
		if cost += s.exprCost(*e, costInOrder); plan.VarOf(*e) == plan.NoVar && plan.ExprReads(*e).Has(from.last) {
			cost += s.reachCost(from, plan.ExprReads(*e))
		}
	}
	return cost + costConsume*float64(len(agg.Keys))
}

// joinSubtotalsAt plans the join on the node that is inner's first key. Subtotals are made only for the
// nodes that the rest of the pattern reaches, so they meet no value that would otherwise go unread.
func (s *searcher) joinSubtotalsAt(whole, hanging part, inner, outer *plan.Aggregate) *partial {
	v := plan.VarOf(inner.Keys[0].Expr)
	left := &partial{nodes: whole.nodes, edges: whole.edges, conds: whole.conds}
	left.absorb(hanging)
	planRest := func(in supply, out demand) *partial {
		other := *s
		other.in, other.out = in, out
		return other.complete(left.nodes, left.edges, left.conds)
	}

	build := planRest(supply{rows: 1}, demand{vars: plan.SetOf(v), need: presence})
	if last, ok := build.ops[len(build.ops)-1].(*plan.Collapse); !ok || last.Var != v {
		nodes := distinctAmong(s.domains[v].size, build.rows)
		if build.unique == v {
			nodes = build.rows
		}
		build = build.then(&plan.Collapse{Var: v}, nodes, s.startup()+build.rows*costMaskBuild)
	}
	reached := build.rows
	ops, found := s.planPart(hanging, supply{bound: plan.SetOf(v), rows: reached}, demand{vars: plan.Reads(inner), need: needOf(inner.Calls)})
	build.ops, build.cost = append(build.ops, ops...), build.cost+found.cost
	combinations := reached
	for _, key := range inner.Keys[1:] {
		combinations *= s.groups([]plan.Expr{key.Expr}, found.rows)
	}
	groups := distinctAmong(combinations, found.rows)
	perRow := s.groupingCost(inner, &partial{last: hanging.nodes[0]})
	build = build.then(inner, groups, found.rows*perRow+groups*costGroup)
	build = build.then(&plan.Tabulate{Keys: []plan.Expr{ref(inner.Keys[0].Var)}}, groups, groups*costHashBuild)

	gives := plan.Defines(inner)
	rest := planRest(s.in, demand{vars: plan.Reads(outer).Minus(gives).With(v), need: s.out.need})
	rows := rest.rows * groups / max(reached, 1e-6)
	join := &plan.HashJoin{Build: build.ops, Keys: []plan.Expr{ref(v)}, Gives: gives}
	return rest.then(join, rows, s.startup()+build.cost+rest.rows*costProbe+rows*costJoined)
}

// splitAggregate divides agg into one that groups the rows of a part, which has the variables in own,
// by the node v, and one that takes in its rows. It returns nil if something reads both sides, or nothing the part.
func (p *planner) splitAggregate(agg *plan.Aggregate, own plan.VarSet, v plan.Var) (inner, outer *plan.Aggregate) {
	straddles := func(e *plan.Expr) bool {
		reads := plan.ExprReads(*e)
		return reads.Meets(own) && !reads.Within(own.With(v))
	}
	if !plan.Reads(agg).Meets(own) || slices.ContainsFunc(agg.Parts().Exprs, straddles) {
		return nil, nil
	}
	inner, outer = p.divideAggregate(agg, func(exprs ...plan.Expr) bool { return plan.ExprReads(exprs...).Meets(own) })
	inner.Keys = slices.Insert(inner.Keys, 0, plan.Item{Var: p.standIn(ref(v)), Expr: ref(v)})
	return inner, outer
}
