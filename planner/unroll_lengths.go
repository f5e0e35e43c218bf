package planner

import (
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
)

// longestUnrolled bounds unrolling, since the pairs of edges that must differ grow as its square.
const longestUnrolled = 4

// unroll writes `-[*3]-` as three edges, which can be reordered and counted like any others,
// if nothing reads the list.
func (b *patternBuilder) unroll(e *patternEdge) bool {
	n := e.Length.Min
	if n != e.Length.Max || n < 1 || n > longestUnrolled || e.Length.Where != nil || b.read.Has(e.Var) || !b.enabled(unrollLengths) {
		return false
	}
	from := e.From
	for i := range n {
		to := e.To
		if i < n-1 {
			to = b.query.NewVar("", value.TypeNode)
			b.pattern.nodes = append(b.pattern.nodes, to)
		}
		step := plan.EdgePattern{Var: b.query.NewVar("", value.TypeEdge), From: from, To: to, Direction: e.Direction, Types: e.Types}
		b.pattern.edges = append(b.pattern.edges, &patternEdge{EdgePattern: step, clause: e.clause})
		from = to
	}
	return true
}
