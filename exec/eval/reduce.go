package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// reduce takes the first step for all rows at once, then the second for those that have one,
// and so on.
type reduce struct {
	worker     *flow.Worker
	pos        fault.Pos
	init, list Expr
	scope      *flow.Picker
	step       Expr
	// fold, if set, is quicker where it applies.
	fold *fold

	lists listColumn
	// open has the rows whose lists go on. kept has their places among those of the step before, and
	// ended has those of the others.
	open, kept, ended []int32
	// results has those of the rows that have ended. places says where each row's is.
	results         batch.Vector
	places          []int32
	acc, spare, out batch.Vector
}

func (c *Compiler) reduce(e *plan.Reduce, in flow.Layout) Expr {
	r := &reduce{worker: c.Worker, pos: e.Pos, init: c.Compile(e.Init, in), list: withFleetingLists(c.Compile(e.List, in))}
	r.scope = flow.NewPicker(in, plan.ExprReads(e.Step).Minus(plan.SetOf(e.Acc, e.Var)))
	r.scope.Add(e.Acc, &r.acc)
	r.scope.Add(e.Var, &r.lists.elements)
	r.step, r.fold = c.Compile(e.Step, r.scope.Layout), c.fold(e, in, &r.lists)
	return r
}

func (r *reduce) Eval(b *flow.Batch) (*batch.Vector, error) {
	sofar, err := r.init.Eval(b)
	if err != nil {
		return nil, err
	}
	v, err := r.list.Eval(b)
	if err == nil {
		err = r.lists.load(v, false)
	}
	if err == nil && r.fold != nil && r.fold.compute(b, sofar, &r.out) {
		return &r.out, nil
	}
	r.places, r.open = batch.Resize(r.places, b.N), flow.Sequence(r.open, 0, b.N)
	r.results.Reset(batch.Null, 0)
	for turn := 0; err == nil && r.advance(sofar, turn); turn++ {
		if sofar, err = r.step.Eval(r.scope.Select(b, r.open)); err == nil {
			err = r.check(sofar, turn)
		}
	}
	if err != nil {
		return nil, fault.At(err, r.pos)
	}
	r.out.Take(&r.results, r.places)
	return &r.out, nil
}

// advance keeps what the open rows have so far as the result of those whose lists have ended, and
// readies a turn for the others. It reports whether there are any.
func (r *reduce) advance(sofar *batch.Vector, turn int) bool {
	r.keepEnded(sofar, turn)
	open, kept := r.open[:0], r.kept[:0]
	for i, row := range r.open {
		if r.lists.lengths[row] > turn {
			open, kept = append(open, row), append(kept, int32(i))
		}
	}
	if r.open, r.kept = open, kept; len(open) == 0 {
		return false
	}
	r.spare.Take(sofar, r.kept) // which may be acc or the elements
	r.acc, r.spare = r.spare, r.acc
	if r.acc.Kind >= batch.List {
		r.acc.Box() // or each turn's lists would hold on to those of the one before
	}
	r.lists.takeAt(open, turn)
	return true
}

func (r *reduce) keepEnded(sofar *batch.Vector, turn int) {
	ended := r.ended[:0]
	for i, row := range r.open {
		if r.lists.lengths[row] <= turn {
			r.places[row], ended = int32(r.results.N+len(ended)), append(ended, int32(i))
		}
	}
	if r.ended = ended; len(ended) == 0 {
		return
	}
	if r.spare.Take(sofar, ended); r.spare.Kind >= batch.List {
		r.spare.Box()
	}
	for i := 0; turn == 0 && i < len(ended); i++ {
		if r.lists.lengths[ended[i]] < 0 {
			r.spare.Nullify(i)
		}
	}
	r.results.Append(&r.spare)
}

func (r *reduce) check(sofar *batch.Vector, turn int) error {
	// Only a loop can nest a value deeper than the text does.
	for i := 0; sofar.Kind >= batch.List && turn%64 == 63 && i < sofar.N; i++ {
		if err := value.CheckNesting(sofar.Get(i), r.worker.Options.MaxNesting); err != nil {
			return err
		}
	}
	return r.worker.Check()
}
