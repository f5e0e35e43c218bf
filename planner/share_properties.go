package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// shareProperties reads a property once where several calls of an aggregate want it.
func (p *planner) shareProperties() {
	if p.query.Kind != plan.Read {
		return
	}
	p.eachOutermost(func(ops plan.Pipeline) plan.Pipeline {
		for at := len(ops) - 1; at > 0; at-- {
			aggregate, ok := ops[at].(*plan.Aggregate)
			if rows := plan.EstimateOf(ops[at-1]).Rows; ok && (p.IgnoreStartup || rows*costAtRandom >= parallelCost) {
				if items := p.takeRepeatedReads(aggregate); len(items) > 0 {
					ops = slices.Insert(ops, at, plan.Op(estimated(&plan.Project{Items: items}, rows, 0)))
				}
			}
		}
		return ops
	})
}

// takeRepeatedReads puts variables in the place of the properties that op's calls read more than once, and returns their definitions.
func (p *planner) takeRepeatedReads(op *plan.Aggregate) (items []plan.Item) {
	var places []*plan.Expr
	uses := map[propertyRef]int{}
	var visit func(e *plan.Expr)
	visit = func(e *plan.Expr) {
		if _, ok := p.columnOf(*e); ok {
			property, _ := propertyOf(*e)
			places = append(places, e)
			uses[property]++
			return
		}
		operands := plan.Operands(*e)
		if choice, ok := (*e).(*plan.Case); ok && len(choice.Whens) > 0 {
			operands = []*plan.Expr{&choice.Whens[0].Cond} // few rows may come to the rest
		}
		for _, operand := range operands {
			visit(operand)
		}
	}
	for _, call := range op.Calls {
		for i := range call.Args {
			visit(&call.Args[i])
		}
	}
	shared := map[propertyRef]plan.Var{}
	for _, e := range places {
		property, _ := propertyOf(*e)
		if uses[property] < 2 {
			continue
		}
		if shared[property] == plan.NoVar {
			shared[property] = p.standIn(*e)
			items = append(items, plan.Item{Var: shared[property], Expr: *e})
		}
		*e = ref(shared[property])
	}
	return items
}
