package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// numbers is the integers, dates or nodes of a batch, without its nulls.
type numbers struct {
	kind            batch.Kind
	values          []int64
	least, greatest int64
	// groups is as in an input.
	groups []int32

	present      []int64
	rows, owners []int32
}

// read reports whether v holds nothing else.
func (n *numbers) read(v *batch.Vector, groups []int32) bool {
	if v.Kind != batch.Int && v.Kind != batch.Date && v.Kind != batch.Node {
		n.values = nil
		return v.Kind == batch.Null
	}
	if n.kind, n.values, n.groups = v.Kind, v.Ints, groups; len(v.Nulls) != 0 {
		n.dropNulls(v.Nulls)
	}
	if len(n.values) > 0 {
		n.least, n.greatest = wide.Extreme(n.values, false), wide.Extreme(n.values, true)
	}
	return true
}

func (n *numbers) dropNulls(nulls []bool) {
	n.rows = batch.Resize(n.rows, len(nulls))
	rows, kept := n.rows, 0
	for i, null := range nulls {
		rows[kept] = int32(i)
		kept += flow.Bit(!null)
	}
	n.present = batch.Resize(n.present, kept)
	batch.Gather(n.present, n.values, rows[:kept])
	if n.values = n.present; n.groups != nil {
		n.owners = batch.Resize(n.owners, kept)
		batch.Gather(n.owners, n.groups, rows[:kept])
		n.groups = n.owners
	}
}
