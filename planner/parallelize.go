package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

const (
	// parallelCost is the least estimated work, in nanoseconds, that is worth sharing out. Workers
	// start only once a run has in fact taken some time.
	parallelCost = 40_000
	// parallelRows is how many rows make enough shares for uneven ones to even out. Fewer will do
	// where they would otherwise leave lopsidedCost to one worker.
	parallelRows = 64
	lopsidedCost = 12 * parallelCost
	// costRelay is handing a worker's row back to one goroutine.
	costRelay = 3
)

// parallelize wraps each costly run of operators that treat rows one by one in a Parallel,
// together with the Aggregate, Sort, Collapse or Tabulate that ends it.
func (p *planner) parallelize() {
	if p.Threads > 1 {
		p.query.Body = p.shareOut(p.query.Body)
	}
}

func (p *planner) shareOut(ops plan.Pipeline) plan.Pipeline {
	if slices.ContainsFunc(ops, func(op plan.Op) bool { _, shared := op.(*plan.Parallel); return shared }) {
		return ops
	}
	for i := 0; i < len(ops) && !plan.Writes(ops[i]); i++ {
		p.shareOutBuilds(ops[i], opAt(ops, i+1))
	}
	var out plan.Pipeline
	ordered := false
	for i := 0; i < len(ops); {
		if plan.Writes(ops[i]) {
			// A transaction's own state is not for several goroutines to read.
			return append(out, ops[i:]...)
		}
		end := i
		for end < len(ops) && extendsRows(ops[end]) && !plan.MindsOrder(ops[end]) {
			ordered = ordered || p.givesOrder(ops, end)
			end++
		}
		if _, groups := opAt(ops, end).(*plan.Aggregate); groups && forgetsOrder(ops[end+1:]) {
			ordered = false
		}
		stop := end
		if end < len(ops) && mergesWorkers(ops[end], ordered) {
			stop++
		}
		start := p.firstShared(ops, i, stop)
		for _, op := range ops[i:start] {
			p.shareWithin(op)
		}
		out = append(out, ops[i:start]...)
		distinct, _ := opAt(ops, end).(*plan.Distinct)
		condenses := distinct != nil && !ordered && takesAllRows(ops[stop+1:])
		if body := ops[start:stop:stop]; len(body) > 0 && (p.worthSharing(opAt(ops, start-1), body, stop > end) || worthDividing(distinct, body, condenses)) {
			if condenses {
				body, stop = append(body, &plan.Condense{Estimate: distinct.Estimate, Vars: distinct.Vars}), stop+1
			} else if distinct != nil {
				body = append(body, plan.Clone(distinct)) // each worker drops the repeats that it can see
			}
			out = append(out, estimated(&plan.Parallel{Body: body}, plan.EstimateOf(body[len(body)-1]).Rows, costOf(body)))
		} else {
			out = append(out, body...)
		}
		if stop == end && end < len(ops) && !plan.Writes(ops[end]) {
			if search, ok := ops[end].(*plan.Traverse); ok {
				search.Shared = true
			}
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

func opAt(ops plan.Pipeline, i int) plan.Op {
	if i >= 0 && i < len(ops) {
		return ops[i]
	}
	return nil
}

// firstShared returns the first of ops from one up to another whose work can be shared, or to.
func (p *planner) firstShared(ops plan.Pipeline, from, to int) int {
	search := func(least float64) int {
		start := from
		for start < to && !canShare(ops, start, least) {
			start++
		}
		return start
	}
	if p.IgnoreStartup {
		return search(2)
	}
	even, lopsided := search(parallelRows), search(4*float64(p.Threads))
	if lopsided < even && costOf(ops[lopsided:even]) >= max(lopsidedCost, costOf(ops[even:to])/4) && !slices.ContainsFunc(ops[lopsided:even], holdsScan) {
		return lopsided
	}
	return even
}

// holdsScan reports whether op has a scan within it, which is shared out more evenly than few rows are.
func holdsScan(op plan.Op) bool {
	return plan.AnyOp(plan.Pipeline{op}, func(inner plan.Op) bool {
		_, scans := inner.(*plan.Scan)
		return scans && inner != op
	})
}

// canShare reports whether the work of ops[i] falls into at least so many pieces.
func canShare(ops plan.Pipeline, i int, least float64) bool {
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

func (p *planner) worthSharing(before plan.Op, body plan.Pipeline, merged bool) bool {
	work := costOf(body)
	if !merged && !p.IgnoreStartup && p.onlyCopies(before, body) {
		return false
	}
	if !merged {
		// Every row is copied on its way back to one goroutine.
		work -= plan.EstimateOf(body[len(body)-1]).Rows * costRelay
	}
	return p.IgnoreStartup || work >= parallelCost
}

// worthDividing reports whether distinct, which may be nil, is much work that workers would spare one
// goroutine: their tables are merged, or they leave it few of body's rows.
func worthDividing(distinct *plan.Distinct, body plan.Pipeline, merged bool) bool {
	return distinct != nil && distinct.Cost >= parallelCost && (merged || 4*distinct.Rows < plan.EstimateOf(body[len(body)-1]).Rows)
}

// onlyCopies reports whether body reads the columns of a scan or of an index's walk and no more, which
// is quicker than taking them over from another core.
func (p *planner) onlyCopies(before plan.Op, body plan.Pipeline) bool {
	_, scans := body[0].(*plan.Scan)
	seek, seeks := before.(*plan.Seek)
	project, projects := body[len(body)-1].(*plan.Project)
	return (scans && len(body) == 2 || seeks && seek.Ordered && len(body) == 1) && projects && !slices.ContainsFunc(project.Items, func(item plan.Item) bool {
		return plan.AnyExpr(item.Expr, func(e plan.Expr) bool {
			switch e.(type) {
			case *plan.Ref, *plan.ListOf, *plan.MapOf:
				return false
			}
			return !p.isScalar(e)
		})
	})
}

// extendsRows reports whether op gives the rows for each of its input rows on their own.
func extendsRows(op plan.Op) bool {
	switch op := op.(type) {
	case *plan.Traverse:
		return !op.Pooled
	case *plan.Aggregate, *plan.Distinct, *plan.Sort, *plan.Page, *plan.Collapse, *plan.Condense, *plan.Union,
		*plan.Tabulate, *plan.Parallel, *plan.CallProcedure, *plan.LoadCSV, *plan.Nearest:
		return false
	}
	return !plan.Writes(op)
}

// givesOrder reports whether a user can count on the order of the rows of ops[i].
func (p *planner) givesOrder(ops plan.Pipeline, i int) bool {
	switch op := ops[i].(type) {
	case *plan.Sort, *plan.CallProcedure, *plan.LoadCSV, *plan.Union, *plan.Apply:
		return true
	case *plan.Seek:
		return op.Ordered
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

// forgetsOrder reports whether the order in which ops get their rows can at most decide ties.
func forgetsOrder(ops plan.Pipeline) bool {
	for _, op := range ops {
		switch op := op.(type) {
		case *plan.Sort:
			return true
		case *plan.Aggregate:
			return len(op.Keys) == 0 && !slices.ContainsFunc(op.Calls, func(call plan.AggregateCall) bool { return call.Func.Name == "collect" })
		case *plan.Project, *plan.Filter:
		default:
			return false
		}
	}
	return false
}

// mergesWorkers reports whether op can take rows from several workers in any order.
func mergesWorkers(op plan.Op, ordered bool) bool {
	if plan.MindsOrder(op) {
		return false
	}
	switch op := op.(type) {
	case *plan.Aggregate:
		return !ordered || len(op.Keys) == 0
	case *plan.Sort:
		return !ordered
	case *plan.Collapse, *plan.Condense, *plan.Tabulate:
		return true
	}
	return false
}
