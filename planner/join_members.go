package planner

import (
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// joinMembers joins on `x IN list`, where the rows so far give one of those and a part the other. The side
// with the list gets a row for each of its members. It returns nil if there is no such condition.
func (s *searcher) joinMembers(from *partial, part part) *partial {
	own := part.defines()
	for _, c := range from.conds {
		in, ok := c.expr.(*plan.Binary)
		if !ok || in.Op != plan.In || plan.HasSubquery(in) || c.canFail && !s.onlyGuardsApplied(from, c, part) {
			continue
		}
		x, list := plan.ExprReads(in.Left), plan.ExprReads(in.Right)
		listsOuter := x.Within(own) && list.Within(from.bound)
		if x.Len() == 0 || list.Len() == 0 || !listsOuter && (!x.Within(from.bound) || !list.Within(own)) {
			continue
		}
		length := max(s.listLength(in.Right), 1)
		members := &plan.Unwind{List: in.Right, Var: s.query.NewVar("", value.TypeAny), Members: true, Pos: in.Pos}
		keys := joinKeys{conds: []*condition{c}, share: min(c.share/length, 1/max(s.distinctValues(in.Left), 1))}
		if !listsOuter {
			keys.outer, keys.inner, keys.members = []plan.Expr{in.Left}, []plan.Expr{ref(members.Var)}, members
			keys.perRow = s.exprCost(in.Left, costAtRandom)
			return s.joinOn(from, part, part, keys)
		}
		keys.outer, keys.inner, keys.perBuilt = []plan.Expr{ref(members.Var)}, []plan.Expr{in.Left}, s.exprCost(in.Left, costInOrder)
		listed := s.listMembers(members, flow{rows: from.rows})
		return s.joinOn(from.then(members, listed.rows, listed.cost), part, part, keys)
	}
	return nil
}

// listMembers returns what comes of giving some rows one for each member of their lists.
func (p *planner) listMembers(op *plan.Unwind, in flow) flow {
	rows := in.rows * max(p.listLength(op.List), 1)
	return flow{rows: rows, cost: in.rows*p.exprCost(op.List, costAtRandom) + rows*(costEmit+costGroup)}
}
