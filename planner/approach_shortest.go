package planner

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// approach says how a pattern finds the ends of its shortest paths. Without one, the rest of the pattern gives all pairs.
type approach struct {
	// open is an end that the path itself finds.
	open plan.Var
	// guided has the rest of the pattern give only the pairs within reach of each other.
	guided bool
}

// takeInEnds joins the Matches of bare nodes to a shortest path's that follows them, which may find those nodes itself.
func takeInEnds(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
	for i := len(ops) - 1; i > 0; i-- {
		nodes, _ := ops[i-1].(*plan.Match)
		match, _ := ops[i].(*plan.Match)
		if nodes == nil || match == nil || len(nodes.Edges)+len(nodes.Paths) > 0 || !hasShortestPath(match) || plan.HasVolatile(nodes, match) {
			continue
		}
		conds := plan.Conjuncts(match.Where)
		// all() and none() guide a search only by what is known before its Match.
		if !slices.ContainsFunc(conds, func(cond plan.Expr) bool {
			quantifier, ok := cond.(*plan.Iterate)
			return ok && plan.ExprReads(quantifier.Where).Meets(plan.Defines(nodes))
		}) {
			match.Nodes, match.Where = append(nodes.Nodes, match.Nodes...), plan.Conjoin(append(plan.Conjuncts(nodes.Where), conds...)...)
			ops = slices.Delete(ops, i-1, i)
		}
	}
	return ops
}

// lowerMatches plans consecutive Matches as one pattern. One with a shortest path comes alone.
func (p *planner) lowerMatches(matches []*plan.Match, in supply, out demand) plan.Pipeline {
	shortest := without(matches[0].Edges, func(e plan.EdgePattern) bool { return !isShortest(e) })
	if len(shortest) == 0 || !p.enabled(searchFrontiers) {
		return p.lowerPattern(matches, in, out, approach{})
	}
	best := p.lowerPattern(plan.Clone(matches), in, out, approach{guided: true})
	for _, end := range [...]plan.Var{shortest[0].To, shortest[0].From} {
		if len(shortest) > 1 || shortest[0].From == shortest[0].To || in.bound.Has(end) {
			continue
		}
		if ops := p.lowerOpen(plan.Clone(matches[0]), shortest[0], end, in, out); ops != nil && costOf(ops) < costOf(best) {
			best = ops
		}
	}
	if pairs := p.lowerPattern(matches, in, out, approach{}); !isLessWork(best, pairs) {
		return pairs
	}
	return best
}

// guide joins the ends of each shortest path by an edge that holds once, wherever a path does.
func (b *patternBuilder) guide(shortest []*patternEdge) {
	for _, e := range shortest {
		if b.in.bound.Has(e.From) && b.in.bound.Has(e.To) {
			continue
		}
		guide := &patternEdge{EdgePattern: e.EdgePattern, guides: true}
		guide.Var, guide.Length = b.query.NewVar("", value.TypeList), &plan.Length{Min: e.Length.Min, Max: e.Length.Max}
		b.pattern.edges = append(b.pattern.edges, guide)
	}
}

// lowerOpen plans a Match whose shortest path finds one of its ends, and from there what hangs on that. It may return nil.
func (p *planner) lowerOpen(match *plan.Match, path plan.EdgePattern, end plan.Var, in supply, out demand) plan.Pipeline {
	beyond := takeBeyond(match, end)
	if len(beyond.Edges) == 0 {
		return p.lowerPattern([]*plan.Match{match}, in, out, approach{open: end})
	}
	if !p.shareConditions(match, beyond, path) {
		return nil
	}
	ops := p.lowerPattern([]*plan.Match{match}, in, demandBefore(beyond, out), approach{open: end})
	if ops == nil {
		return nil
	}
	// join_subtotals would change the aggregate, though this plan may not be taken.
	out.aggregate = nil
	in.bound, in.rows = in.bound.Union(plan.Defines(match)), plan.EstimateOf(ops[len(ops)-1]).Rows
	return append(ops, p.lowerPattern([]*plan.Match{beyond}, in, out, approach{})...)
}

