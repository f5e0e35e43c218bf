package planner

import (
	"slices"

	"github.com/uniq-db/uniq/planner/plan"
)

// takeCensus answers a count of all the nodes of some labels, or of all their edges, from the
// counts that storage keeps.
func (p *planner) takeCensus() {
	p.eachPipeline(func(ops plan.Pipeline, _ plan.VarSet) plan.Pipeline {
		scan, ok := opAt(ops, 0).(*plan.Scan)
		if !ok {
			return ops
		}
		census, next := &plan.Census{Labels: scan.Labels}, 1
		if weigh, ok := opAt(ops, 1).(*plan.Weigh); ok {
			sub, _ := weigh.Count.(*plan.Subquery)
			if sub == nil || weigh.AtLeastOne || len(sub.Body) != 1 || plan.DegreeOf(sub) == nil {
				return ops
			}
			degree := plan.DegreeOf(sub)
			if degree.Into || degree.Within != nil || degree.From != scan.Var {
				return ops
			}
			census.Step, next = &degree.Step, 2
		}
		agg, ok := opAt(ops, next).(*plan.Aggregate)
		if !ok || len(scan.Via) > 0 && census.Step == nil || plan.Reads(agg).Has(scan.Var) || needOf(agg.Calls) == listing || plan.HasVolatile(agg) {
			return ops
		}
		return slices.Concat(plan.Pipeline{estimated(census, 1, costSeek)}, ops[next:])
	})
}
