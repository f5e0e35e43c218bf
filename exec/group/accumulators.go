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
	// rows counts those that it has taken in. known is empty, or has the result of each accumulator.
	rows  int
	known []value.Value
}

func (a *accumulators) resize(groups int) (_ int64, err error) {
	if groups == 0 {
		clear(a.all)
		a.rows, a.known = 0, nil
	}
	a.all, err = flow.Extend(a.account, a.all, groups)
	return 48 * int64(groups), err
}

func (a *accumulators) of(g int32) function.Accumulator {
	if a.all[g] == nil {
		a.all[g] = a.create()
	}
	return a.all[g]
}

func (a *accumulators) add(in input) error {
	a.rows += in.n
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
			others[from[i]] = nil
			if err := a.of(g).Merge(more); err != nil {
				return err
			}
		}
	}
	return nil
}

// finish shares out the results of a few large groups, as for a median. Many are shared out as they are read.
func (a *accumulators) finish(w *flow.Worker) error {
	if len(a.all) > w.StretchRows() || a.rows < w.StretchRows() {
		return nil
	}
	a.known = make([]value.Value, len(a.all))
	return flow.Share(w, len(a.all), flow.LookupWeight*a.rows, func(w *flow.Worker, _ *struct{}, g int) (err error) {
		a.known[g], err = a.of(int32(g)).Result(w.Check)
		return err
	})
}

func (a *accumulators) results(groups []int32, out *batch.Vector) (err error) {
	check := a.account.Run().Check
	out.Vals = batch.Resize(out.Vals, len(groups))
	for i, g := range groups {
		if a.known != nil {
			out.Vals[i] = a.known[g]
		} else if out.Vals[i], err = a.of(g).Result(check); err != nil {
			return err
		}
	}
	out.Load(out.Vals)
	return nil
}
