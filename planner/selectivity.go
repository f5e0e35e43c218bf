package planner

import (
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// Shares of rows that pass a condition about which the statistics say nothing.
const (
	shareEqual   = 0.05
	shareText    = 0.05
	shareRange   = 0.33
	shareUnknown = 0.5
)

// selectivity guesses the share of rows for which cond is true.
func (p *planner) selectivity(cond plan.Expr) float64 {
	switch e := cond.(type) {
	case *plan.Logical:
		all, none := 1.0, 1.0
		for _, arg := range e.Args {
			share := p.selectivity(arg)
			all, none = all*share, none*(1-share)
		}
		if e.Op == plan.And {
			return all
		}
		return 1 - none
	case *plan.Unary:
		present := 1.0
		if column, ok := p.columnOf(e.Arg); ok {
			present = column.present
		}
		switch e.Op {
		case plan.IsNotNull:
			return present
		case plan.IsNull:
			return max(1-present, 0.01)
		default:
			return max(1-p.selectivity(e.Arg), 0.01)
		}
	case *plan.Binary:
		return p.binarySelectivity(e)
	case *plan.Disjoint:
		return 1
	case *plan.HasLabels:
		return 0.9 // mostly it repeats what an earlier pattern said
	case *plan.Subquery:
		return min(0.9, p.subqueries[e].rows)
	}
	return shareUnknown
}

func (p *planner) binarySelectivity(e *plan.Binary) float64 {
	switch e.Op {
	case plan.Equal:
		return p.equalShare(e.Left, e.Right)
	case plan.NotEqual:
		return max(1-p.equalShare(e.Left, e.Right), 0.01)
	case plan.In:
		n := p.listLength(e.Right)
		if list, ok := p.peek(e.Right).(value.List); ok {
			n = float64(max(1, len(list)))
		}
		return min(n*p.equalShare(e.Left, e.Left), 0.9)
	case plan.Less, plan.LessOrEqual, plan.Greater, plan.GreaterOrEqual:
		if column, ok := p.columnOf(e.Left); ok {
			return column.rangeShare(e.Op, p.peek(e.Right))
		}
		if column, ok := p.columnOf(e.Right); ok {
			return column.rangeShare(e.Op.Mirror(), p.peek(e.Left))
		}
		return shareRange
	default:
		return shareText
	}
}

func (p *planner) equalShare(a, b plan.Expr) float64 {
	if most := max(p.distinctValues(a), p.distinctValues(b)); most > 0 {
		return 1 / max(most, 1)
	}
	return shareEqual
}

// distinctValues guesses how many values e takes, and is zero if nothing is known.
func (p *planner) distinctValues(e plan.Expr) float64 {
	if column, ok := p.columnOf(e); ok {
		return max(column.distinct, 1)
	}
	if isCondition(e) {
		return 2
	}
	if call, ok := e.(*plan.Call); ok && (call.Func.Name == "id" || call.Func.Name == "elementId") {
		e = call.Args[0]
	}
	if labels, ok := p.nodes[plan.VarOf(e)]; ok {
		return p.domain(labels).size
	}
	return p.distinct[plan.VarOf(e)]
}

// columnOf returns the statistics of e if it is a property of a pattern's variable.
func (p *planner) columnOf(e plan.Expr) (column, bool) {
	property, ok := propertyOf(e)
	if !ok {
		return column{}, false
	}
	if labels, ok := p.nodes[property.v]; ok {
		return p.nodeColumn(labels, property.key), true
	}
	if types, ok := p.edges[property.v]; ok {
		return p.edgeColumn(types, property.key), true
	}
	return column{}, false
}

// rangeShare takes the values to be spread evenly between the least and the greatest.
func (c column) rangeShare(op plan.BinaryOp, bound value.Value) float64 {
	x, known := position(bound)
	low, hasLow := position(c.least)
	high, hasHigh := position(c.greatest)
	if !known || !hasLow || !hasHigh || !(high > low) {
		return shareRange * c.present
	}
	share := (x - low) / (high - low)
	if op == plan.Greater || op == plan.GreaterOrEqual {
		share = 1 - share
	}
	if !(share > 0) {
		share = 0
	}
	return min(max(share, 1/max(c.distinct, 1)), 1) * c.present
}

func position(v value.Value) (float64, bool) {
	switch v := v.(type) {
	case value.Int:
		return float64(v), true
	case value.Float:
		return float64(v), true
	case value.Date:
		return float64(v), true
	case value.DateTime:
		return float64(v.Seconds), true
	case value.LocalDateTime:
		return float64(v.Seconds), true
	}
	return 0, false
}
