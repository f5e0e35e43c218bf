package planner

import "github.com/uniq-db/uniq/planner/plan"

const (
	// parallelCost is the least estimated work, in nanoseconds, that is worth sharing out. Workers
	// start only once a run has in fact taken some time.
	parallelCost = 40_000
	// parallelRows is how many rows make enough shares for uneven ones to even out.
	parallelRows = 64
)

// parallelize wraps each costly run of operators that treat rows one by one in a Parallel,
// together with the Aggregate, Sort, Collapse or Tabulate that ends it.
func (p *planner) parallelize() {
	if p.Threads > 1 {
		p.query.Body = p.shareOut(p.query.Body)
	}
}

func (p *planner) shareOut(ops plan.Pipeline) plan.Pipeline {
	for _, op := range ops {
		if plan.Writes(op) {
			break
		}
		p.shareOutBuilds(op)
	}
	var out plan.Pipeline
	ordered := false
	for i := 0; i < len(ops); {
		if plan.Writes(ops[i]) {
			// A transaction's own state is not for several goroutines to read.
			return append(out, ops[i:]...)
		}
		end := i
		for end < len(ops) && extendsRows(ops[end]) && !plan.HasVolatile(ops[end]) {
			ordered = ordered || p.givesOrder(ops, end)
			end++
		}
		stop := end
		if end < len(ops) && mergesWorkers(ops[end], ordered) {
			stop++
		}
		start := i
		for start < stop && !p.canShare(ops, start) {
			start++
		}
		out = append(out, ops[i:start]...)
		if body := ops[start:stop:stop]; len(body) > 0 && p.worthSharing(body, stop > end) {
			if distinct, ok := opAt(ops, stop).(*plan.Distinct); ok && stop == end && !ordered && takesAllRows(ops[stop+1:]) {
				body, stop = append(body, &plan.Condense{Estimate: distinct.Estimate, Vars: distinct.Vars}), stop+1
			} else if ok && stop == end {
				body = append(body, plan.Clone(distinct)) // each worker drops the repeats that it can see
			}
			out = append(out, estimated(&plan.Parallel{Body: body}, plan.EstimateOf(body[len(body)-1]).Rows, costOf(body)))
		} else {
			out = append(out, body...)
		}
		if stop == end && end < len(ops) && !plan.Writes(ops[end]) {
			out = append(out, ops[end])
			stop++
		}
		if stop > end {
			ordered = ordered || p.givesOrder(ops, end)
		}
		i = stop
	}
	return out
}

// shareOutBuilds handles the pipelines within op that run once for the whole statement.
func (p *planner) shareOutBuilds(op plan.Op) {
	if union, ok := op.(*plan.Union); ok {
		for i := range union.Branches {
			union.Branches[i].Body = p.shareOut(union.Branches[i].Body)
		}
		return
	}
	var builds []*plan.Pipeline
	plan.Visitor{Op: func(op plan.Op) {
		switch op := op.(type) {
		case *plan.HashJoin:
			builds = append(builds, &op.Build)
		case *plan.MaskJoin:
			builds = append(builds, &op.Build)
		}
	}}.Walk(op)
	for _, build := range builds {
		if !plan.AnyOp(*build, func(op plan.Op) bool { _, ok := op.(*plan.Parallel); return ok }) {
			*build = p.shareOut(*build)
		}
	}
}

func opAt(ops plan.Pipeline, i int) plan.Op {
	if i < len(ops) {
		return ops[i]
	}
	return nil
}

// canShare reports whether the work of ops[i] falls into enough pieces.
func (p *planner) canShare(ops plan.Pipeline, i int) bool {
	least := float64(parallelRows)
	if p.IgnoreStartup {
		least = 2
	}
	rows := 1.0
	if i > 0 {
		rows = plan.EstimateOf(ops[i-1]).Rows
	}
	if _, isScan := ops[i].(*plan.Scan); isScan && rows < least {
		return plan.EstimateOf(ops[i]).Rows >= least && !narrowsToFew(ops[i:], least)
	}
	return rows >= least
}

// narrowsToFew reports whether a scan's filter leaves few rows, from which most of the work grows.
func narrowsToFew(ops plan.Pipeline, least float64) bool {
	filter, ok := opAt(ops, 1).(*plan.Filter)
	return ok && filter.Rows < least && costOf(ops[:2]) < costOf(ops[2:])
}

func (p *planner) worthSharing(body plan.Pipeline, merged bool) bool {
	work := costOf(body)
	if !merged {
		// Every row is copied on its way back to one goroutine.
		work -= plan.EstimateOf(body[len(body)-1]).Rows * costEmit * 2
	}
	return p.IgnoreStartup || work >= parallelCost
}

// extendsRows reports whether op gives the rows for each of its input rows on their own.
func extendsRows(op plan.Op) bool {
	switch op.(type) {
	case *plan.Aggregate, *plan.Distinct, *plan.Sort, *plan.Page, *plan.Collapse, *plan.Condense, *plan.Union,
		*plan.Tabulate, *plan.Parallel, *plan.CallProcedure, *plan.LoadCSV, *plan.Nearest:
		return false
	}
	return !plan.Writes(op)
}

// givesOrder reports whether a user can count on the order of the rows of ops[i].
func (p *planner) givesOrder(ops plan.Pipeline, i int) bool {
	switch ops[i].(type) {
	case *plan.Sort, *plan.CallProcedure, *plan.LoadCSV, *plan.Union, *plan.Apply:
		return true
	case *plan.Unwind:
		// The lists of many rows come in no order, unless those rows did.
		return i == 0 || plan.EstimateOf(ops[i-1]).Rows < parallelRows
	}
	return false
}

// takesAllRows reports whether ops give nothing until all their rows have come.
func takesAllRows(ops plan.Pipeline) bool {
	for _, op := range ops {
		if !extendsRows(op) {
			return mergesWorkers(op, false)
		}
	}
	return false
}

// mergesWorkers reports whether op can take rows from several workers in any order.
func mergesWorkers(op plan.Op, ordered bool) bool {
	if plan.HasVolatile(op) {
		return false
	}
	switch op := op.(type) {
	case *plan.Aggregate:
		for _, call := range op.Calls {
			if call.Func.Name == "collect" && call.Distinct { // it keeps the first of equal values
				return false
			}
		}
		return !ordered || len(op.Keys) == 0
	case *plan.Sort:
		return !ordered
	case *plan.Collapse, *plan.Condense, *plan.Tabulate:
		return true
	}
	return false
}
