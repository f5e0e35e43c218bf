package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

const (
	// splitGain is how many times cheaper the cases must seem, since later rules help only the whole.
	splitGain = 3
	// leastSplit is the least estimated work for which the cases are planned at all.
	leastSplit = 50_000
	// mostAlternatives bounds the ORs that are split, since each case tests those before it.
	mostAlternatives = 4
)

// lowerWholeOrSplit plans a pattern as it stands or as the union of its cases. Each case may start from
// another node, and a path of one length can be counted without being listed. first says that no operator comes before.
func (p *planner) lowerWholeOrSplit(matches []*plan.Match, in supply, out demand, first bool) plan.Pipeline {
	if !in.nested && p.query.Kind == plan.Read && p.enabled(splitPatterns) {
		if op := p.uniteCases(matches, in, out, first); op != nil {
			return plan.Pipeline{op}
		}
	}
	return p.lowerMatches(matches, in, out)
}

// uniteCases returns nil if the whole has no cases, is cheap enough, or is too much work to plan several times.
func (p *planner) uniteCases(matches []*plan.Match, in supply, out demand, first bool) plan.Op {
	cases := p.casesOf(matches, out.vars)
	if cases == nil {
		return nil
	}
	// join_subtotals would change the aggregate to suit one plan.
	out.aggregate = nil
	effort := p.effort
	defer func() { p.effort = effort }()
	whole := costOf(p.lowerMatches(plan.Clone(matches), in, out))
	if whole < leastSplit && !p.IgnoreStartup || p.effort > greedyEffort {
		return nil
	}
	union := &plan.Union{}
	for _, match := range matches {
		union.Vars = slices.AppendSeq(union.Vars, plan.Defines(match).Intersect(out.vars).All())
	}
	for _, c := range cases {
		p.effort = effort
		body := p.lowerMatches(c, supply{bound: in.bound, rows: 1, nested: !first}, out)
		rows := plan.EstimateOf(body[len(body)-1]).Rows
		union.Branches = append(union.Branches, plan.Branch{Body: body, Outputs: union.Vars})
		union.Rows, union.Cost = union.Rows+rows, union.Cost+costOf(body)+rows*costRelay+p.startup()/8
	}
	switch {
	case in.rows*union.Cost*splitGain >= whole:
		return nil
	case first:
		return union
	}
	return estimated(&plan.Apply{Body: plan.Pipeline{union}}, in.rows*union.Rows, in.rows*union.Cost)
}

// casesOf returns copies of matches that share out its rows, or nil: one for each alternative of an OR
// across variables, or for each length of a short path whose edges are not read.
func (p *planner) casesOf(matches []*plan.Match, read plan.VarSet) (cases [][]*plan.Match) {
	if slices.ContainsFunc(matches, func(m *plan.Match) bool { return hasShortestPath(m) || plan.HasVolatile(m) }) {
		return nil
	}
	for m, match := range matches {
		another := func() *plan.Match {
			cases = append(cases, plan.Clone(matches))
			return cases[len(cases)-1][m]
		}
		for i, cond := range plan.Conjuncts(match.Where) {
			or, ok := cond.(*plan.Logical)
			if !ok || or.Op != plan.Or || len(or.Args) > mostAlternatives || plan.ExprReads(or).Len() < 2 ||
				plan.HasSubquery(or) || p.canFail(or) || p.selectivity(or) > fewKept {
				continue
			}
			for k := range or.Args {
				copied := another()
				conds := plan.Conjuncts(copied.Where)
				conds[i] = firstToHold(conds[i].(*plan.Logical).Args[:k+1])
				copied.Where = plan.Conjoin(conds...)
			}
			return cases
		}
		for i, e := range match.Edges {
			if l := e.Length; l != nil && l.Min < l.Max && l.Max <= longestUnrolled && l.Where == nil && !e.Bound && !read.Has(e.Var) {
				for n := l.Min; n <= l.Max; n++ {
					length := another().Edges[i].Length
					length.Min, length.Max = n, n
				}
				return cases
			}
		}
	}
	return nil
}

// firstToHold is true where the last of conds is, and none before it.
func firstToHold(conds []plan.Expr) plan.Expr {
	last := len(conds) - 1
	terms := plan.Conjuncts(conds[last])
	for _, cond := range conds[:last] {
		fails := []plan.Expr{&plan.Unary{Op: plan.Not, Arg: cond}, &plan.Unary{Op: plan.IsNull, Arg: plan.Clone(cond)}}
		terms = append(terms, &plan.Logical{Op: plan.Or, Args: fails})
	}
	return plan.Conjoin(terms...)
}
