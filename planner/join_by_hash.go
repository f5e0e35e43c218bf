package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// fewJoinedRows is the most rows that are expected to come in one batch.
const fewJoinedRows = 1000

// joinNode binds v by joining the rows so far with a table of its nodes.
func (s *searcher) joinNode(from *partial, v plan.Var, first bool) *partial {
	own := without(from.conds, func(c *condition) bool { return c.reads.Only() != v })
	return s.join(from, part{nodes: []plan.Var{v}, conds: own}, first)
}

// joinParts offers the same for each larger part that no edge joins to the rows so far.
func (s *searcher) joinParts(from *partial, first bool, offer func(*partial)) {
	if s.effort > greedyEffort {
		return
	}
	for _, part := range from.split(false) {
		own := part.defines()
		part.conds = without(part.conds, func(c *condition) bool { return !c.reads.Within(own) })
		if len(part.edges) > 0 && part.reads().Len() == 0 {
			if next := s.join(from, part, first); next != nil {
				offer(next)
			}
		} else if v := part.reads().Only(); v != plan.NoVar && first && s.in.nested && !s.inner {
			if next := s.joinAt(from, part, v); next != nil {
				offer(next)
			}
		}
	}
}

// joinAt matches a part that hangs on one node of the enclosing row just once, from wherever is
// best, and joins the rows to it on that node. An optional pattern can so start at its far end.
func (s *searcher) joinAt(from *partial, hanging part, v plan.Var) *partial {
	if !s.enabled(joinByHash) || !s.canMask(v) || !s.isNode(v) || !s.canMatchAhead(hanging) ||
		slices.ContainsFunc(hanging.edges, func(e *patternEdge) bool { return e.Length != nil }) {
		return nil
	}
	twin := s.query.NewVar(s.query.Vars[v].Name, value.TypeNode)
	s.labels[twin], s.domains[twin], s.nodes[twin] = s.labels[v], s.domains[v], s.nodes[v]
	whole := part{nodes: append([]plan.Var{twin}, hanging.nodes...), conds: hanging.conds}
	for _, e := range hanging.edges {
		moved := *e
		for _, end := range [...]*plan.Var{&moved.From, &moved.To} {
			if *end == v {
				*end = twin
			}
		}
		whole.edges = append(whole.edges, &moved)
	}
	rest := *from
	rest.absorb(hanging)
	kept := s.live(&rest).Intersect(hanging.defines())
	if kept.Len() == 0 {
		return nil // a mask does that
	}
	build, found := s.planPart(whole, supply{rows: 1}, demand{vars: kept.With(twin)})
	rows := from.rows * found.rows / max(s.domains[v].size, 1)
	table := estimated(&plan.Tabulate{Keys: []plan.Expr{ref(twin)}}, found.rows, found.rows*costHashBuild)
	join := &plan.HashJoin{Build: append(slices.Clip(build), table), Keys: []plan.Expr{ref(v)}}
	next := from.then(join, rows, s.startup()+found.cost+table.Cost+from.rows*costProbe+rows*costJoined)
	next.unique = plan.NoVar
	next.absorb(hanging)
	return s.settle(next, nil)
}

func (s *searcher) join(from *partial, part part, first bool) *partial {
	// A table is built again after each write, which a nested pipeline may see for every row.
	if !s.enabled(joinByHash) || first && from.bound.Len() == 0 && (s.inner || from.rows <= 1) || s.in.changing && s.in.nested {
		return nil
	}
	own := part.defines()
	join, table, share, perRow, perBuilt := &plan.HashJoin{}, &plan.Tabulate{}, 1.0, 0.0, 0.0
	built := part
	for _, c := range from.conds {
		if outer, inner := equalitySides(c.expr, from.bound, own); outer != nil && (!c.canFail || s.onlyGuardsApplied(from, c, part)) {
			join.Keys, table.Keys = append(join.Keys, outer), append(table.Keys, inner)
			share *= c.share
			perRow, perBuilt = perRow+s.exprCost(outer, costAtRandom), perBuilt+s.exprCost(inner, costInOrder)
			part.conds = append(slices.Clip(part.conds), c)
		}
	}
	if ways := alternativesAcross(from, own); ways != nil && len(join.Keys) == 0 {
		return s.joinAlternatives(from, built, ways)
	}
	rest := *from
	rest.absorb(part)
	kept := s.live(&rest).Intersect(own)
	build, found := s.planPart(built, supply{rows: 1, changing: s.in.changing}, demand{vars: kept.Union(plan.ExprReads(table.Keys...))})
	join.Weigh = s.out.need == counting && kept.Len() == 0 && s.enabled(countWithoutListing)

	rows := from.rows * found.rows * share
	if join.Weigh {
		rows = min(rows, from.rows)
	}
	if len(join.Keys) > 0 {
		perRow, perBuilt = perRow+costHashProbe, perBuilt+costHashBuild
		join.FewRows = from.rows <= fewJoinedRows && found.rows > 8*from.rows && !s.in.changing
	}
	join.Build = append(slices.Clip(build), estimated(table, found.rows, found.rows*(perBuilt+costEmit)))
	next := from.then(join, rows, s.startup()+found.cost+table.Cost+from.rows*perRow+rows*costJoined)
	next.unique = plan.NoVar
	next.absorb(part)
	return s.settle(next, nil)
}

// onlyGuardsApplied reports whether every condition that could guard c comes before the join.
func (s *searcher) onlyGuardsApplied(from *partial, c *condition, built part) bool {
	known := from.bound.Union(built.defines())
	return !slices.ContainsFunc(from.conds, func(other *condition) bool {
		return other.id < c.id && other.reads.Within(known) && !slices.Contains(built.conds, other) && !isEquality(other.expr)
	})
}

func isEquality(e plan.Expr) bool {
	eq, ok := e.(*plan.Binary)
	return ok && eq.Op == plan.Equal
}

// equalitySides takes apart `a = b` where a reads only outer and b only inner, in either order.
func equalitySides(cond plan.Expr, outer, inner plan.VarSet) (a, b plan.Expr) {
	if !isEquality(cond) {
		return nil, nil
	}
	eq := cond.(*plan.Binary)
	for _, sides := range [...][2]plan.Expr{{eq.Left, eq.Right}, {eq.Right, eq.Left}} {
		a, b := plan.ExprReads(sides[0]), plan.ExprReads(sides[1])
		if a.Len() > 0 && b.Len() > 0 && a.Within(outer) && b.Within(inner) {
			return sides[0], sides[1]
		}
	}
	return nil, nil
}
