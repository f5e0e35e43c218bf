package planner

import "github.com/uniq-db/uniq/planner/plan"

// bounds lists the comparisons by which a scan of v can skip row groups, going by their least
// and greatest values.
func (s *searcher) bounds(v plan.Var, conds []*condition) []plan.Bound {
	if !s.enabled(skipRowGroups) {
		return nil
	}
	var bounds []plan.Bound
	for _, c := range conds {
		cmp, ok := c.expr.(*plan.Binary)
		if !ok || !cmp.Op.IsComparison() || cmp.Op == plan.NotEqual {
			continue
		}
		op, side, other := cmp.Op, cmp.Left, cmp.Right
		if plan.ExprReads(other).Has(v) {
			op, side, other = op.Mirror(), other, side
		}
		if property, ok := propertyOf(side); ok && property.v == v && !plan.ExprReads(other).Has(v) && !plan.HasSubquery(other) {
			bounds = append(bounds, plan.Bound{Key: property.key, Op: op, Value: plan.Clone(other)})
		}
	}
	return bounds
}
