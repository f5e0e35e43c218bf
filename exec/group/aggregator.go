package group

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value/batch"
)

// Call is an aggregating function as a statement calls it.
type Call struct {
	Func     *function.Aggregate
	Args     int
	Distinct bool
	Pos      fault.Pos
}

// states holds one call's state for every group.
type states interface {
	// resize adds fresh groups at the end, or with 0 forgets all. It returns the bytes in use.
	resize(groups int) int64
	add(in input) error
	// merge takes in other's group from[i] as its own to[i].
	merge(env *function.Env, other states, from, to []int32) error
	// finish is called once, before results.
	finish(env *function.Env) error
	results(from, to int, out *batch.Vector) error
}

// input is a batch for one call. Without groups, all its rows are in group 0.
type input struct {
	env     *function.Env
	n       int
	groups  []int32
	args    []*batch.Vector
	weights []int64
}

func (in *input) group(i int) int32 {
	if in.groups == nil {
		return 0
	}
	return in.groups[i]
}

func (in *input) weight(i int) int64 {
	if len(in.weights) == 0 {
		return 1
	}
	return in.weights[i]
}

func newStates(call Call, run *flow.Run, account *flow.Account) states {
	name := call.Func.Name
	switch {
	case name == "min" || name == "max":
		return &extremes{greatest: name == "max"}
	case call.Distinct:
		call.Distinct = false
		return &distinctStates{run: run, inner: newStates(call, run, account), seen: NewGrouper(account)}
	case name == "collect":
		return &lists{account: account}
	case name == "count":
		return &counts{}
	case name == "sum" || name == "avg":
		return &sums{mean: name == "avg", others: accumulators{create: call.Func.New}}
	}
	return &accumulators{create: call.Func.New}
}

// Aggregator computes calls for each group of rows. A batch for it has the keys and then each
// call's arguments.
type Aggregator struct {
	keys    int
	calls   []Call
	account *flow.Account
	grouper *Grouper
	states  []states
	sized   int
	charged int64
	groups  []int32
	taken   flow.Batch
}

// NewAggregator returns an empty aggregator with so many keys.
func NewAggregator(run *flow.Run, keys int, calls []Call, account *flow.Account) *Aggregator {
	a := &Aggregator{keys: keys, calls: calls, account: account, grouper: NewGrouper(account)}
	for _, call := range calls {
		a.states = append(a.states, newStates(call, run, account))
	}
	return a
}

// Len counts the groups. Without keys there is always one.
func (a *Aggregator) Len() int {
	if a.keys == 0 {
		return 1
	}
	return a.grouper.Len()
}

// IsDirect is Grouper.IsDirect.
func (a *Aggregator) IsDirect() bool { return a.grouper.IsDirect() }

// Account returns the account that the aggregator charges.
func (a *Aggregator) Account() *flow.Account { return a.account }

// Reset empties the aggregator and its account.
func (a *Aggregator) Reset() {
	a.grouper.Reset()
	for _, s := range a.states {
		s.resize(0)
	}
	a.sized, a.charged = 0, 0
	a.account.Release()
}

func (a *Aggregator) assign(keys []*batch.Vector, n int, hashes []uint64) ([]int32, error) {
	var groups []int32
	if a.keys > 0 {
		a.groups = batch.Resize(a.groups, n)
		groups = a.groups
		if err := a.grouper.Assign(keys, hashes, groups); err != nil {
			return nil, err
		}
	}
	return groups, a.resize()
}

func (a *Aggregator) resize() error {
	if a.sized == a.Len() {
		return nil
	}
	a.sized = a.Len()
	before := a.charged
	a.charged = 0
	for _, s := range a.states {
		a.charged += flow.GrowthFactor * s.resize(a.sized)
	}
	return a.account.Reserve(a.charged - before)
}

// Add takes in a batch. hashes, those of its keys, may be nil.
func (a *Aggregator) Add(env *function.Env, b *flow.Batch, hashes []uint64) error {
	groups, err := a.assign(b.Cols[:a.keys], b.N, hashes)
	if err != nil {
		return err
	}
	args := b.Cols[a.keys:]
	for i, call := range a.calls {
		if err := a.states[i].add(input{env, b.N, groups, args[:call.Args], b.Weights}); err != nil {
			return fault.At(err, call.Pos)
		}
		args = args[call.Args:]
	}
	return nil
}

// Keys returns the key columns, with a row for each group.
func (a *Aggregator) Keys() []*batch.Vector { return a.grouper.Keys.Cols }

// Merge takes in some groups of another aggregator of the same calls. One with a DISTINCT call
// takes time for all of other's groups, so it should be given them at once.
func (a *Aggregator) Merge(env *function.Env, other *Aggregator, from []int32) error {
	if len(from) == 0 || other.sized == 0 {
		return nil
	}
	takeRows(&a.taken, other.Keys(), from)
	to, err := a.assign(a.taken.Cols, len(from), nil)
	if err != nil {
		return err
	}
	if a.keys == 0 {
		to = from
	}
	for i, s := range a.states {
		if err := s.merge(env, other.states[i], from, to); err != nil {
			return fault.At(err, a.calls[i].Pos)
		}
	}
	return nil
}

// Finish must come between the last Add or Merge and Results.
func (a *Aggregator) Finish(env *function.Env) error {
	if err := a.resize(); err != nil {
		return err
	}
	for i, s := range a.states {
		if err := s.finish(env); err != nil {
			return fault.At(err, a.calls[i].Pos)
		}
	}
	return nil
}

// Results fills out, the keys and then a vector for each call, with groups, which are consecutive.
func (a *Aggregator) Results(groups []int32, out []*batch.Vector) error {
	for k := range a.keys {
		out[k].Take(a.Keys()[k], groups)
	}
	for i, s := range a.states {
		if err := s.results(int(groups[0]), int(groups[0])+len(groups), out[a.keys+i]); err != nil {
			return fault.At(err, a.calls[i].Pos)
		}
	}
	return nil
}

// extended returns s with length n, and zeros in what is new.
func extended[T any](s []T, n int) []T {
	if n <= len(s) {
		clear(s[n:])
		return s[:n]
	}
	if n > cap(s) {
		s = append(make([]T, 0, 2*n), s...)
	}
	return s[:n]
}
