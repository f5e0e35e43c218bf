package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// hoistGain is how many times fewer rows must have a property read to carry it along instead.
const hoistGain = 3

// hoistProperties reads or tests a property before the expansions that repeat its node, and not after.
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
				if isCondition(e) && p.isTestOfOne(e) {
					property = propertyRef{v: plan.ExprReads(e).Only()}
				} else if !ok || !p.isScalar(e) {
					return e
				}
				if locals.Has(property.v) {
					return e
				}
				at := cheapestPlace(ops[:i], property.v)
				if at == i {
					return e
				}
				key := placed{at, property}
				if !ok || known[key] == plan.NoVar {
					known[key] = p.standIn(e)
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

// standIn returns a new variable for e, with its name if it is a variable or a property of one.
func (p *planner) standIn(e plan.Expr) plan.Var {
	name := ""
	if p.isPlainRead(e) {
		name = plan.Describer{Query: p.query}.Expr(e)
	}
	return p.query.NewVar(name, value.TypeAny)
}

// isScalar reports whether e is a property of a pattern's variable that is cheap to carry.
func (p *planner) isScalar(e plan.Expr) bool {
	column, ok := p.columnOf(e)
	return ok && column.least != nil
}

// shareRead is for what share of the rows of ops a property of v will have to be read.
func shareRead(ops plan.Pipeline, v plan.Var) float64 {
	if at := cheapestPlace(ops, v); at < len(ops) {
		return plan.EstimateOf(ops[at-1]).Rows / plan.EstimateOf(ops[len(ops)-1]).Rows
	}
	return 1
}

// isTestOfOne reports whether e is a condition on the properties of one variable, which cannot fail.
func (p *planner) isTestOfOne(e plan.Expr) bool {
	_, isNode := p.nodes[plan.ExprReads(e).Only()]
	_, isEdge := p.edges[plan.ExprReads(e).Only()]
	return (isNode || isEdge) && !plan.HasSubquery(e) && !p.canFail(e)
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
