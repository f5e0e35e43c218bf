package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

const (
	// guessedRows is how many rows a condition's subquery is first planned for. How many will reach
	// it depends on an order that is yet to be chosen.
	guessedRows = 16
	// replannedRows is from how many rows another plan may be much better.
	replannedRows = 1024
)

// replanConditions plans the subqueries of conds again, where the order chosen brings them many rows.
// The effort that it counts keeps the work from doubling with each level of nesting.
func (p *planner) replanConditions(ops plan.Pipeline, conds []*condition, in supply) {
	reaching := map[*condition]float64{}
	plan.Visitor{Op: func(op plan.Op) {
		filter, ok := op.(*plan.Filter)
		if !ok {
			return
		}
		rows := filter.Rows
		for _, term := range slices.Backward(plan.Conjuncts(filter.Cond)) {
			if at := slices.IndexFunc(conds, func(c *condition) bool { return c.expr == term }); at >= 0 {
				rows /= max(conds[at].share, 1e-9)
				reaching[conds[at]] = rows
			}
		}
	}}.Walk(ops...)
	for _, c := range conds {
		if reaching[c] < max(replannedRows, 4*in.rows) {
			continue
		}
		for i, sub := range plan.Subqueries(c.expr) {
			if p.effort < greedyEffort && plan.DegreeOf(sub) == nil {
				sub.Body = c.unplanned[i]
				p.lowerSubqueries(sub, supply{rows: reaching[c], changing: in.changing})
			}
		}
	}
}
