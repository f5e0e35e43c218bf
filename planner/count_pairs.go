package planner

import (
	"math"
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// countPairs counts a part that is two edges, which hang on bound nodes and need only differ. Its
// rows are the product of the lengths of two lists, less the edges that are in both.
func (s *searcher) countPairs(from *partial, part part) *partial {
	if s.out.need != counting || len(part.edges) != 2 || len(part.nodes) != 2 || len(part.conds) != 1 {
		return nil
	}
	differ := part.conds[0]
	if _, ok := differ.expr.(*plan.Disjoint); !ok || !differ.reads.Within(plan.SetOf(part.edges[0].Var, part.edges[1].Var)) {
		return nil
	}
	var steps [2]plan.Step
	pairs, cost := 1.0, float64(costProbe)
	for i, e := range part.edges {
		near := e.From
		if !from.bound.Has(near) {
			near = e.To
		}
		far, direction := e.other(near)
		if e.Length != nil || !from.bound.Has(near) {
			return nil
		}
		steps[i] = plan.Step{From: near, Direction: direction, Types: e.Types, Labels: s.labels[far]}
		pairs, cost = pairs*s.fanout(steps[i], s.domains[near], s.domains[far]), cost+1+s.locateCost(from, near)
	}
	shared := s.countShared(steps[0], steps[1])
	if shared == nil {
		return nil
	}
	product := &plan.Binary{Op: plan.Multiply, Left: s.countEdges(steps[0], plan.NoVar), Right: s.countEdges(steps[1], plan.NoVar)}
	next := from.then(&plan.Weigh{Count: &plan.Binary{Op: plan.Subtract, Left: product, Right: shared}}, from.rows*-math.Expm1(-pairs), from.rows*cost)
	next.absorb(part)
	return next
}

// countShared returns the count of the edges that two steps both take, or nil if that is no simple matter.
func (s *searcher) countShared(a, b plan.Step) plan.Expr {
	both := plan.Step{From: a.From, Direction: a.Direction, Types: plan.BothLabels(a.Types, b.Types)}
	if a.Direction != plan.Either && b.Direction == a.Direction.Reverse() {
		// Each step must lead to where the other starts.
		var meet []plan.Expr
		for _, test := range []*plan.HasLabels{{Of: ref(b.From), Test: a.Labels}, {Of: ref(a.From), Test: b.Labels}} {
			if test.Test != nil && (test.Test.Op != plan.LabelIs || !slices.Contains(s.labels[plan.VarOf(test.Of)].Required(), test.Test.Name)) {
				meet = append(meet, test)
			}
		}
		if meet == nil {
			return s.countEdges(both, b.From)
		}
		return &plan.Case{Whens: []plan.When{{Cond: plan.Conjoin(meet...), Then: s.countEdges(both, b.From)}}, Else: &plan.Literal{Value: value.Int(0)}}
	}
	if a.From != b.From {
		return nil
	}
	if both.Labels = plan.BothLabels(a.Labels, b.Labels); a.Direction == plan.Either {
		both.Direction = b.Direction
	}
	return s.countEdges(both, plan.NoVar)
}

// countEdges returns the count of a step's edges, or of those that lead to a bound node.
func (p *planner) countEdges(step plan.Step, to plan.Var) plan.Expr {
	expand := &plan.Expand{Step: step, Edge: p.query.NewVar("", value.TypeEdge), To: to, Into: to != plan.NoVar}
	if !expand.Into {
		expand.To = p.query.NewVar("", value.TypeNode)
	}
	return &plan.Subquery{Mode: plan.Count, Body: plan.Pipeline{expand}}
}
