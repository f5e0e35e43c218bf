package exec

import (
	"strings"
	"time"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// PlanNode is an operator as EXPLAIN and PROFILE show it.
type PlanNode struct {
	Operator, Detail string
	Estimate         float64
	// Profiled says that the next three were measured. Time is summed over the workers, and
	// leaves out that of other operators.
	Profiled     bool
	Rows, Memory int64
	Time         time.Duration
	// Children has the operator before this one, and then the pipelines that it holds.
	Children []*PlanNode
}

type explainer struct {
	plan.Describer
	// profile is nil for EXPLAIN.
	profile func(plan.Op) *flow.Profile
}

func explain(query *plan.Query, args []value.Value, profile func(plan.Op) *flow.Profile) *PlanNode {
	e := explainer{plan.Describer{Query: query, Args: args}, profile}
	names := make([]string, len(query.Columns))
	for i, column := range query.Columns {
		names[i] = column.Name
	}
	root := &PlanNode{Operator: "Result", Detail: strings.Join(names, ", "), Estimate: 1, Profiled: profile != nil, Rows: 1}
	if last := e.pipeline(query.Body, nil, false); last != nil {
		root.Estimate, root.Rows, root.Children = last.Estimate, last.Rows, []*PlanNode{last}
	}
	return root
}

// pipeline puts ops on top of input, and returns the last.
func (e explainer) pipeline(ops plan.Pipeline, input *PlanNode, parallel bool) *PlanNode {
	for _, op := range ops {
		if shared, ok := op.(*plan.Parallel); ok {
			input = e.pipeline(shared.Body, input, true)
			continue
		}
		if pieces, ok := op.(*plan.Piecewise); ok {
			input = e.pipeline(pieces.Body, input, parallel)
			input.Detail += ", in pieces"
			continue
		}
		node := &PlanNode{Estimate: plan.EstimateOf(op).Rows, Profiled: e.profile != nil}
		if node.Operator, node.Detail = e.Op(op); parallel {
			node.Operator += " (parallel)"
		}
		if node.Profiled {
			p := e.profile(op)
			node.Rows, node.Memory, node.Time = p.Rows.Load(), p.PeakBytes.Load(), time.Duration(p.Nanos.Load())
		}
		if input != nil {
			node.Children = append(node.Children, input)
		}
		parts := op.Parts()
		for _, expr := range parts.Exprs {
			for _, sub := range plan.Subqueries(*expr) {
				parts.Bodies = append(parts.Bodies, &sub.Body)
			}
		}
		for _, body := range parts.Bodies {
			if child := e.pipeline(*body, nil, false); child != nil {
				node.Children = append(node.Children, child)
			}
		}
		input = node
	}
	return input
}
