package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// runs finds the stretches of a batch in which the keys stay the same.
type runs struct {
	// heads has the first row of each.
	heads          flow.Batch
	starts         []int32
	changes, other []bool
}

// sampled is how many rows are looked at to judge whether a batch has long runs.
const sampled = 32

// find reports whether keys have runs that are worth using.
func (r *runs) find(keys []*batch.Vector) bool {
	n := keys[0].N
	if n < 4*sampled || !r.mark(keys, sampled) || len(r.starts) > sampled/2 || !r.mark(keys, n) {
		return false
	}
	takeRows(&r.heads, keys, r.starts)
	return true
}

// mark fills starts for the first n rows, if the keys are of kinds that it can compare.
func (r *runs) mark(keys []*batch.Vector, n int) bool {
	r.changes, r.other = batch.Resize(r.changes, n), batch.Resize(r.other, n)
	clear(r.changes)
	for _, key := range keys {
		if !key.MarkChanges(r.changes, r.other) {
			return false
		}
	}
	r.changes[0] = true
	r.starts = batch.Resize(r.starts, n+wide.Slack)
	r.starts = r.starts[:wide.TrueRows(r.starts, r.changes, nil)]
	return true
}

// spread turns the groups of the heads, at the start of groups, into those of all rows.
func (r *runs) spread(groups []int32) {
	run := len(r.starts) - 1
	for row := len(groups) - 1; row > 0; row-- {
		groups[row] = groups[run]
		run -= flow.Bit(r.changes[row])
	}
}
