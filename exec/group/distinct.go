package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value/batch"
)

// distinctStates collects the distinct pairs of a group and arguments, and at the end gives
// them to the function's own states.
type distinctStates struct {
	run   *flow.Run
	inner states
	// seen has the arguments as its keys, and then the group unless there is only one.
	seen    *Grouper
	grouped bool

	keys        []*batch.Vector
	groups      batch.Vector
	rows, pairs []int32
	taken       flow.Batch
}

func (d *distinctStates) resize(groups int) int64 {
	if groups == 0 {
		d.seen.Reset()
	}
	return d.inner.resize(groups)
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
	return d.seen.Assign(d.keys, nil, d.pairs)
}

// each calls visit with the pairs of source, a batch at a time.
func (d *distinctStates) each(env *function.Env, source *distinctStates, visit func(in input) error) error {
	var groups []int32
	for from := 0; from < source.seen.Len(); from += d.run.BatchRows {
		d.rows = flow.Sequence(d.rows, from, min(from+d.run.BatchRows, source.seen.Len()))
		takeRows(&d.taken, source.seen.Keys.Cols, d.rows)
		in := input{env: env, n: d.taken.N, args: d.taken.Cols}
		if source.grouped {
			groups = batch.Resize(groups, in.n)
			for i, g := range in.args[len(in.args)-1].Ints {
				groups[i] = int32(g)
			}
			in.args, in.groups = in.args[:len(in.args)-1], groups
		}
		if err := visit(in); err != nil {
			return err
		}
		if err := env.Check(); err != nil {
			return err
		}
	}
	return nil
}

// merge relies on from listing all of other's groups in order.
func (d *distinctStates) merge(env *function.Env, other states, _, to []int32) error {
	return d.each(env, other.(*distinctStates), func(in input) error {
		for i, g := range in.groups {
			in.groups[i] = to[g]
		}
		return d.add(in)
	})
}

func (d *distinctStates) finish(env *function.Env) error {
	if err := d.each(env, d, d.inner.add); err != nil {
		return err
	}
	return d.inner.finish(env)
}

func (d *distinctStates) results(from, to int, out *batch.Vector) error {
	return d.inner.results(from, to, out)
}
