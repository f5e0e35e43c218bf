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
	tallies  []tally
	verdicts [2 * onceUnknown]value.Ternary
	out      batch.Vector
	// fleeting is as apply's fleetingLists.
	fleeting bool
}

// tally has a bit for each outcome of the condition that a list's elements have had.
type tally uint8

const (
	onceFalse tally = 1 << iota
	onceTrue
	twiceTrue
	onceUnknown
)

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
	for t := range it.verdicts {
		it.verdicts[t] = tally(t).verdict(e.Mode)
	}
	return it
}

func (it *iterate) Eval(b *flow.Batch) (*batch.Vector, error) {
	v, err := it.list.Eval(b)
	if err == nil {
		err = it.lists.load(v, false)
	}
	if err == nil {
		err = it.visitElements(b, v)
	}
	if err != nil {
		return nil, fault.At(err, it.pos)
	}
	if it.mode == plan.Comprehend {
		it.results.Finish(&it.out)
	} else {
		it.judge()
	}
	for row, length := range it.lists.lengths {
		if length < 0 {
			it.out.NullMask()[row] = true
		}
	}
	return &it.out, nil
}

func (it *iterate) judge() {
	it.out.Reset(batch.Bool, len(it.tallies))
	for row, t := range it.tallies {
		verdict := it.verdicts[t]
		if it.out.Bools[row] = verdict == value.True; verdict == value.Unknown {
			it.out.NullMask()[row] = true
		}
	}
}

func (it *iterate) visitElements(b *flow.Batch, lists *batch.Vector) error {
	if it.mode == plan.Comprehend {
		if !it.fleeting {
			it.out.Lists = nil
		}
		it.results.Begin(&it.out, b.N)
	} else {
		it.tallies = batch.Resize(it.tallies, b.N)
		clear(it.tallies)
		if lists.Const && it.lists.lengths[0] <= b.N {
			list, _ := value.AsList(lists.Get(0))
			return it.testEach(b, list)
		}
	}
	return it.lists.each(it.worker.BatchRows, &it.rows, func() error { return it.flush(b) })
}

// testEach serves rows that all have one list. Each element is then a constant to the condition's kernels.
func (it *iterate) testEach(b *flow.Batch, list value.List) error {
	it.rows = flow.Sequence(it.rows, 0, b.N)
	for _, element := range list {
		it.lists.elements.Fill(element, b.N)
		if err := it.tally(it.scope.All(b)); err != nil {
			return err
		}
	}
	return nil
}

func (it *iterate) test(inner *flow.Batch) (*batch.Vector, error) {
	truth, err := it.where.Eval(inner)
	if err != nil {
		return nil, err
	}
	return checkTruth(truth, &it.scratch)
}

func (it *iterate) tally(inner *flow.Batch) error {
	truth, err := it.test(inner)
	if err != nil {
		return err
	}
	known, tallies := truth.Kind == batch.Bool && len(truth.Nulls) == 0, it.tallies
	for i, row := range it.rows {
		outcome := onceUnknown
		if known || !truth.IsNull(i) {
			outcome = onceFalse + tally(flow.Bit(truth.Bools[i]))
		}
		tallies[row] |= outcome | (tallies[row]&outcome&onceTrue)<<1
	}
	return it.worker.Check()
}

func (it *iterate) flush(b *flow.Batch) error {
	rows := it.rows
	inner := it.scope.Take(b, rows)
	switch {
	case it.mode != plan.Comprehend:
		return it.tally(inner)
	case it.where == nil:
		it.kept = flow.Sequence(it.kept, 0, len(rows))
	default:
		truth, err := it.test(inner)
		if err != nil {
			return err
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
		settled, holds = t&onceFalse != 0, t&onceFalse == 0
	case plan.Any:
		settled, holds = t&onceTrue != 0, t&onceTrue != 0
	case plan.None:
		settled, holds = t&onceTrue != 0, t&onceTrue == 0
	default:
		settled, holds = t&twiceTrue != 0, t&(onceTrue|twiceTrue) == onceTrue
	}
	if !settled && t&onceUnknown != 0 {
		return value.Unknown
	}
	return value.TernaryOf(holds)
}
