package planner

import (
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// rememberGain is how many rows there must be for each node, for a table of the nodes' values to pay.
const rememberGain = 6

// widestSpan is how far apart the values may lie by which results are remembered.
const widestSpan = 1 << 16

// rememberValues computes an expression of one node once for each node, where rows meet the same
// nodes again and again, or once for each value of a property that has few.
func (p *planner) rememberValues() {
	if p.query.Kind != plan.Read {
		return
	}
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		for i := 1; i < len(ops) && plan.ContestOf(ops) == nil; i++ {
			rows := plan.EstimateOf(ops[i-1]).Rows
			remember := func(e plan.Expr) plan.Expr {
				v := plan.ExprReads(e).Only()
				// A property that is read ahead of an expansion lets rows be merged there.
				if byValue := p.rememberedByValue(e, v, rows); byValue != nil && cheapestPlace(ops[:i], v) == i {
					return byValue
				}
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

// rememberedByValue returns nil unless e makes text or times out of one property of v, of close integers or dates.
func (p *planner) rememberedByValue(e plan.Expr, v plan.Var, rows float64) plan.Expr {
	if v == plan.NoVar || isComposed(e) || plan.HasSubquery(e) || plan.IsVolatile(e) {
		return nil
	}
	var key *plan.Property
	others, converts := false, false
	plan.Visitor{Expr: func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Property:
			if plan.VarOf(e.Of) == v {
				others, key = others || key != nil && key.Key != e.Key, e
				return false
			}
		case *plan.Ref:
			others = others || e.Var == v
		case *plan.Call:
			slow := e.Func.Result&^(value.TypeString|value.TypeInstant) == 0 || e.Func.Name == "duration.between" || e.Func.Name == "duration.inMonths"
			converts = converts || slow && !plan.IsConstant(e)
		case *plan.Binary:
			converts = converts || p.movesDate(e)
		}
		return true
	}}.WalkExpr(e)
	if key == nil || others || !converts {
		return nil
	}
	column, _ := p.columnOf(key)
	least, whole := wholeNumber(column.least)
	greatest, _ := wholeNumber(column.greatest)
	if span := uint64(greatest - least); !whole || span >= widestSpan || !p.IgnoreStartup && rows < rememberGain*float64(span) {
		return nil
	}
	return &plan.Remembered{Node: v, Body: e, Key: plan.Clone(key), Least: column.least, Span: greatest - least + 1}
}

// movesDate reports whether e adds more to a property's dates than days, which are quicker to add than to look up.
func (p *planner) movesDate(e *plan.Binary) bool {
	if units, ok := argumentOf("duration", e.Right).(*plan.MapOf); ok && len(units.Keys) == 1 && units.Keys[0] == "days" {
		return false
	}
	column, _ := p.columnOf(e.Left)
	return (e.Op == plan.Add || e.Op == plan.Subtract) && value.KindOf(column.least) == value.KindDate
}

func wholeNumber(v value.Value) (int64, bool) {
	switch v := v.(type) {
	case value.Int:
		return int64(v), true
	case value.Date:
		return int64(v), true
	}
	return 0, false
}

func isComposed(e plan.Expr) bool {
	switch e.(type) {
	case *plan.ListOf, *plan.MapOf:
		return true
	}
	return false
}

// isWorthRemembering reports whether e does more with a property than read it or do sums.
func (p *planner) isWorthRemembering(e plan.Expr) bool {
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
	return works && reads && !isComposed(e) && !plan.HasSubquery(e) && !plan.IsVolatile(e)
}