// takeBeyond moves out of a Match the nodes, edges and paths that hang on end, other than by a shortest path.
func takeBeyond(match *plan.Match, end plan.Var) *plan.Match {
	beyond, vars := &plan.Match{Nodes: []plan.NodePattern{{Var: end, Bound: true}}}, plan.SetOf(end)
	for known := -1; known < len(beyond.Edges); {
		known = len(beyond.Edges)
		match.Edges = move(match.Edges, &beyond.Edges, func(e plan.EdgePattern) bool { return !isShortest(e) && (vars.Has(e.From) || vars.Has(e.To)) })
		for _, e := range beyond.Edges[known:] {
			vars.Add(e.Var, e.From, e.To)
		}
	}
	vars = vars.Minus(plan.SetOf(end))
	match.Nodes = move(match.Nodes, &beyond.Nodes, func(n plan.NodePattern) bool { return vars.Has(n.Var) })
	match.Paths = move(match.Paths, &beyond.Paths, func(path plan.Item) bool { return plan.ExprReads(path.Expr).Meets(vars) })
	return beyond
}

// move appends the chosen elements of from to another list, and returns the rest.
func move[T any](from []T, to *[]T, chosen func(T) bool) (rest []T) {
	for _, x := range from {
		if chosen(x) {
			*to = append(*to, x)
		} else {
			rest = append(rest, x)
		}
	}
	return rest
}

// shareConditions gives beyond the conditions that need it, and reports false if it has a say in which path is taken.
func (p *planner) shareConditions(match, beyond *plan.Match, path plan.EdgePattern) bool {
	conds, late := plan.Conjuncts(match.Where), []plan.Expr(nil)
	theirs := plan.Defines(beyond)
	conds = move(conds, &late, func(cond plan.Expr) bool {
		return plan.ExprReads(cond).Meets(theirs) || len(late) > 0 && p.canFail(cond)
	})
	for _, e := range beyond.Edges {
		for _, f := range match.Edges {
			if typesOverlap(e.Types, f.Types) {
				late = append(late, &plan.Disjoint{A: ref(f.Var), B: ref(e.Var)})
			}
		}
	}
	match.Where, beyond.Where = plan.Conjoin(conds...), plan.Conjoin(late...)
	bothEnds := slices.ContainsFunc(beyond.Nodes[1:], func(n plan.NodePattern) bool { return n.Var == path.From || n.Var == path.To })
	return !bothEnds && !plan.HasVolatile(match, beyond) && !plan.Reads(match).Meets(theirs) &&
		!plan.Reads(beyond).Meets(plan.Defines(&plan.Project{Items: match.Paths}).With(path.Var))
}

// isLessWork compares a plan with the closed one, which tries all pairs. Those share the search from an
// end that they have in common, and meet it about where that has taken as long as all their own.
func isLessWork(open, closed plan.Pipeline) bool {
	const stepsOfPair = 20
	whole, pairs := shortestIn(open), shortestIn(closed)
	steps := 2*math.Sqrt(pairs.Rows*whole.Cost/costPathStep) + stepsOfPair*pairs.Rows
	return costOf(open) < costOf(closed)-pairs.Cost+steps*costPathStep
}

func shortestIn(ops plan.Pipeline) (found *plan.Traverse) {
	for _, op := range ops {
		if t, ok := op.(*plan.Traverse); ok && t.Search != plan.EveryPath {
			found = t
		}
	}
	return found
}

// leaveOpen takes b.open out of the pattern, for a shortest path to define. It reports false if a
// condition chooses among the paths.
func (b *patternBuilder) leaveOpen(path *patternEdge) bool {
	b.pattern.nodes = slices.DeleteFunc(b.pattern.nodes, func(v plan.Var) bool { return v == b.open })
	return !plan.ExprReads(path.Length.Where).Has(b.open) &&
		!slices.ContainsFunc(b.exprs, func(cond plan.Expr) bool {
			_, avoids := cond.(*plan.Disjoint)
			return !avoids && choosesAmong(path, cond)
		})
}
