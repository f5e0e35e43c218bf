package operator

import (
	"math/bits"
	"slices"
	"sync"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/group"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value/batch"
)

// aggregate groups rows in a table of its worker's own. Merging such tables costs as much as
// filling them when most rows are groups of their own, so workers that find that to be the case
// turn to tables that they share, each holding the groups with some of the hashes.
type aggregate struct {
	link
	inputs *eval.List
	keys   int
	own    *group.Aggregator
	seen   int
	// weighs turns the last column into weights.
	weighs bool
	// shared is nil for a worker on its own, and where a DISTINCT call makes merging costly.
	shared   []sharedPart
	canShare bool
	sharing  bool
	create   func() *group.Aggregator

	hasher     group.Hasher
	rows       [][]int32
	waiting    []int
	hashes     []uint64
	input, out flow.Batch
	part       *flow.Picker
	groups     []int32
}

type sharedPart struct {
	sync.Mutex
	*group.Aggregator
}

func (c *compiler) aggregate(op *plan.Aggregate, in flow.Layout) (stage, flow.Layout) {
	a := &aggregate{link: c.link(), keys: len(op.Keys), canShare: len(op.Keys) > 0}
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
		return a.share(a.input.Cols, func(to *group.Aggregator, rows []int32, hashes []uint64) error {
			a.hashes = batch.Resize(a.hashes, len(rows))
			batch.Gather(a.hashes, hashes, rows)
			return to.Add(a.worker.Env(to.Account()), a.part.Select(&a.input, rows), a.hashes)
		})
	}
	a.seen += b.N
	err = a.own.Add(a.worker.Env(a.own.Account()), &a.input, nil)
	if a.shared != nil && !a.own.IsDirect() {
		groups, size := a.own.Len(), a.worker.BatchRows
		a.sharing = groups > 64*size || groups > 8*size && 10*groups > 9*a.seen
	}
	return err
}

// share sends rows to the shared tables by their keys, taking first those that nobody holds.
func (a *aggregate) share(columns []*batch.Vector, add func(to *group.Aggregator, rows []int32, hashes []uint64) error) error {
	parts := a.shared
	a.waiting = a.waiting[:0]
	for p := range parts {
		a.rows[p], a.waiting = a.rows[p][:0], append(a.waiting, p)
	}
	hashes := a.hasher.Hash(columns[:a.keys])
	for row, hash := range hashes {
		p := hash & uint64(len(parts)-1)
		a.rows[p] = append(a.rows[p], int32(row))
	}
	for len(a.waiting) > 0 {
		at := slices.IndexFunc(a.waiting, func(p int) bool { return parts[p].TryLock() })
		if at < 0 {
			at = 0
			parts[a.waiting[0]].Lock()
		}
		p := a.waiting[at]
		a.waiting = slices.Delete(a.waiting, at, at+1)
		err := func() error {
			defer parts[p].Unlock()
			if len(a.rows[p]) == 0 {
				return nil
			}
			return add(parts[p].Aggregator, a.rows[p], hashes)
		}()
		if err != nil {
			return err
		}
	}
	return nil
}

// join lets a share tables with the other copies of lead.
func (a *aggregate) join(lead *aggregate) {
	if !a.canShare {
		return
	}
	if lead.shared == nil {
		lead.shared = make([]sharedPart, 2<<bits.Len(uint(a.worker.Options.Threads)))
		for i := range lead.shared {
			lead.shared[i].Aggregator = a.create()
		}
	}
	a.shared, a.rows = lead.shared, make([][]int32, len(lead.shared))
}

// moveOwn moves the worker's own groups to the shared tables.
func (a *aggregate) moveOwn() error {
	if a.own.Len() == 0 {
		return nil
	}
	defer a.own.Reset()
	return a.share(a.own.Keys(), func(to *group.Aggregator, rows []int32, _ []uint64) error {
		return to.Merge(a.worker.Env(to.Account()), a.own, rows)
	})
}

func (a *aggregate) absorb(other stage) error {
	o := other.(*aggregate)
	if a.sharing = a.sharing || o.sharing; a.sharing {
		return o.moveOwn()
	}
	a.groups = flow.Sequence(a.groups, 0, o.own.Len())
	return a.own.Merge(a.worker.Env(a.own.Account()), o.own, a.groups)
}

func (a *aggregate) Finish() error {
	if !a.sharing {
		return a.emitGroups(a.own)
	}
	err := a.moveOwn()
	for i := 0; i < len(a.shared) && err == nil; i++ {
		err = a.emitGroups(a.shared[i].Aggregator)
	}
	return err
}

func (a *aggregate) emitGroups(from *group.Aggregator) error {
	err := from.Finish(a.worker.Env(from.Account()))
	for start := 0; start < from.Len() && err == nil; start += a.worker.BatchRows {
		a.groups = flow.Sequence(a.groups, start, min(start+a.worker.BatchRows, from.Len()))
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
	if a.sharing {
		for i := range a.shared {
			a.shared[i].Reset()
		}
	}
	a.seen, a.sharing = 0, false
}
