package group

import (
	"math/bits"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Call is an aggregating function as a statement calls it.
type Call struct {
	Func     *function.Aggregate
	Args     int
	Distinct bool
	// Fleeting says that the strings given to min or max do not outlast their batch.
	Fleeting bool
	Pos      fault.Pos
	Phase    plan.Phase
	// Times says that a column of integers after the arguments multiplies the rows' weights.
	Times bool
}

// states holds one call's state for every group.
type states interface {
	// resize adds fresh groups at the end, or with 0 forgets all. It returns the bytes in use.
	resize(groups int) (int64, error)
	add(in input) error
	// merge takes in other's group from[i] as its own to[i]. The first call for other has no groups.
	// After that several workers may call it at once, for different ones.
	merge(other states, from, to []int32) error
	// finish is called once, before results.
	finish(w *flow.Worker) error
	// results may be called by several workers at once, for different groups.
	results(groups []int32, out *batch.Vector) error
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

// timesWeights multiplies each row's factor by its weight, in buffer if need be.
func (in *input) timesWeights(factors []int64, buffer *[]int64) ([]int64, error) {
	if len(in.weights) == 0 {
		return factors, nil
	}
	*buffer = batch.Resize(*buffer, in.n)
	for i, weight := range in.weights {
		high, low := bits.Mul64(uint64(weight), uint64(factors[i]))
		if (*buffer)[i] = int64(low); high|low>>63 != 0 {
			return nil, value.ErrOverflow
		}
	}
	return *buffer, nil
}

func newStates(call Call, account *flow.Account) states {
	name := call.Func.Name
	switch {
	case name == "min" || name == "max":
		return &extremes{account: account, greatest: name == "max", fleeting: call.Fleeting}
	case call.Distinct:
		call.Distinct = false
		d := &distinctStates{states: newStates(call, account), seen: NewGrouper(account)}
		if name == "count" {
			d.marks, d.roster = &marks{account: account}, &roster{account: account}
		}
		return d
	case name == "collect":
		return &lists{account: account}
	case name == "count":
		return &counts{account: account}
	case name == "sum" || name == "avg":
		return &sums{mean: name == "avg", phase: call.Phase, others: accumulators{account: account, create: call.Func.New}}
	}
	return &accumulators{account: account, create: call.Func.New}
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
	weights []int64
	// copied lists the keys whose strings must be copied to be kept.
	copied []int
	// hashes has one for each group, if there is a DISTINCT call.
	hashes []uint64
	fresh  flow.Batch
}

// NewAggregator returns an empty aggregator with so many keys.
func NewAggregator(keys int, calls []Call, account *flow.Account) *Aggregator {
	a := &Aggregator{keys: keys, calls: calls, account: account, grouper: NewGrouper(account)}
	for _, call := range calls {
		a.states = append(a.states, newStates(call, account))
	}
	return a
}

// CopyStrings says that the strings of a key do not outlast their batch.
func (a *Aggregator) CopyStrings(key int) { a.copied = append(a.copied, key) }

// Len counts the groups. Without keys there is always one.
func (a *Aggregator) Len() int {
	if a.keys == 0 {
		return 1
	}
	return a.grouper.Len()
}

// Reset empties the aggregator and its account.
func (a *Aggregator) Reset() {
	a.grouper.Reset()
	for _, s := range a.states {
		_, _ = s.resize(0) // only growing can fail
	}
	a.sized, a.charged, a.hashes = 0, 0, a.hashes[:0]
	a.account.Release()
}

func (a *Aggregator) resize() error {
	if a.sized == a.Len() {
		return nil
	}
	a.sized = a.Len()
	before := a.charged
	a.charged = 0
	for _, s := range a.states {
		size, err := s.resize(a.sized)
		if err != nil {
			return err
		}
		if d, ok := s.(*distinctStates); ok && a.keys > 0 {
			if err := a.hashNewGroups(); err != nil {
				return err
			}
			d.seen.ofGroups, size = a.hashes, size+8*int64(a.sized)
		}
		a.charged += flow.GrowthFactor * size
	}
	return a.account.Reserve(a.charged - before)
}

func (a *Aggregator) hashNewGroups() (err error) {
	known := len(a.hashes)
	if a.hashes, err = flow.Lengthen(a.account, a.hashes, a.sized); err == nil {
		a.fresh.Window(&a.grouper.Keys.Batch, known, a.sized)
		copy(a.hashes[known:], a.grouper.hasher.hash(a.fresh.Cols, nil))
	}
	return err
}

// Begin says from which task the next rows come.
func (a *Aggregator) Begin(task int) {
	for _, s := range a.states {
		switch s := s.(type) {
		case *lists:
			s.begin(task)
		case *distinctStates:
			if _, collects := s.states.(*lists); collects {
				s.trail.Begin(task, s.seen.Len())
			}
		}
	}
}

// Include makes groups for some keys, which then need have no rows.
func (a *Aggregator) Include(keys []*batch.Vector) error {
	a.groups = batch.Resize(a.groups, keys[0].N)
	return a.grouper.Assign(keys, a.groups)
}

// Add takes in a batch.
func (a *Aggregator) Add(w *flow.Worker, b *flow.Batch) error {
	var groups []int32
	if a.keys > 0 {
		a.groups = batch.Resize(a.groups, b.N)
		groups = a.groups
		known := a.Len()
		if err := a.grouper.Assign(b.Cols[:a.keys], groups); err != nil {
			return err
		}
		for _, k := range a.copied {
			a.grouper.Keys.Cols[k].CopyStrings(known)
		}
	}
	if err := a.resize(); err != nil {
		return err
	}
	env := w.Env(a.account)
	args := b.Cols[a.keys:]
	for i, call := range a.calls {
		in := input{env, b.N, groups, args[:call.Args], b.Weights}
		var err error
		if args = args[call.Args:]; call.Times {
			in.weights, err = in.timesWeights(args[0].Ints, &a.weights)
			args = args[1:]
		}
		if err == nil {
			err = a.states[i].add(in)
		}
		if err != nil {
			return fault.At(err, call.Pos)
		}
	}
	return nil
}
