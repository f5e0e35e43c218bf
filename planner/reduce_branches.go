package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// reductionGain is how many times fewer rows the branches must give for a second operator to pay.
const reductionGain = 4

// reduceBranches has each branch of a union make its own subtotals, or keep its own best rows, for the
// Aggregate or Sort that follows. The workers of a branch then need not hand their rows to one goroutine.
func (p *planner) reduceBranches() {
	ops := p.query.Body
	for at := 0; at < len(ops) && p.query.Kind == plan.Read; at++ {
		union := unionOf(ops[at])
		if union == nil {
			continue
		}
		end := at + 1
		for movesIntoBranches(opAt(ops, end)) {
			end++
		}
		inner, outer, kept := p.reductionOf(opAt(ops, end))
		runs, rows := 1.0, plan.EstimateOf(ops[end-1]).Rows
		if at > 0 {
			runs = max(1, plan.EstimateOf(ops[at-1]).Rows)
		}
		given := runs * kept * float64(len(union.Branches))
		if inner == nil || !p.IgnoreStartup && (rows*costRelay < runs*parallelCost || given*reductionGain > rows) {
			continue
		}
		tail := append(ops[at+1:end:end], inner)
		ops[end] = outer
		outputs := ops[end:].Reads(p.results()).Intersect(tail.Defines().With(union.Vars...))
		extendBranches(union, tail, plan.EstimateOf(ops[at]).Rows, outputs)
		union.Rows, union.Cost = given/runs, union.Cost+costOf(tail)/runs
		estimated(ops[at], given, runs*union.Cost)
		plan.EstimateOf(outer).Cost = given * costGroup
		ops = slices.Delete(ops, at+1, end)
	}
	p.query.Body = ops
}

// unionOf returns the Union that op is, or that it runs for each row, or nil.
func unionOf(op plan.Op) *plan.Union {
	if apply, ok := op.(*plan.Apply); ok && !apply.Unit && len(apply.Body) == 1 {
		op = apply.Body[0]
	}
	union, _ := op.(*plan.Union)
	return union
}

// movesIntoBranches reports whether copies of op do no more work together than op alone.
func movesIntoBranches(op plan.Op) bool {
	switch op.(type) {
	case *plan.Filter, *plan.Project, *plan.Expand, *plan.Unwind:
		return !plan.HasVolatile(op) && !holdsSubquery(op)
	}
	return false
}

func holdsSubquery(op plan.Op) bool {
	return slices.ContainsFunc(op.Parts().Exprs, func(e *plan.Expr) bool { return plan.HasSubquery(*e) })
}

// reductionOf divides op into what each branch can do, which gives so many rows, and what is then left to do.
// inner is nil if op cannot be divided.
func (p *planner) reductionOf(op plan.Op) (inner, outer plan.Op, rows float64) {
	if op == nil || plan.HasVolatile(op) || holdsSubquery(op) {
		return nil, nil, 0
	}
	switch op := op.(type) {
	case *plan.Aggregate:
		if needOf(op.Calls) != listing {
			subtotals, total := p.divideAggregate(op, func(...plan.Expr) bool { return true })
			rows = op.Rows
			for _, key := range subtotals.Keys[len(op.Keys):] {
				rows *= p.groups([]plan.Expr{key.Expr}, op.Held)
			}
			return estimated(subtotals, rows, op.Cost), total, rows
		}
	case *plan.Sort:
		if op.Top != nil && op.Top.Skip == nil {
			return plan.Clone(op), op, op.Rows
		}
	}
	return nil, nil, 0
}

// extendBranches ends each branch with a copy of tail, whose estimates are for so many rows, and has it give outputs.
func extendBranches(union *plan.Union, tail plan.Pipeline, rows float64, outputs plan.VarSet) {
	vars := slices.Collect(outputs.All())
	for i := range union.Branches {
		branch := &union.Branches[i]
		own, rename := plan.EstimateOf(branch.Body[len(branch.Body)-1]).Rows, &plan.Project{}
		for k, v := range union.Vars {
			if branch.Outputs[k] != v {
				rename.Items = append(rename.Items, plan.Item{Var: v, Expr: ref(branch.Outputs[k])})
			}
		}
		if len(rename.Items) > 0 {
			branch.Body = append(branch.Body, estimated(rename, own, 0))
		}
		share := min(1, own/max(rows, 1))
		for k, op := range plan.Clone(tail) {
			estimate := plan.EstimateOf(op)
			if estimate.Cost *= share; k < len(tail)-1 {
				estimate.Rows *= share
			}
			branch.Body = append(branch.Body, op)
		}
		branch.Outputs = vars
	}
	union.Vars = vars
}
