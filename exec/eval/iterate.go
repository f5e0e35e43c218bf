package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// listsOf fills dst with the list in each row of v, and nil where it is null.
func listsOf(dst []value.List, v *batch.Vector) ([]value.List, error) {
	dst = batch.Resize(dst, v.N)
	for i := range dst {
		x := v.Get(i)
		list, ok := value.AsList(x)
		switch {
		case !ok && x != nil:
			return nil, typeError("expected a list, but got the %s %s", x.Kind(), value.Brief(x))
		case ok && list == nil:
			list = value.List{}
		}
		dst[i] = list
	}
	return dst, nil
}

// iterate evaluates comprehensions and quantifiers on batches of the elements of all rows' lists.
type iterate struct {
	worker  *flow.Worker
	account *flow.Account
	mode    plan.IterateMode
	pos     fault.Pos
	list    Expr
	// scope has a row for each element, and kept for each that passed where.
	scope  *flow.Picker
	where  Expr
	mapped subset

	lists             []value.List
	rows, kept        []int32
	elements, scratch batch.Vector
	// results and tallies are indexed by row.
	results []value.List
	tallies []tally
	out     batch.Vector
}

// tally counts a list's elements by what the condition makes of them.
type tally [3]int

func (c *Compiler) iterate(e *plan.Iterate, in flow.Layout) Expr {
	it := &iterate{worker: c.Worker, account: c.account(), mode: e.Mode, pos: e.Pos, list: c.Compile(e.List, in)}
	it.scope = flow.NewPicker(in, plan.ExprReads(e.Where, e.Map).Minus(plan.SetOf(e.Var)))
	it.scope.Add(e.Var, &it.elements)
	if e.Where != nil {
		it.where = c.Compile(e.Where, it.scope.Layout)
	}
	mapped := e.Map
	if mapped == nil {
		mapped = &plan.Ref{Var: e.Var}
	}
	it.mapped = c.subset(mapped, it.scope.Layout)
	return it
}

func (it *iterate) Eval(b *flow.Batch) (*batch.Vector, error) {
	v, err := it.list.Eval(b)
	if err == nil {
		it.lists, err = listsOf(it.lists, v)
	}
	if err == nil {
		err = it.visitElements(b)
	}
	if err != nil {
		return nil, fault.At(err, it.pos)
	}
	it.out.Vals = batch.Resize(it.out.Vals, b.N)
	for row, list := range it.lists {
		switch {
		case list == nil:
			it.out.Vals[row] = nil
		case it.mode != plan.Comprehend:
			it.out.Vals[row] = it.tallies[row].verdict(it.mode).Value()
		case it.results[row] == nil:
			it.out.Vals[row] = value.List{}
		default:
			it.out.Vals[row] = it.results[row]
		}
	}
	it.out.Load(it.out.Vals)
	return &it.out, nil
}

func (it *iterate) visitElements(b *flow.Batch) error {
	it.account.Release()
	it.results, it.tallies = batch.Resize(it.results, b.N), batch.Resize(it.tallies, b.N)
	clear(it.results)
	clear(it.tallies)
	it.rows, it.elements.Vals = it.rows[:0], it.elements.Vals[:0]
	for row, list := range it.lists {
		for _, element := range list {
			it.rows, it.elements.Vals = append(it.rows, int32(row)), append(it.elements.Vals, element)
			if len(it.rows) == it.worker.BatchRows {
				if err := it.flush(b); err != nil {
					return err
				}
			}
		}
	}
	return it.flush(b)
}

