package planner

import "github.com/uniq-db/uniq/planner/plan"

// rememberGain is how many rows there must be for each node, for a table of the nodes' values to pay.
const rememberGain = 6

// rememberValues computes an expression of one node once for each node, where rows meet the same
// nodes again and again.
func (p *planner) rememberValues() {
	if p.query.Kind != plan.Read {
		return
	}
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		for i := 1; i < len(ops) && plan.ContestOf(ops) == nil; i++ {
			rows := plan.EstimateOf(ops[i-1]).Rows
			remember := func(e plan.Expr) plan.Expr {
				v := plan.ExprReads(e).Only()
				labels, isNode := p.nodes[v]
				if !isNode || !p.IgnoreStartup && rows < rememberGain*p.domain(labels).size || !p.isWorthRemembering(e) ||
					isCondition(e) && p.isTestOfOne(e) && cheapestPlace(ops[:i], v) < i { // hoist_properties does better
					return e
				}
				return &plan.Remembered{Node: v, Body: e}
			}
			switch ops[i].(type) {
			case *plan.Filter, *plan.Project, *plan.Aggregate:
				for _, e := range ops[i].Parts().Exprs {
					if p.IgnoreStartup || rows >= rowsPerPiece {
						plan.Rewrite(e, remember)
					}
				}
			}
		}
		return ops
	})
}

// isWorthRemembering reports whether e does more with a property than read it or do sums.
func (p *planner) isWorthRemembering(e plan.Expr) bool {
	switch e.(type) {
	case *plan.ListOf, *plan.MapOf:
		return false
	}
	works := plan.AnyExpr(e, func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Call:
			return !plan.IsConstant(e)
		case *plan.Property:
			return plan.VarOf(e.Of) == plan.NoVar
		case *plan.Binary:
			return e.Op > plan.In
		}
		return false
	})
	reads := plan.AnyExpr(e, func(e plan.Expr) bool { _, ok := propertyOf(e); return ok })
	return works && reads && !plan.HasSubquery(e) && !plan.IsVolatile(e)
}
