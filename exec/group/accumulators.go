package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// accumulators serves any function, by an accumulator of its own for each group.
type accumulators struct {
	account     *flow.Account
	create      func() function.Accumulator
	all         []function.Accumulator
	args, first []value.Value
}

func (a *accumulators) resize(groups int) (_ int64, err error) {
	a.all, err = flow.Extend(a.account.Run(), a.all, groups)
	return 48 * int64(groups), err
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

func (a *accumulators) merge(other states, from, to []int32) error {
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

func (a *accumulators) finish(*flow.Worker) error { return nil }

func (a *accumulators) results(groups []int32, out *batch.Vector) (err error) {
	check := a.account.Run().Check
	out.Vals = batch.Resize(out.Vals, len(groups))
	for i, g := range groups {
		if out.Vals[i], err = a.of(g).Result(check); err != nil {
			return err
		}
	}
	out.Load(out.Vals)
	return nil
}
