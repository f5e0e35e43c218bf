package planner

import (
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// divideAggregate returns an Aggregate that makes subtotals of the keys and arguments of agg that are
// inside, and one that gives agg's rows from those. agg must not need its rows listed.
func (p *planner) divideAggregate(agg *plan.Aggregate, inside func(...plan.Expr) bool) (inner, outer *plan.Aggregate) {
	inner, outer = &plan.Aggregate{}, plan.Clone(agg)
	groupBy := func(e *plan.Expr) {
		if inside(*e) {
			key := plan.Item{Var: p.standIn(*e), Expr: *e}
			p.distinct[key.Var] = p.distinctValues(*e)
			inner.Keys, *e = append(inner.Keys, key), ref(key.Var)
		}
	}
	compute := func(call plan.AggregateCall) plan.Expr {
		call.Var = p.query.NewVar("", value.TypeAny)
		inner.Calls = append(inner.Calls, call)
		return ref(call.Var)
	}
	for i := range outer.Keys {
		groupBy(&outer.Keys[i].Expr)
	}
	var matches plan.Expr
	for i := range outer.Calls {
		call := &outer.Calls[i]
		name, within := call.Func.Name, inside(call.Args...)
		switch {
		case within && (name == "min" || name == "max"):
			call.Args = []plan.Expr{compute(*call)}
		case call.Distinct:
			for j := range call.Args {
				groupBy(&call.Args[j])
			}
		case name == "count" && (within || len(call.Args) == 0):
			call.Func, call.Args = p.function("sum"), []plan.Expr{compute(*call)}
		case within:
			subtotal := *call
			subtotal.Phase, call.Phase = plan.Subtotal, plan.GrandTotal
			if call.Args = []plan.Expr{compute(subtotal)}; name == "avg" {
				call.Args = append(call.Args, compute(plan.AggregateCall{Func: p.function("count"), Args: subtotal.Args, Pos: call.Pos}))
			}
		case needOf(outer.Calls[i:i+1]) == counting:
			if matches == nil {
				matches = compute(plan.AggregateCall{Func: p.function("count"), Pos: call.Pos})
			}
			call.Times = matches
		}
	}
	return inner, outer
}
