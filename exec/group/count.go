package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// counts is count(*) and count(x).
type counts struct {
	account *flow.Account
	n       []int64
}

func (c *counts) resize(groups int) (_ int64, err error) {
	c.n, err = flow.Extend(c.account, c.n, groups)
	return 8 * int64(groups), err
}

func (c *counts) add(in input) error {
	n := c.n
	prefetch.At(n, in.groups)
	everyRow := len(in.args) == 0 || len(in.args[0].Nulls) == 0 && in.args[0].Kind != batch.Null && in.args[0].Kind != batch.Boxed
	// Weights are positive, so the first overflow turns a sum negative.
	var signs int64
	switch {
	case everyRow && in.groups == nil && len(in.weights) == 0:
		n[0] += int64(in.n)
		signs = n[0]
	case in.groups == nil && len(in.weights) == 0 && len(in.args[0].Nulls) != 0:
		n[0] += int64(in.n - wide.CountTrue(in.args[0].Nulls))
		signs = n[0]
	case everyRow && in.groups == nil:
		total := n[0]
		for _, weight := range in.weights {
			total += weight
			signs |= total
		}
		n[0] = total
	case everyRow && len(in.weights) == 0:
		for _, g := range in.groups {
			n[g]++
		}
	case len(in.weights) == 0 && len(in.args[0].Nulls) != 0:
		for i, null := range in.args[0].Nulls {
			n[in.groups[i]] += int64(flow.Bit(!null))
		}
	default:
		for i := range in.n {
			g := in.group(i)
			n[g] += in.weight(i) * int64(flow.Bit(everyRow || !in.args[0].IsNull(i)))
			signs |= n[g]
		}
	}
	if signs < 0 {
		return value.ErrOverflow
	}
	return nil
}

func (c *counts) merge(other states, from, to []int32) error {
	others := other.(*counts).n
	for i, g := range to {
		if c.n[g] += others[from[i]]; c.n[g] < 0 {
			return value.ErrOverflow
		}
	}
	return nil
}

func (c *counts) finish(*flow.Worker) error { return nil }

func (c *counts) results(groups []int32, out *batch.Vector) error {
	out.Reset(batch.Int, len(groups))
	batch.Gather(out.Ints, c.n, groups)
	return nil
}
