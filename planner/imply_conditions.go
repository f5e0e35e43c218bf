package planner

import "github.com/uniq-db/uniq/planner/plan"

// implyConditions adds what an OR across variables asks of each one alone, which can be tested as soon as
// that is bound: `a.x = 1 AND b.y = 2 OR a.x = 3 AND b.y = 4` holds only if `a.x IN [1, 3]`.
func (b *patternBuilder) implyConditions() {
	for _, c := range b.conds {
		or, ok := c.expr.(*plan.Logical)
		if !ok || or.Op != plan.Or || c.canFail || c.reads.Len() < 2 || plan.HasSubquery(or) {
			continue
		}
		for v := range c.reads.All() {
			e := askedOf(or, v)
			if e == nil {
				continue
			}
			if implied := b.weigh(len(b.conds), e); implied.share < fewKept && !implied.canFail {
				b.conds, c.share = append(b.conds, implied), min(1, c.share/max(implied.share, 1e-12))
			}
		}
	}
}

// askedOf returns the OR of what each alternative asks of v alone, or nil if one asks nothing.
func askedOf(or *plan.Logical, v plan.Var) plan.Expr {
	asked := &plan.Logical{Op: plan.Or, Pos: or.Pos}
	for _, alternative := range or.Args {
		own := without(plan.Conjuncts(alternative), func(e plan.Expr) bool { return plan.ExprReads(e).Only() != v })
		if len(own) == 0 {
			return nil
		}
		asked.Args = append(asked.Args, plan.Clone(plan.Conjoin(own...)))
	}
	return equalitiesAsIn(asked)
}
