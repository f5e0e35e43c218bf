package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// countRows frees counts from the variables that they name, so that matches can be counted and
// not listed. count(x) is count(*) where a pattern defines x, and the sum of a COUNT { } where
// an optional pattern does.
func (p *planner) countRows() {
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		var neverNull plan.VarSet
		for i, op := range ops {
			switch op := op.(type) {
			case *plan.Match:
				neverNull.AddAll(plan.Defines(op))
			case *plan.Aggregate:
				for j := range op.Calls {
					if call := &op.Calls[j]; neverNull.Has(plan.VarOf(counted(call))) {
						call.Args = nil
					}
				}
				if i > 0 {
					ops[i-1] = p.countOptional(ops[i-1], op)
				}
			}
		}
		return ops
	})
}

// counted returns x for count(x), and otherwise nil.
func counted(call *plan.AggregateCall) plan.Expr {
	if call.Func.Name != "count" || call.Distinct || len(call.Args) != 1 {
		return nil
	}
	return call.Args[0]
}

// countOptional returns what stands for op, which comes just before agg.
func (p *planner) countOptional(op plan.Op, agg *plan.Aggregate) plan.Op {
	optional, ok := op.(*plan.Optional)
	if !ok || len(optional.Body) != 1 || plan.HasVolatile(op, agg) {
		return op
	}
	match, ok := optional.Body[0].(*plan.Match)
	if !ok {
		return op
	}
	inner := plan.Defines(optional)
	counts := func(call plan.AggregateCall) bool { return inner.Has(plan.VarOf(counted(&call))) }
	// A count of a property is one of the matches that have it. That test would change which path is shortest.
	var present plan.Expr
	if at := slices.IndexFunc(agg.Calls, func(call plan.AggregateCall) bool { return plan.ExprReads(call.Args...).Meets(inner) }); at >= 0 {
		first := counted(&agg.Calls[at])
		if property, ok := propertyOf(first); ok && p.isEntity(ref(property.v)) && !hasShortestPath(match) {
			present = &plan.Unary{Op: plan.IsNotNull, Arg: first}
			counts = func(call plan.AggregateCall) bool {
				other, ok := propertyOf(counted(&call))
				return ok && other == property
			}
		}
	}
	others := &plan.Aggregate{Keys: agg.Keys, Calls: slices.DeleteFunc(slices.Clone(agg.Calls), counts)}
	if len(others.Calls) == len(agg.Calls) || plan.Reads(others).Meets(inner) || needOf(others.Calls) != presence {
		return op
	}
	if present != nil {
		match.Where = plan.Conjoin(append(plan.Conjuncts(match.Where), present)...)
	}
	n := p.query.NewVar("", value.TypeInt)
	for i := range agg.Calls {
		if call := &agg.Calls[i]; counts(*call) {
			call.Func, call.Args = p.function("sum"), []plan.Expr{ref(n)}
		}
	}
	return &plan.Project{Items: []plan.Item{{Var: n, Expr: &plan.Subquery{Mode: plan.Count, Body: optional.Body}}}}
}
