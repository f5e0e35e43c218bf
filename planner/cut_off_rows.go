package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

const (
	// A Cutoff needs leastCutOff rows, and cutOffShare times as many as are wanted, for a bound to come in time.
	leastCutOff = 1024
	cutOffShare = 16
	// cutOffGain is how many times its own cost a Cutoff must stand to save.
	cutOffGain = 4
	// mostSpared bounds the share of a plan's work that is counted as cut off, and so the loss if far fewer rows match than expected.
	mostSpared = 0.75
)

// cutOffRows tests rows against the bound of a Sort with a limit as soon as its first keys are known,
// ahead of the conditions and expansions that would be spent on those that cannot be among the best.
func (p *planner) cutOffRows() {
	if p.query.Kind != plan.Read {
		return
	}
	p.eachOutermost(func(ops plan.Pipeline) plan.Pipeline {
		for _, op := range ops {
			if shared, ok := op.(*plan.Parallel); ok {
				shared.Backward = wantsGreatest(shared.Body)
				shared.Body = p.withCutoffs(shared.Body)
			}
		}
		return p.withCutoffs(ops)
	})
}

func (p *planner) withCutoffs(ops plan.Pipeline) plan.Pipeline {
	for end := len(ops) - 1; end > 1; end-- {
		sort := boundedBy(ops[end])
		if sort == nil || !p.IgnoreStartup && plan.EstimateOf(ops[end-1]).Rows < max(leastCutOff, cutOffShare*p.rowsWanted(sort.Top)) {
			continue
		}
		cutoffs := p.cutoffsFor(ops[:end+1], plan.Clone(sort).Keys)
		for at := end - 1; at > 0; at-- {
			if cutoffs[at] != nil {
				ops = slices.Insert(ops, at, cutoffs[at])
			}
		}
	}
	return ops
}

// boundedBy returns the keys and the limit of an operator that comes by a bound on them, or nil.
func boundedBy(op plan.Op) *plan.Sort {
	sort, _ := op.(*plan.Sort)
	if cutoff, ok := op.(*plan.Cutoff); ok {
		sort = &plan.Sort{Keys: cutoff.Keys, Top: cutoff.Top}
	}
	if sort == nil || sort.Top == nil || plan.HasVolatile(sort) || holdsSubquery(sort) {
		return nil
	}
	return sort
}

// wantsGreatest reports whether the body of a Parallel keeps the rows with the greatest keys, in whatever
// order they come. Keys such as ids and times grow with the order of storage, which is then best read backward.
func wantsGreatest(body plan.Pipeline) bool {
	last := len(body) - 1
	switch op := body[last].(type) {
	case *plan.Aggregate:
		last -= count(needOf(op.Calls) != listing)
	case *plan.Condense:
		last--
	}
	sort := boundedBy(lastBeforeProjects(body[:last+1]))
	return sort != nil && sort.Keys[0].Descending
}

// rowsWanted guesses to which row a page reaches.
func (p *planner) rowsWanted(page *plan.Page) float64 {
	skip, _ := p.peek(page.Skip).(value.Int)
	limit, _ := p.peek(page.Limit).(value.Int)
	return float64(skip) + float64(limit)
}

// inlineProject reports whether op is a Project, and if so has keys read what that copies.
func (p *planner) inlineProject(keys []plan.SortKey, op plan.Op) bool {
	project, ok := op.(*plan.Project)
	for i := 0; ok && i < len(keys); i++ {
		p.inlineItems(&keys[i].Expr, project.Items)
	}
	return ok
}

// cutoffsFor returns what to put before each of ops, the last of which has a bound on keys. For each
// number of first keys there is at most one Cutoff, the earliest that pays.
func (p *planner) cutoffsFor(ops plan.Pipeline, keys []plan.SortKey) []plan.Op {
	cutoffs, work, latest := make([]plan.Op, len(ops)), costOf(ops[len(ops)-1:]), 0
	for at := len(ops) - 2; at > 0 && extendsRows(ops[at]); at-- {
		p.inlineProject(keys, ops[at])
		if pieces, ok := ops[at].(*plan.Piecewise); ok {
			keys = p.keysBeforeGrouping(keys, pieces.Body[len(pieces.Body)-1])
			for _, op := range slices.Backward(pieces.Body) {
				p.inlineProject(keys, op)
			}
		}
		defined := plan.Defines(ops[at])
		if unknown := slices.IndexFunc(keys, func(key plan.SortKey) bool { return plan.ExprReads(key.Expr).Meets(defined) }); unknown >= 0 {
			keys, latest = keys[:unknown], 0
		}
		if len(keys) == 0 {
			break
		}
		if work += plan.EstimateOf(ops[at]).Cost; searchesText(ops[at]) {
			work += plan.EstimateOf(ops[at]).Cost
		}
		read, rows := float64(costAtRandom), plan.EstimateOf(ops[at-1]).Rows
		if _, scans := ops[at-1].(*plan.Scan); scans {
			read = costInOrder
		}
		cost := p.exprCost(keys[0].Expr, read) + costScan
		if column, _ := p.columnOf(keys[0].Expr); value.KindOf(column.least) == value.KindString {
			cost += costAtRandom
		}
		if p.IgnoreStartup || cutOffGain*rows*cost <= work {
			cutoffs[latest], latest = nil, at
			cutoffs[at] = estimated(&plan.Cutoff{Keys: plan.Clone(&plan.Sort{Keys: keys}).Keys}, rows, rows*cost)
		}
	}
	return cutoffs
}

// searchesText reports whether op looks within strings, which its estimate takes to be no dearer than comparing them.
func searchesText(op plan.Op) bool {
	filter, ok := op.(*plan.Filter)
	return ok && plan.AnyExpr(filter.Cond, func(e plan.Expr) bool {
		binary, ok := e.(*plan.Binary)
		return ok && binary.Op > plan.In
	})
}

// afterCutoff returns what is left of the cost of from, if it starts by scanning the node that its rows will be sorted by.
func (s *searcher) afterCutoff(from *partial, cost float64) float64 {
	scan, ok := opAt(from.ops, 0).(*plan.Scan)
	top := s.out.top
	if !ok || top == nil || s.in.nested || s.in.rows > 1 || s.query.Kind != plan.Read || !s.enabled(cutOffRows) ||
		plan.ExprReads(top.Keys[0].Expr).Only() != scan.Var || !s.IgnoreStartup && (scan.Rows < 4*parallelRows || from.rows < leastCutOff) {
		return cost
	}
	kept := max(cutOffShare*s.rowsWanted(top.Top)/from.rows, 2/max(s.distinctValues(top.Keys[0].Expr), 1))
	return min(cost, scan.Cost+scan.Rows*costTop+cost*max(kept, 1-mostSpared))
}
