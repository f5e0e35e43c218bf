package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/value/batch"
)

// distinctStates collects the distinct pairs of a group and arguments, and at the end gives
// them to the function's own states.
type distinctStates struct {
	states
	// seen has the arguments as its keys, and then the group unless there is only one.
	seen    *Grouper
	grouped bool

	keys          []*batch.Vector
	groups        batch.Vector
	rows, pairs   []int32
	window, taken flow.Batch
}

func (d *distinctStates) resize(groups int) (int64, error) {
	if groups == 0 {
		d.seen.Reset()
	}
	return d.states.resize(groups)
}

func (d *distinctStates) add(in input) error {
	d.keys = append(d.keys[:0], in.args...)
	if d.grouped = in.groups != nil; d.grouped {
		d.groups.Reset(batch.Int, in.n)
		for i, g := range in.groups {
			d.groups.Ints[i] = int64(g)
		}
		d.keys = append(d.keys, &d.groups)
	}
	d.pairs = batch.Resize(d.pairs, in.n)
	return d.seen.Assign(d.keys, d.pairs)
}

// pour gives the function's states the pairs that have no twin. twins may be nil.
func (d *distinctStates) pour(w *flow.Worker, twins []int32) error {
	for from := 0; from < d.seen.Len(); from += w.BatchRows {
		to, pairs := min(from+w.BatchRows, d.seen.Len()), &d.window
		if d.rows = firsts(d.rows, twins, from, to); len(d.rows) == to-from {
			pairs.Window(&d.seen.Keys.Batch, from, to)
		} else {
			pairs = &d.taken
			takeRows(pairs, d.seen.Keys.Cols, d.rows)
		}
		in := input{env: w.Env(d.seen.account), n: pairs.N, args: pairs.Cols}
		if d.grouped {
			d.pairs = batch.Resize(d.pairs, in.n)
			for i, g := range in.args[len(in.args)-1].Ints {
				d.pairs[i] = int32(g)
			}
			in.args, in.groups = in.args[:len(in.args)-1], d.pairs
		}
		if err := w.Check(); err != nil {
			return err
		}
		if in.n > 0 {
			if err := d.states.add(in); err != nil {
				return err
			}
		}
	}
	return nil
}

func (d *distinctStates) merge(other states, from, to []int32) error {
	return d.states.(mergeable).merge(other.(*distinctStates).states, from, to)
}
