package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// caseOf evaluates its conditions as OR does, and each result for the rows that take it.
type caseOf struct {
	conds   *logical
	results []subset
	// before flags the rows that earlier conditions took.
	before   []bool
	taken    [][]int32
	assembly assembly
	// menu is set where the results are constants.
	menu *menu
}

func (c *Compiler) caseOf(e *plan.Case, in flow.Layout) Expr {
	k, conds := &caseOf{taken: make([][]int32, len(e.Whens)+1)}, &plan.Logical{Op: plan.Or, Pos: e.Pos}
	for _, when := range e.Whens {
		conds.Args, k.results = append(conds.Args, when.Cond), append(k.results, c.subset(when.Then, in))
	}
	otherwise := e.Else
	if otherwise == nil {
		otherwise = &plan.Literal{}
	}
	k.conds, k.results = c.logical(conds, in), append(k.results, c.subset(otherwise, in))
	if len(k.results) <= longestMenu && !slices.ContainsFunc(k.results, func(s subset) bool { return !isConstant(s.expr) }) {
		k.menu = &menu{worker: c.Worker}
	}
	return k
}

func (k *caseOf) Eval(b *flow.Batch) (*batch.Vector, error) {
	if k.menu != nil && k.menu.offers(k.results, b.N) {
		return k.menu.choose(k.conds, b)
	}
	k.before = batch.Resize(k.before, b.N)
	clear(k.before)
	k.assembly.reset()
	for i, open := 0, b.N; open > 0; i++ {
		if i == len(k.conds.operands) {
			wide.Not(k.before, k.before)
		} else if err := k.conds.decide(i, b); err != nil {
			return nil, err
		} else {
			wide.Xor(k.before, k.conds.decided)
		}
		k.taken[i] = batch.Resize(k.taken[i], b.N+wide.Slack)
		rows := k.taken[i][:wide.TrueRows(k.taken[i], k.before, nil)]
		if copy(k.before, k.conds.decided); len(rows) == 0 {
			continue
		}
		v, err := k.results[i].eval(b, rows)
		if err != nil {
			return nil, err
		}
		k.assembly.add(v, rows)
		open -= len(rows)
	}
	return k.assembly.finish(b.N), nil
}

// coalesce evaluates each operand for the rows that are still null.
type coalesce struct {
	operands []subset
	found    [][]int32
	values   []batch.Vector
	open, at []int32
	whole    batch.Vector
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
	k.assembly.reset()
	v, err := k.operands[0].expr.Eval(k.operands[0].All(b))
	if err != nil || len(k.operands) == 1 || lacksNulls(v) {
		return v, err
	}
	if isFlat(v) && wide.CountTrue(v.Nulls) < v.N {
		k.whole, k.open = *v, batch.Resize(k.open, v.N+wide.Slack)
		k.whole.Nulls, k.open = nil, k.open[:wide.TrueRows(k.open, v.Nulls, nil)]
		k.assembly.add(&k.whole, nil)
	} else {
		k.open = flow.Sequence(k.open, 0, b.N)
		k.keepPresent(0, v)
	}
	for i := 1; len(k.open) > 0; i++ {
		if v, err = k.operands[i].eval(b, k.open); err != nil {
			return nil, err
		}
		if i == len(k.operands)-1 || lacksNulls(v) {
			k.assembly.add(v, k.open)
			break
		}
		k.keepPresent(i, v)
	}
	return k.assembly.finish(b.N), nil
}

func lacksNulls(v *batch.Vector) bool {
	return len(v.Nulls) == 0 && v.Kind != batch.Null && v.Kind != batch.Boxed
}

// keepPresent takes an operand's values for the open rows, and leaves open those where it is null.
func (k *coalesce) keepPresent(i int, v *batch.Vector) {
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
