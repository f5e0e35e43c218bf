package operator

import (
	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value/batch"
)

// aggregate groups rows in a table of its worker's own, or in those that workers share.
type aggregate struct {
	link
	sharer
	inputs *eval.List
	keys   int
	own    *group.Aggregator
	create func() *group.Aggregator
	seen   int
	// weighs turns the last column into weights.
	weighs bool

	input, out flow.Batch
	groups     []int32
}

func (c *compiler) aggregate(op *plan.Aggregate, in flow.Layout) (stage, flow.Layout) {
	a := &aggregate{link: c.link(), keys: len(op.Keys)}
	a.canShare, a.waiting = len(op.Keys) > 0, c.account()
	var exprs []plan.Expr
	var calls []group.Call
	var out, places flow.Layout
	for _, key := range op.Keys {
		exprs, out = append(exprs, key.Expr), append(out, key.Var)
	}
	for _, call := range op.Calls {
		exprs, out = append(exprs, call.Args...), append(out, call.Var)
		calls = append(calls, group.Call{Func: c.routines.Aggregate(call.Func), Args: len(call.Args), Distinct: call.Distinct, Pos: call.Pos})
		a.canShare = a.canShare && !call.Distinct
	}
	for i := range exprs {
		places = append(places, plan.Var(i+1))
	}
	for range out {
		a.out.Cols = append(a.out.Cols, &batch.Vector{})
	}
	a.create = func() *group.Aggregator { return group.NewAggregator(&c.Run, a.keys, calls, c.NewAccount(a.profile)) }
	a.inputs, a.own, a.part = c.exprs.CompileAll(exprs, in), a.create(), flow.NewPicker(places, plan.SetOf(places...))
	return a, out
}

// condense is an aggregate that counts, and gives the count as a weight.
func (c *compiler) condense(op *plan.Condense, in flow.Layout) (stage, flow.Layout) {
	grouping := &plan.Aggregate{}
	for _, v := range op.Vars {
		grouping.Keys = append(grouping.Keys, plan.Item{Var: v, Expr: &plan.Ref{Var: v}})
	}
	if op.Weigh {
		grouping.Calls = []plan.AggregateCall{{Func: &routine.Function{Name: "count"}}}
	}
	s, _ := c.aggregate(grouping, in)
	s.(*aggregate).weighs = op.Weigh
	return s, op.Vars
}

func (a *aggregate) Push(b *flow.Batch) (err error) {
	if a.input.Cols, err = a.inputs.Eval(b); err != nil {
		return err
	}
	a.input.N, a.input.Weights = b.N, b.Weights
	if a.sharing {
		return a.scatter()
	}
	a.seen += b.N
	err = a.own.Add(a.worker.Env(a.own.Account()), &a.input, nil)
	if a.shared != nil && !a.own.IsDirect() {
		groups, size := a.own.Len(), a.worker.BatchRows
		a.sharing = groups > 64*size || groups > 4*size && 10*groups > 9*a.seen
	}
	return err
}

func (a *aggregate) absorb(other stage) error {
	o := other.(*aggregate)
	a.groups = flow.Sequence(a.groups, 0, o.own.Len())
	return a.own.Merge(a.worker.Env(a.own.Account()), o.own, a.groups)
}

func (a *aggregate) Finish() error {
	if !a.sharing {
		return a.emitGroups(a.own)
	}
	for i := range a.shared {
		if err := a.emitGroups(a.shared[i].Aggregator); err != nil {
			return err
		}
	}
	return nil
}

func (a *aggregate) emitGroups(from *group.Aggregator) error {
	err := from.Finish(a.worker.Env(from.Account()))
	size := a.worker.BatchRows
	if _, shared := a.next.(*parallel); shared {
		size *= batchesPerRound // it shares a large batch out without copying it first
	}
	for start := 0; start < from.Len() && err == nil; start += size {
		a.groups = flow.Sequence(a.groups, start, min(start+size, from.Len()))
		a.out.N = len(a.groups)
		if err = from.Results(a.groups, a.out.Cols); err == nil {
			err = a.worker.Check()
		}
		out := &a.out
		if a.weighs {
			out = &flow.Batch{N: out.N, Cols: out.Cols[:a.keys], Weights: out.Cols[a.keys].Ints}
		}
		if err == nil {
			err = a.emit(out)
		}
	}
	return err
}

func (a *aggregate) Reset() {
	a.own.Reset()
	a.resetSharing()
	a.seen = 0
}
