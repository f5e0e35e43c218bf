package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// checkTruth refuses a vector that holds anything but booleans and nulls. After it, a vector
// that is not of kind Bool is all null.
func checkTruth(v *batch.Vector, scratch *batch.Vector) (*batch.Vector, error) {
	if v.Kind == batch.Bool || v.Kind == batch.Null {
		return v, nil
	}
	scratch.Vals = batch.Resize(scratch.Vals, v.N)
	for i := range v.N {
		x := v.Get(i)
		if x != nil && x.Kind() != value.KindBool {
			return nil, typeError("expected a boolean, but got the %s %s", x.Kind(), value.Brief(x))
		}
		scratch.Vals[i] = x
	}
	scratch.Load(scratch.Vals)
	return scratch, nil
}

// trueRows fills dst with the rows in which a checked vector is true.
func trueRows(dst []int32, v *batch.Vector) []int32 {
	if v.Kind != batch.Bool {
		return dst[:0]
	}
	dst = batch.Resize(dst, v.N+wide.Slack)
	return dst[:wide.TrueRows(dst, v.Bools, v.Nulls)]
}

// logical evaluates AND, OR and XOR. An operand that costs much or fails is evaluated only for
// the rows that those before it have not decided.
type logical struct {
	op       plan.LogicalOp
	pos      fault.Pos
	operands []subset
	cheap    []bool
	// decided flags the rows in which an operand of AND was false, or one of OR true. For XOR it is
	// the result so far. unknown flags those in which an operand was null.
	decided, unknown []bool
	// decides is decided for one operand.
	decides      []bool
	open         []int32
	scratch, out batch.Vector
}

func (c *Compiler) logical(e *plan.Logical, in flow.Layout) *logical {
	l := &logical{op: e.Op, pos: e.Pos}
	for _, arg := range e.Args {
		l.operands, l.cheap = append(l.operands, c.subset(arg, in)), append(l.cheap, isCheap(arg))
	}
	return l
}

// isCheap reports whether e takes less than picking out the rows that need it would.
func isCheap(e plan.Expr) bool {
	return !plan.AnyExpr(e, func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Ref, *plan.Literal, *plan.Param, *plan.Property, *plan.Unary, *plan.Logical:
			return false
		case *plan.Binary:
			return e.Op > plan.In
		}
		return !plan.IsConstant(e)
	})
}

func (l *logical) Eval(b *flow.Batch) (*batch.Vector, error) {
	for i := range l.operands {
		if err := l.decide(i, b); err != nil {
			return nil, err
		}
	}
	if l.out.Reset(batch.Bool, b.N); l.op == plan.And {
		wide.Not(l.out.Bools, l.decided)
	} else {
		copy(l.out.Bools, l.decided)
	}
	if l.op != plan.Xor {
		wide.AndNot(l.unknown, l.decided)
	}
	if wide.Any(l.unknown) {
		l.out.Nulls = append(l.out.Nulls, l.unknown...)
	}
	return &l.out, nil
}

// decide takes in an operand, after all those before it.
func (l *logical) decide(i int, b *flow.Batch) error {
	if i == 0 {
		l.decided, l.unknown = batch.Resize(l.decided, b.N), batch.Resize(l.unknown, b.N)
		clear(l.decided)
		clear(l.unknown)
	}
	operand := l.operands[i]
	if needed := i == 0 || l.op == plan.Xor; needed || l.cheap[i] {
		nulls, err := l.read(operand.expr.Eval(operand.All(b)))
		if err == nil {
			l.combine(nulls)
		}
		if err == nil || needed {
			return err
		}
	}
	return l.decideOpen(operand, b)
}

// read fills decides from an operand's result, and returns its nulls.
func (l *logical) read(v *batch.Vector, err error) ([]bool, error) {
	if err == nil {
		v, err = checkTruth(v, &l.scratch)
	}
	if err != nil {
		return nil, fault.At(err, l.pos)
	}
	if v.Kind == batch.Null {
		l.scratch.Reset(batch.Bool, v.N)
		v = &l.scratch
		v.NullMask()[0] = true
		batch.Repeat(v.Nulls)
	}
	if l.decides = batch.Resize(l.decides, v.N); l.op == plan.And {
		wide.Not(l.decides, v.Bools)
	} else {
		copy(l.decides, v.Bools)
	}
	wide.AndNot(l.decides, v.Nulls)
	return v.Nulls, nil
}

func (l *logical) combine(nulls []bool) {
	if wide.Or(l.unknown, nulls); l.op == plan.Xor {
		wide.Xor(l.decided, l.decides)
	} else {
		wide.Or(l.decided, l.decides)
	}
}

func (l *logical) decideOpen(operand subset, b *flow.Batch) error {
	l.decides, l.open = batch.Resize(l.decides, b.N), batch.Resize(l.open, b.N+wide.Slack)
	wide.Not(l.decides, l.decided)
	open := l.open[:wide.TrueRows(l.open, l.decides, nil)]
	if len(open) == 0 {
		return nil
	}
	nulls, err := l.read(operand.eval(b, open))
	if err != nil {
		return err
	}
	batch.Scatter(l.decided, l.decides, open)
	for i, null := range nulls {
		l.unknown[open[i]] = flow.Bit(l.unknown[open[i]])|flow.Bit(null) != 0
	}
	return nil
}

func (c *Compiler) unary(e *plan.Unary, in flow.Layout) Expr {
	a := c.apply([]plan.Expr{e.Arg}, in, e.Pos, func(_ *function.Env, args []value.Value) (value.Value, error) {
		return value.Negate(args[0])
	})
	switch e.Op {
	case plan.Not:
		a.kernel = not
	case plan.Negate:
		a.kernel = withSign(false)
	case plan.IsNull, plan.IsNotNull:
		a.kernel = nullTest(e.Op == plan.IsNull)
	}
	return a
}

func not(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	v := args[0]
	if v.Kind != batch.Bool {
		var err error
		if v, err = checkTruth(v, &batch.Vector{}); err != nil || allNull([]*batch.Vector{v}, out) {
			return true, err
		}
	}
	out.Reset(batch.Bool, v.N)
	out.InheritNulls(v)
	wide.Not(out.Bools, v.Bools)
	return true, nil
}

func nullTest(wantNull bool) kernel {
	return func(_ *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		v := args[0]
		out.Reset(batch.Bool, v.N)
		results := out.Bools
		switch {
		case len(v.Nulls) != 0 && wantNull:
			copy(results, v.Nulls)
		case len(v.Nulls) != 0:
			wide.Not(results, v.Nulls)
		case v.Kind == batch.Boxed:
			for i, x := range v.Vals {
				results[i] = (x == nil) == wantNull
			}
		default:
			all := (v.Kind == batch.Null) == wantNull
			for i := range results {
				results[i] = all
			}
		}
		return true, nil
	}
}
