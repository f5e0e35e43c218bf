package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

const (
	// fewJoinedRows is the most rows that are expected to come in one batch.
	fewJoinedRows = 1000
	// hashMisses is how many times the cost of reaching a node it takes to reach a row of a hashed table.
	hashMisses = 8
	// fewKept is the share of rows below which a condition is worth starting from.
	fewKept = 0.5
)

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
		} else if v := part.reads().Only(); v != plan.NoVar {
			if next := s.joinAt(from, part, v, s.mayStartFarOff(from, part, first)); next != nil {
				offer(next)
			}
		}
	}
}

// mayStartFarOff reports whether a part could be better matched towards the node that it hangs on: it is
// all of a nested pattern, or it has conditions of its own and so may meet many rows half way.
func (s *searcher) mayStartFarOff(from *partial, hanging part, first bool) bool {
	if first && s.in.nested && !s.inner {
		return true
	}
	// The search for a table's rows could hand them all to another table, and so on.
	return !s.inner && from.rows*costProbe >= s.startup()/16 &&
		slices.ContainsFunc(hanging.conds, func(c *condition) bool { return c.share < fewKept })
}

// joinAt matches a part that hangs on one node just once, from wherever is best, and joins the rows to
// it on that node and on equal values. Without such values it does so only if farOff is set.
func (s *searcher) joinAt(from *partial, hanging part, v plan.Var, farOff bool) *partial {
	keys := s.keysAcross(from, hanging)
	if len(keys.conds) == 0 && !farOff || !s.enabled(joinByHash) || !s.canMask(v) || !s.isNode(v) || !s.canMatchAhead(hanging) ||
		slices.ContainsFunc(keys.conds, func(c *condition) bool { return c.canFail }) ||
		slices.ContainsFunc(hanging.edges, func(e *patternEdge) bool { return e.Length != nil }) {
		return nil
	}
	twin := s.query.NewVar(s.query.Vars[v].Name, value.TypeNode)
	s.labels[twin], s.domains[twin], s.nodes[twin] = s.labels[v], s.domains[v], s.nodes[v]
	built := part{nodes: append([]plan.Var{twin}, hanging.nodes...), conds: hanging.conds}
	for _, e := range hanging.edges {
		moved := *e
		for _, end := range [...]*plan.Var{&moved.From, &moved.To} {
			if *end == v {
				*end = twin
			}
		}
		built.edges = append(built.edges, &moved)
	}
	if len(keys.conds) == 0 {
		if s.keptOf(from, hanging, keys).Len() == 0 {
			return nil // a mask does that
		}
		keys.perRow = costProbe - costHashProbe // nodes alone index an array
	}
	keys.outer, keys.inner = append(keys.outer, ref(v)), append(keys.inner, ref(twin))
	keys.share *= s.skewInto(from, hanging) / max(s.domains[v].size, 1)
	return s.joinOn(from, hanging, built, keys)
}

func (s *searcher) join(from *partial, part part, first bool) *partial {
	// A table is built again after each write, which a nested pipeline may see for every row.
	if !s.enabled(joinByHash) || first && from.bound.Len() == 0 && (s.inner || from.rows <= 1) || s.in.changing && s.in.nested {
		return nil
	}
	keys := s.keysAcross(from, part)
	if ways := alternativesAcross(from, part.defines()); ways != nil && len(keys.conds) == 0 {
		return s.joinAlternatives(from, part, ways)
	}
	if len(keys.conds) == 0 {
		if joined := s.joinMembers(from, part); joined != nil {
			return joined
		}
	}
	return s.joinOn(from, part, part, keys)
}

// joinKeys are the two sides of the equalities that a join tests.
type joinKeys struct {
	conds        []*condition
	outer, inner []plan.Expr
	// members, if set, gives the built rows the variable that inner reads.
	members *plan.Unwind
	// share is that of all pairs which pass. The others are the costs of the two sides.
	share, perRow, perBuilt float64
}

func (s *searcher) keysAcross(from *partial, part part) joinKeys {
	keys, own := joinKeys{share: 1}, part.defines()
	for _, c := range from.conds {
		if outer, inner := equalitySides(c.expr, from.bound, own); outer != nil && (!c.canFail || s.onlyGuardsApplied(from, c, part)) {
			keys.conds, keys.outer, keys.inner = append(keys.conds, c), append(keys.outer, outer), append(keys.inner, inner)
			keys.share *= c.share
			keys.perRow, keys.perBuilt = keys.perRow+s.exprCost(outer, costAtRandom), keys.perBuilt+s.exprCost(inner, costInOrder)
		}
	}
	return keys
}

// keptOf returns the variables of a part that are still read after it has been joined on keys.
func (s *searcher) keptOf(from *partial, joined part, keys joinKeys) plan.VarSet {
	rest := *from
	rest.absorb(joined)
	rest.absorb(part{conds: keys.conds})
	return s.live(&rest).Intersect(joined.defines())
}

// joinOn binds a part by a join with the rows of built, which is that part or stands in for it.
// It returns nil if a table for a stand-in or for members, which a plan can do without, would take too much memory.
func (s *searcher) joinOn(from *partial, joined, built part, keys joinKeys) *partial {
	kept := s.keptOf(from, joined, keys)
	read := plan.ExprReads(keys.inner...)
	if keys.members != nil {
		read = plan.Reads(keys.members)
	}
	build, found := s.planPart(built, supply{rows: 1, changing: s.in.changing}, demand{vars: kept.Union(read)})
	if keys.members != nil {
		listed := s.listMembers(keys.members, found)
		build, found = append(slices.Clip(build), estimated(keys.members, listed.rows, listed.cost)), flow{rows: listed.rows, cost: found.cost + listed.cost}
	}
	if (len(built.nodes) > len(joined.nodes) || keys.members != nil) && !s.hasRoomFor(found.rows, len(keys.inner)+kept.Len()) {
		return nil
	}
	join, rows := &plan.HashJoin{Keys: keys.outer}, from.rows*found.rows*keys.share
	if s.out.need != listing && kept.Len() == 0 && s.enabled(countWithoutListing) {
		join.Weigh, join.Once, rows = s.out.need == counting, s.out.need == presence, min(rows, from.rows)
	}
	if len(join.Keys) > 0 {
		keys.perRow, keys.perBuilt = keys.perRow+costHashProbe, keys.perBuilt+costHashBuild
		if len(join.Keys) > 1 {
			misses := hashMisses * (missCost(found.rows) - missCost(0))
			keys.perRow, keys.perBuilt = keys.perRow+misses, keys.perBuilt+misses
		}
		join.FewRows = from.rows <= fewJoinedRows && found.rows > 8*from.rows && !s.in.changing
	}
	table := estimated(&plan.Tabulate{Keys: keys.inner}, found.rows, found.rows*(keys.perBuilt+costEmit))
	join.Build = append(slices.Clip(build), table)
	next := from.then(join, rows, s.startup()+found.cost+table.Cost+from.rows*keys.perRow+rows*costJoined)
	next.unique = plan.NoVar
	next.absorb(joined)
	next.absorb(part{conds: keys.conds})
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
