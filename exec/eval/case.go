package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// caseOf evaluates each condition for the rows that no earlier one took, and each result for
// the rows that take it.
type caseOf struct {
	pos      fault.Pos
	conds    []subset
	results  []subset
	taken    [][]int32
	open     []int32
	scratch  batch.Vector
	assembly assembly
}

func (c *Compiler) caseOf(e *plan.Case, in flow.Layout) Expr {
	k := &caseOf{pos: e.Pos, taken: make([][]int32, len(e.Whens))}
	for _, when := range e.Whens {
		k.conds, k.results = append(k.conds, c.subset(when.Cond, in)), append(k.results, c.subset(when.Then, in))
	}
	otherwise := e.Else
	if otherwise == nil {
		otherwise = &plan.Literal{}
	}
	k.results = append(k.results, c.subset(otherwise, in))
	return k
}

func (k *caseOf) Eval(b *flow.Batch) (*batch.Vector, error) {
	k.open = flow.Sequence(k.open, 0, b.N)
	k.assembly.reset()
	for i, result := range k.results {
		rows := k.open
		if i < len(k.conds) {
			truth, err := k.conds[i].eval(b, k.open)
			if err == nil {
				truth, err = checkTruth(truth, &k.scratch)
			}
			if err != nil {
				return nil, fault.At(err, k.pos)
			}
			k.taken[i], k.open = split(k.taken[i], k.open, truth)
			rows = k.taken[i]
		}
		if len(rows) > 0 {
			v, err := result.eval(b, rows)
			if err != nil {
				return nil, err
			}
			k.assembly.add(v, rows)
		}
		if len(k.open) == 0 {
			break
		}
	}
	return k.assembly.finish(b.N), nil
}

// split moves the rows for which truth holds from open to taken.
func split(taken, open []int32, truth *batch.Vector) (_, rest []int32) {
	if truth.Kind != batch.Bool {
		return taken[:0], open
	}
	taken = batch.Resize(taken, len(open)+1)
	yes, no := 0, 0
	for i, row := range open {
		holds := flow.Bit(truth.Bools[i])
		if len(truth.Nulls) != 0 {
			holds &^= flow.Bit(truth.Nulls[i])
		}
		taken[yes], open[no] = row, row
		yes, no = yes+holds, no+1-holds
	}
	return taken[:yes], open[:no]
}

// assembly puts together one vector from several that each hold some of its rows.
type assembly struct {
	parts       []*batch.Vector
	rows        [][]int32
	order       []int32
	floats      []float64
	joined, out batch.Vector
}

func (a *assembly) reset() { a.parts, a.rows = a.parts[:0], a.rows[:0] }

func (a *assembly) add(v *batch.Vector, rows []int32) {
	a.parts, a.rows = append(a.parts, v), append(a.rows, rows)
}

func (a *assembly) finish(n int) *batch.Vector {
	if len(a.parts) == 1 {
		return a.parts[0]
	}
	kind := a.parts[0].Kind
	for _, part := range a.parts {
		if part.Kind != kind || len(part.Nulls) != 0 {
			kind = batch.Boxed
		}
	}
	if kind == batch.Int || kind == batch.Float || kind == batch.String {
		a.out.Reset(kind, n)
		for i, part := range a.parts {
			a.out.Put(a.rows[i], part)
		}
		return &a.out
	}
	if a.mixNumbers(n) {
		return &a.out
	}
	a.joined.Reset(batch.Null, 0)
	a.order = batch.Resize(a.order, n)
	for i, part := range a.parts {
		for j, row := range a.rows[i] {
			a.order[row] = int32(a.joined.N + j)
		}
		a.joined.Append(part)
	}
	a.out.Take(&a.joined, a.order)
	return &a.out
}

// coalesce evaluates each operand for the rows that are still null.
type coalesce struct {
	operands []subset
	found    [][]int32
	values   []batch.Vector
	open, at []int32
	assembly assembly
}

func (c *Compiler) coalesce(args []plan.Expr, in flow.Layout) Expr {
	k := &coalesce{found: make([][]int32, len(args)), values: make([]batch.Vector, len(args))}
	for _, arg := range args {
		k.operands = append(k.operands, c.subset(arg, in))
	}
	return k
}

func (k *coalesce) Eval(b *flow.Batch) (*batch.Vector, error) {
	k.open = flow.Sequence(k.open, 0, b.N)
	k.assembly.reset()
	for i, operand := range k.operands {
		v, err := operand.eval(b, k.open)
		if err != nil {
			return nil, err
		}
		if i == len(k.operands)-1 || len(v.Nulls) == 0 && v.Kind != batch.Null && v.Kind != batch.Boxed {
			k.assembly.add(v, k.open)
			break
		}
		found, at := batch.Resize(k.found[i], v.N+1), batch.Resize(k.at, v.N+1)
		yes, no := 0, 0
		for j, row := range k.open {
			null := flow.Bit(v.IsNull(j))
			found[yes], at[yes], k.open[no] = row, int32(j), row
			yes, no = yes+1-null, no+null
		}
		if k.found[i], k.at, k.open = found, at, k.open[:no]; yes > 0 {
			k.values[i].Take(v, at[:yes])
			k.values[i].Nulls = k.values[i].Nulls[:0]
			k.assembly.add(&k.values[i], found[:yes])
		}
		if no == 0 {
			break
		}
	}
	return k.assembly.finish(b.N), nil
}

type let struct {
	value Expr
	scope *flow.Picker
	at    int
	body  Expr
}

func (c *Compiler) let(e *plan.Let, in flow.Layout) Expr {
	l := &let{value: c.Compile(e.Value, in), scope: flow.NewPicker(in, plan.ExprReads(e.Body).Minus(plan.SetOf(e.Var)))}
	l.at = l.scope.Add(e.Var, nil)
	l.body = c.Compile(e.Body, l.scope.Layout)
	return l
}

func (l *let) Eval(b *flow.Batch) (v *batch.Vector, err error) {
	inner := l.scope.All(b)
	if inner.Cols[l.at], err = l.value.Eval(b); err != nil {
		return nil, err
	}
	return l.body.Eval(inner)
}
