package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// hoistGain is how many times fewer rows must have a property read to carry it along instead.
const hoistGain = 3

// hoistProperties reads a property before the expansions that repeat its node, and not after.
func (p *planner) hoistProperties() {
	if p.query.Kind != plan.Read {
		return
	}
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		if plan.ContestOf(ops) != nil {
			return ops // it reads each value once as it is
		}
		// reads[i] holds the items to compute before ops[i].
		reads := map[int][]plan.Item{}
		type placed struct {
			at int
			propertyRef
		}
		known := map[placed]plan.Var{}
		for i, op := range ops {
			var locals plan.VarSet
			if project, ok := op.(*plan.Project); ok {
				locals = plan.Defines(project)
			}
			hoist := func(e plan.Expr) plan.Expr {
				property, ok := propertyOf(e)
				if !ok || locals.Has(property.v) || !p.isScalar(e) {
					return e
				}
				at := cheapestPlace(ops[:i], property.v)
				if at == i {
					return e
				}
				key := placed{at, property}
				if known[key] == plan.NoVar {
					known[key] = p.query.NewVar(plan.Describer{Query: p.query}.Expr(e), value.TypeAny)
					p.hoisted[known[key]] = e
					reads[at] = append(reads[at], plan.Item{Var: known[key], Expr: e})
				}
				return ref(known[key])
			}
			switch op.(type) {
			case *plan.Filter, *plan.Project, *plan.Aggregate:
				for _, e := range op.Parts().Exprs {
					plan.Rewrite(e, hoist)
				}
			}
		}
		var out plan.Pipeline
		for i, op := range ops {
			if items := reads[i]; items != nil {
				rows := plan.EstimateOf(ops[i-1]).Rows
				out = append(out, estimated(&plan.Project{Items: items}, rows, rows*costAtRandom))
			}
			out = append(out, op)
		}
		return out
	})
}

// isScalar reports whether e is a property of a pattern's variable that is cheap to carry.
func (p *planner) isScalar(e plan.Expr) bool {
	column, ok := p.columnOf(e)
	return ok && column.least != nil
}

// cheapestPlace returns the index before which a property of v should be read, when it is
// wanted after all of ops.
func cheapestPlace(ops plan.Pipeline, v plan.Var) int {
	best := len(ops)
	if best == 0 {
		return 0
	}
	fewest := plan.EstimateOf(ops[best-1]).Rows / hoistGain
	for i, op := range slices.Backward(ops) {
		if rows := plan.EstimateOf(op).Rows; rows < fewest {
			best, fewest = i+1, rows
		}
		if !extendsRows(op) || plan.Defines(op).Has(v) {
			break
		}
	}
	return best
}