func (it *iterate) flush(b *flow.Batch) error {
	rows := it.rows
	if len(rows) == 0 {
		return nil
	}
	it.elements.Load(it.elements.Vals)
	defer func() { it.rows, it.elements.Vals = it.rows[:0], it.elements.Vals[:0] }()
	inner := it.scope.Take(b, rows)
	if it.where == nil {
		it.kept = flow.Sequence(it.kept, 0, len(rows))
	} else {
		truth, err := it.where.Eval(inner)
		if err == nil {
			truth, err = checkTruth(truth, &it.scratch)
		}
		if err != nil {
			return err
		}
		if it.mode != plan.Comprehend {
			for i, row := range rows {
				if truth.IsNull(i) {
					it.tallies[row][value.Unknown]++
				} else {
					it.tallies[row][value.TernaryOf(truth.Bools[i])]++
				}
			}
			return it.worker.Check()
		}
		it.kept = trueRows(it.kept, truth)
	}
	if len(it.kept) > 0 {
		v, err := it.mapped.eval(inner, it.kept)
		if err == nil {
			err = it.account.Reserve(flow.GrowthFactor * (v.Bytes() + value.SlotSize*int64(v.N)))
		}
		if err != nil {
			return err
		}
		for i, at := range it.kept {
			it.results[rows[at]] = append(it.results[rows[at]], v.Get(i))
		}
	}
	return it.worker.Check()
}

func (t tally) verdict(mode plan.IterateMode) value.Ternary {
	var settled, holds bool
	switch mode {
	case plan.All:
		settled, holds = t[value.False] > 0, t[value.False] == 0
	case plan.Any:
		settled, holds = t[value.True] > 0, t[value.True] > 0
	case plan.None:
		settled, holds = t[value.True] > 0, t[value.True] == 0
	default:
		settled, holds = t[value.True] > 1, t[value.True] == 1
	}
	if !settled && t[value.Unknown] > 0 {
		return value.Unknown
	}
	return value.TernaryOf(holds)
}

// reduce takes the first step for all rows at once, then the second for those that have one,
// and so on.
type reduce struct {
	worker     *flow.Worker
	pos        fault.Pos
	init, list Expr
	scope      *flow.Picker
	step       Expr

	lists              []value.List
	open               []int32
	acc, elements, out batch.Vector
}

func (c *Compiler) reduce(e *plan.Reduce, in flow.Layout) Expr {
	r := &reduce{worker: c.Worker, pos: e.Pos, init: c.Compile(e.Init, in), list: c.Compile(e.List, in)}
	r.scope = flow.NewPicker(in, plan.ExprReads(e.Step).Minus(plan.SetOf(e.Acc, e.Var)))
	r.scope.Add(e.Acc, &r.acc)
	r.scope.Add(e.Var, &r.elements)
	r.step = c.Compile(e.Step, r.scope.Layout)
	return r
}

func (r *reduce) Eval(b *flow.Batch) (*batch.Vector, error) {
	init, err := r.init.Eval(b)
	if err != nil {
		return nil, err
	}
	v, err := r.list.Eval(b)
	if err == nil {
		r.lists, err = listsOf(r.lists, v)
	}
	if err != nil {
		return nil, fault.At(err, r.pos)
	}
	results := batch.Resize(r.out.Vals, b.N)
	for row, list := range r.lists {
		if results[row] = nil; list != nil {
			results[row] = init.Get(row)
		}
	}
	r.out.Vals, r.open = results, flow.Sequence(r.open, 0, b.N)
	for turn := 0; len(r.open) > 0; turn++ {
		if err := r.take(b, turn, results); err != nil {
			return nil, fault.At(err, r.pos)
		}
	}
	r.out.Load(results)
	return &r.out, nil
}

// take makes one step for the rows whose lists are long enough.
func (r *reduce) take(b *flow.Batch, turn int, results []value.Value) error {
	open := r.open[:0]
	r.acc.Vals, r.elements.Vals = r.acc.Vals[:0], r.elements.Vals[:0]
	for _, row := range r.open {
		if list := r.lists[row]; turn < len(list) {
			open, r.acc.Vals, r.elements.Vals = append(open, row), append(r.acc.Vals, results[row]), append(r.elements.Vals, list[turn])
		}
	}
	if r.open = open; len(open) == 0 {
		return nil
	}
	r.acc.Load(r.acc.Vals)
	r.elements.Load(r.elements.Vals)
	v, err := r.step.Eval(r.scope.Select(b, open))
	if err != nil {
		return err
	}
	for i, row := range open {
		results[row] = v.Get(i)
		// Only a loop can nest a value deeper than the text does.
		if v.Kind == batch.Boxed && turn%64 == 63 {
			if err := value.CheckNesting(results[row], r.worker.Options.MaxNesting); err != nil {
				return err
			}
		}
	}
	return r.worker.Check()
}
