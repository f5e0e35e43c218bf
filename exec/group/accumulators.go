package group

import (
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// accumulators serves any function, by an accumulator of its own for each group.
type accumulators struct {
	create      func() function.Accumulator
	all         []function.Accumulator
	args, first []value.Value
}

func (a *accumulators) resize(groups int) int64 {
	a.all = extended(a.all, groups)
	return 48 * int64(groups)
}

func (a *accumulators) of(g int32) function.Accumulator {
	if a.all[g] == nil {
		a.all[g] = a.create()
	}
	return a.all[g]
}

func (a *accumulators) add(in input) error {
	a.args = batch.Resize(a.args, len(in.args))
	a.first = in.args[0].GetAll(a.first)
	for i := range in.n {
		for j, arg := range in.args {
			if j == 0 {
				a.args[j] = a.first[i]
			} else if i == 0 || !arg.Const {
				a.args[j] = arg.Get(i)
			}
		}
		if err := a.of(in.group(i)).Add(in.env, a.args, in.weight(i)); err != nil {
			return err
		}
	}
	return nil
}

func (a *accumulators) merge(_ *function.Env, other states, from, to []int32) error {
	others := other.(*accumulators).all
	for i, g := range to {
		if more := others[from[i]]; more != nil {
			if err := a.of(g).Merge(more); err != nil {
				return err
			}
		}
	}
	return nil
}

func (a *accumulators) finish(*function.Env) error { return nil }

func (a *accumulators) results(from, to int, out *batch.Vector) (err error) {
	out.Vals = batch.Resize(out.Vals, to-from)
	for g := from; g < to; g++ {
		if out.Vals[g-from], err = a.of(int32(g)).Result(); err != nil {
			return err
		}
	}
	out.Load(out.Vals)
	return nil
}
