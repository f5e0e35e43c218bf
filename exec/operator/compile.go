package operator

import (
	"fmt"
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
)

// build returns the stage of an operator and the layout of its output, which has at least the
// variables of live that are known by then.
func (c *compiler) build(op plan.Op, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	switch op := op.(type) {
	case *plan.Scan:
		return c.scan(op, in, live)
	case *plan.Census:
		return c.census(op, in, live)
	case *plan.Seek:
		return c.seek(op, in, live)
	case *plan.SeekID:
		return c.seekID(op, in, live)
	case *plan.Expand:
		return c.expand(op, in, live)
	case *plan.Ends:
		return c.ends(op, in, live)
	case *plan.Traverse:
		return c.traverse(op, in, live)
	case *plan.HashJoin:
		return c.hashJoin(op, in, live)
	case *plan.Tabulate:
		return c.tabulate(op, in, live)
	case *plan.MaskJoin:
		return c.maskJoin(op, in, live)
	case *plan.Weigh:
		return c.weigh(op, in, live)
	case *plan.Collapse:
		return c.collapse(op, in)
	case *plan.Nearest:
		return c.nearest(op, in, live)
	case *plan.Condense:
		return c.condense(op, in)
	case *plan.Filter:
		return c.filter(op, in, live)
	case *plan.Project:
		return c.project(op, in, live)
	case *plan.Unwind:
		return c.unwind(op, in, live)
	case *plan.Optional:
		return c.optional(op, in, live)
	case *plan.Apply:
		return c.apply(op, in, live)
	case *plan.Union:
		return c.union(op, in)
	case *plan.Aggregate:
		return c.aggregate(op, in)
	case *plan.Distinct:
		return c.distinct(op, in, live)
	case *plan.Sort:
		return c.sort(op, in, live)
	case *plan.Cutoff:
		return c.cutoff(op, in, live)
	case *plan.Page:
		return c.page(op, in, live)
	case *plan.Piecewise:
		return c.piecewise(op, in, live)
	case *plan.Parallel:
		return c.parallel(op, in, live)
	case *plan.CallProcedure:
		return c.callProcedure(op, in, live)
	case *plan.LoadCSV:
		return c.loadCSV(op, in, live)
	case *plan.Create:
		return c.create(op, in, live)
	case *plan.Update:
		return c.update(op, in)
	case *plan.Delete:
		return c.delete(op, in)
	case *plan.Merge:
		return c.merge(op, in, live)
	}
	panic(fmt.Sprintf("no operator for %T", op))
}

// chain builds a pipeline whose rows, with the variables in wanted, go to take.
//
// Writes must neither see nor be seen by the reads of other clauses half done. So an operator
// that writes is given all its rows in one batch, and passes them on only when it is through.
func (c *compiler) chain(ops plan.Pipeline, in flow.Layout, wanted plan.VarSet, take func(*flow.Batch) error) *chain {
	live := make([]plan.VarSet, len(ops)+1)
	live[len(ops)] = wanted
	for i, op := range slices.Backward(ops) {
		live[i] = live[i+1].Union(plan.Reads(op))
	}
	ch := &chain{out: in}
	outer := c.exprs.Profile
	defer func() { c.exprs.Profile = outer }()
	// whole says that all rows come in one batch, and large that it may be a large one.
	whole, large := true, false
	for i, op := range ops {
		c.exprs.Profile = c.ProfileOf(op)
		_, projects := op.(*plan.Project)
		writes := plan.Writes(op)
		if writes && !whole {
			ch.add(c.gather(ch.out, live[i]))
		} else if large && !writes && !projects {
			ch.add(c.divide(ch.out, live[i]))
		}
		ch.add(c.build(op, ch.out, live[i+1]))
		if apply, ok := op.(*plan.Apply); writes && (ok && !apply.Unit || isUnion(op)) {
			ch.add(c.gather(ch.out, live[i+1]))
		}
		if lost := lostVariables(in, ch.out, live[i+1]); lost.Len() > 0 {
			ch.add(c.restore(ch, in, lost))
		}
		whole, large = writes || whole && projects, writes || large && projects
	}
	if large && wanted.Len() > 0 {
		ch.add(c.divide(ch.out, wanted))
	}
	ch.add(&sink{link: link{worker: c.worker, profile: outer}, take: take}, ch.out)
	linkCutoffs(ch.stages)
	return ch
}

func isUnion(op plan.Op) bool {
	_, ok := op.(*plan.Union)
	return ok
}

// lostVariables returns those of the enclosing row that are still needed and that out lacks.
func lostVariables(enclosing, out flow.Layout, live plan.VarSet) plan.VarSet {
	if len(enclosing) == 0 {
		return nil
	}
	return plan.SetOf(enclosing...).Intersect(live).Minus(plan.SetOf(out...))
}
