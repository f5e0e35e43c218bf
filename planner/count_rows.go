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
					if call := &op.Calls[j]; neverNull.Has(countedVar(call)) {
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

// countedVar returns x for count(x), and otherwise NoVar.
func countedVar(call *plan.AggregateCall) plan.Var {
	if call.Func.Name != "count" || call.Distinct || len(call.Args) != 1 {
		return plan.NoVar
	}
	return plan.VarOf(call.Args[0])
}

// countOptional returns what stands for op, which comes just before agg.
func (p *planner) countOptional(op plan.Op, agg *plan.Aggregate) plan.Op {
	optional, ok := op.(*plan.Optional)
	if !ok || len(optional.Body) != 1 || plan.HasVolatile(op, agg) {
		return op
	}
	if _, ok := optional.Body[0].(*plan.Match); !ok {
		return op
	}
	inner := plan.Defines(optional)
	counts := func(call plan.AggregateCall) bool { return inner.Has(countedVar(&call)) }
	others := &plan.Aggregate{Keys: agg.Keys, Calls: slices.DeleteFunc(slices.Clone(agg.Calls), counts)}
	if len(others.Calls) == len(agg.Calls) || plan.Reads(others).Meets(inner) || needOf(others.Calls) != presence {
		return op
	}
	n := p.query.NewVar("", value.TypeInt)
	for i := range agg.Calls {
		if call := &agg.Calls[i]; counts(*call) {
			call.Func, call.Args = p.function("sum"), []plan.Expr{ref(n)}
		}
	}
	return &plan.Project{Items: []plan.Item{{Var: n, Expr: &plan.Subquery{Mode: plan.Count, Body: optional.Body}}}}
}
