package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// iterate evaluates comprehensions and quantifiers on batches of the elements of all rows' lists.
type iterate struct {
	worker *flow.Worker
	mode   plan.IterateMode
	pos    fault.Pos
	list   Expr
	// scope has a row for each element, and kept for each that passed where.
	scope  *flow.Picker
	where  Expr
	mapped subset

	lists      listColumn
	rows, kept []int32
	scratch    batch.Vector
	results    *ListBuilder
	// tallies is indexed by row.
	tallies []tally
	out     batch.Vector
	// fleeting is as apply's fleetingLists.
	fleeting bool
}

// tally counts a list's elements by what the condition makes of them.
type tally [3]int

func (c *Compiler) iterate(e *plan.Iterate, in flow.Layout) Expr {
	it := &iterate{worker: c.Worker, results: c.ListBuilder(), mode: e.Mode, pos: e.Pos, list: withFleetingLists(c.Compile(e.List, in))}
	it.scope = flow.NewPicker(in, plan.ExprReads(e.Where, e.Map).Minus(plan.SetOf(e.Var)))
	it.scope.Add(e.Var, &it.lists.elements)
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
		err = it.lists.load(v, false)
	}
	if err == nil {
		err = it.visitElements(b)
	}
	if err != nil {
		return nil, fault.At(err, it.pos)
	}
	if it.mode == plan.Comprehend {
		it.results.Finish(&it.out)
	} else {
		it.out.Reset(batch.Bool, b.N)
	}
	for row, length := range it.lists.lengths {
		verdict := value.False
		if it.mode != plan.Comprehend {
			verdict = it.tallies[row].verdict(it.mode)
			it.out.Bools[row] = verdict == value.True
		}
		if length < 0 || verdict == value.Unknown {
			it.out.NullMask()[row] = true
		}
	}
	return &it.out, nil
}

func (it *iterate) visitElements(b *flow.Batch) error {
	if it.mode == plan.Comprehend {
		if !it.fleeting {
			it.out.Lists = nil
		}
		it.results.Begin(&it.out, b.N)
	} else {
		it.tallies = batch.Resize(it.tallies, b.N)
		clear(it.tallies)
	}
	return it.lists.each(it.worker.BatchRows, &it.rows, func() error { return it.flush(b) })
}

func (it *iterate) flush(b *flow.Batch) error {
	rows := it.rows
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
			err = it.results.Add(v)
		}
		if err != nil {
			return err
		}
		for _, at := range it.kept {
			it.results.Count(int(rows[at]))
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
