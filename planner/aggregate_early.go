package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// aggregateEarly merges rows ahead of the expansions that would multiply them, where they agree
// on all that is still read: a node, say, and a grouping key with few values.
func (p *planner) aggregateEarly() { p.eachOutermost(p.withCondensing) }

func (p *planner) withCondensing(ops plan.Pipeline) plan.Pipeline {
	for end := 0; end < len(ops); end++ {
		agg, ok := ops[end].(*plan.Aggregate)
		if !ok || needOf(agg.Calls) == listing || plan.HasVolatile(agg) {
			continue
		}
		var best *plan.Condense
		bestAt, bestGain := 0, 0.0
		for at := end - 1; at > 0 && carriesWeights(ops[at]); at-- {
			if !multipliesRows(ops[:at]) || !multipliesRows(ops[at:end]) {
				continue
			}
			if condense, gain := p.condenseBefore(ops[at:end+1], plan.EstimateOf(ops[at-1]).Rows); gain > bestGain {
				best, bestAt, bestGain = condense, at, gain
			}
		}
		if best != nil {
			best.Weigh = needOf(agg.Calls) == counting
			ops = slices.Insert(ops, bestAt, plan.Op(best))
			end++
		}
	}
	return ops
}

// multipliesRows reports whether the last rows of ops may repeat those of an earlier step.
func multipliesRows(ops plan.Pipeline) bool {
	for _, op := range slices.Backward(ops) {
		switch op.(type) {
		case *plan.Expand, *plan.Traverse, *plan.HashJoin, *plan.Optional, *plan.Unwind:
			return true
		case *plan.Aggregate, *plan.Distinct, *plan.Collapse:
			return false
		}
	}
	return false
}

func carriesWeights(op plan.Op) bool {
	switch op.(type) {
	case *plan.Expand, *plan.Traverse, *plan.Filter, *plan.Project, *plan.Weigh, *plan.MaskJoin, *plan.HashJoin, *plan.Optional:
		return !plan.HasVolatile(op)
	}
	return false
}

// condenseBefore returns the operator to put before rest, and the cost that it would save.
func (p *planner) condenseBefore(rest plan.Pipeline, rows float64) (*plan.Condense, float64) {
	vars := slices.Collect(rest.Reads(nil).All())
	keys := make([]plan.Expr, len(vars))
	var exact plan.VarSet
	for i, v := range vars {
		if _, isNode := p.nodes[v]; isNode {
			keys[i] = ref(v)
		} else if keys[i] = p.hoisted[v]; keys[i] == nil {
			return nil, 0
		} else if !isCondition(keys[i]) && tellsEqualValuesApart(rest, v) {
			if column, _ := p.columnOf(keys[i]); column.least == nil || value.KindOf(column.least) == value.KindFloat {
				return nil, 0
			}
			exact.Add(v)
		}
	}
	if len(vars) == 0 {
		return nil, 0
	}
	groups := p.groups(keys, rows)
	cost := p.startup() + rows*costGroup + groups*costHashBuild
	work := costOf(rest)
	for _, op := range rest {
		if join, ok := op.(*plan.HashJoin); ok {
			work -= costOf(join.Build) // it runs once, however many rows come
		}
	}
	// Half the saving, since the estimate of how many rows agree is a rough one.
	return estimated(&plan.Condense{Vars: vars, Exact: exact}, groups, cost), work*(1-groups/rows)/2 - cost
}

// tellsEqualValuesApart reports whether ops use v other than as a grouping key or in a comparison.
func tellsEqualValuesApart(ops plan.Pipeline, v plan.Var) bool {
	uses := 0
	plan.Visitor{
		Op: func(op plan.Op) {
			if agg, ok := op.(*plan.Aggregate); ok {
				for _, key := range agg.Keys {
					uses -= count(plan.VarOf(key.Expr) == v)
				}
			}
		},
		Expr: func(e plan.Expr) bool {
			if cmp, ok := e.(*plan.Binary); ok && cmp.Op.IsComparison() {
				uses -= count(plan.VarOf(cmp.Left) == v) + count(plan.VarOf(cmp.Right) == v)
			}
			uses += count(plan.VarOf(e) == v)
			return true
		},
	}.Walk(ops...)
	return uses > 0
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
