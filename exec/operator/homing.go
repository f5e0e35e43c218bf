package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
)

// homingPatience is how many hops are listed for each node of a search's last level before it grows.
const homingPatience = 16

// homing keeps the trails to a given node from going where they cannot arrive in time. It searches
// back from that node, only as far as is little work beside listing the trails.
type homing struct {
	*graph.Frontier
	worker   *flow.Worker
	reusable bool

	moment flow.Moment
	target int64
	// hops counts those listed since the search last grew.
	hops          int
	begun, gaveUp bool
}

func (c *compiler) homing(t *traverse, in flow.Layout) *homing {
	frontier := graph.NewFrontier(c.stepper(t, t.op.Direction.Reverse(), in), graph.NoWay, false, t.profile)
	return &homing{Frontier: frontier, worker: c.worker, reusable: holdsForAnyRow(t.op)}
}

// holdsForAnyRow reports whether the edges that op may take are the same for all rows.
func holdsForAnyRow(op *plan.Traverse) bool {
	return plan.ExprReads(op.Where).Within(plan.SetOf(op.Each, op.Node)) && !plan.IsVolatile(op.Where)
}

// aim begins again for a row, unless the search that it has will serve.
func (h *homing) aim(target int64) {
	if !h.reusable || h.moment != h.worker.Moment() || h.target != target {
		h.moment, h.target, h.hops, h.begun, h.gaveUp = h.worker.Moment(), target, 0, false, false
	}
}

// near returns the search, once it has all the nodes that are at most left edges from the target.
func (h *homing) near(left int) *graph.Frontier {
	if !h.begun && h.hops > homingPatience {
		h.begun, h.gaveUp = true, h.Start(h.target) != nil
	}
	if !h.begun || h.gaveUp {
		return nil
	}
	isShort := func() bool { return h.Depth() < left && len(h.Last()) > 0 }
	if isShort() && h.hops > homingPatience*len(h.Last()) {
		// The trails can do without the search, and will meet any error that matters.
		h.hops, h.gaveUp = 0, h.worker.Pool.IsHalfFull() || h.Grow() != nil
	}
	if h.gaveUp || isShort() {
		return nil
	}
	return h.Frontier
}
