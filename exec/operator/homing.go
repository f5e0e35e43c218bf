package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/graph"
	"github.com/uniq-db/uniq/planner/plan"
)

// homingPatience is how many hops are listed for each node of a search's last level before it grows.
const homingPatience = 16

// homing keeps the trails to a given node from going where they cannot arrive in time. It searches
// back from that node, only as far as is little work beside listing the trails.
type homing struct {
	searchSide
	reusable bool
	hops     int
}

func (c *compiler) homing(t *traverse, in flow.Layout) *homing {
	frontier := graph.NewFrontier(c.stepper(t, t.op.Direction.Reverse(), in), graph.NoWay, false, t.profile)
	return &homing{searchSide: searchSide{Frontier: frontier}, reusable: holdsForAnyRow(t.op)}
}

// holdsForAnyRow reports whether the edges that op may take are the same for all rows.
func holdsForAnyRow(op *plan.Traverse) bool {
	return plan.ExprReads(op.Where).Within(plan.SetOf(op.Each, op.Node)) && !plan.IsVolatile(op.Where)
}

func (h *homing) aim(target int64, now flow.Moment) error {
	if h.reusable && h.moment == now && h.Nodes[0] == target {
		return nil
	}
	h.hops = 0
	return h.restart(target, now)
}

// prune drops the hops that are known to be more than left edges from the target.
func (h *homing) prune(next []graph.Hop, left int) ([]graph.Hop, error) {
	if h.hops += len(next); h.Depth() < left && len(h.Last()) > 0 && h.hops > homingPatience*len(h.Last()) {
		if err := h.grow(); err != nil {
			return nil, err
		}
		h.hops = 0
	}
	if left == 0 || h.Depth() < left && len(h.Last()) > 0 {
		return next, nil
	}
	return slices.DeleteFunc(next, func(hop graph.Hop) bool {
		place := h.Place(hop.Node)
		return place < 0 || h.Distance(place) > left
	}), nil
}
