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
	// truth holds the result so far, as value.Ternary, where AND is the minimum and OR the maximum.
	truth, next  []value.Ternary
	open         []int32
	scratch, out batch.Vector
}

func (c *Compiler) logical(e *plan.Logical, in flow.Layout) Expr {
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
	l.truth = batch.Resize(l.truth, b.N)
	for i, operand := range l.operands {
		if i == 0 || l.cheap[i] || l.op == plan.Xor {
			err := l.read(operand.expr.Eval(operand.All(b)))
			switch {
			case err == nil && i == 0:
				copy(l.truth, l.next)
				continue
			case err == nil:
				l.combine()
				continue
			case i == 0 || l.op == plan.Xor:
				return nil, err
			}
		}
		if err := l.decideOpen(operand, b); err != nil {
			return nil, err
		}
	}
	l.out.Reset(batch.Bool, b.N)
	unknown := 0
	for i, t := range l.truth {
		l.out.Bools[i] = t == value.True
		unknown += flow.Bit(t == value.Unknown)
	}
	if unknown > 0 {
		nulls := l.out.NullMask()
		for i, t := range l.truth {
			nulls[i] = t == value.Unknown
		}
	}
	return &l.out, nil
}

// read fills next from an operand's result.
func (l *logical) read(v *batch.Vector, err error) error {
	if err == nil {
		v, err = checkTruth(v, &l.scratch)
	}
	if err != nil {
		return fault.At(err, l.pos)
	}
	l.next = batch.Resize(l.next, v.N)
	if v.Kind == batch.Null {
		for i := range l.next {
			l.next[i] = value.Unknown
		}
		return nil
	}
	next := l.next[:len(v.Bools)]
	for i, holds := range v.Bools {
		next[i] = value.True * value.Ternary(flow.Bit(holds))
	}
	for i, null := range v.Nulls {
		next[i] = next[i]*value.Ternary(flow.Bit(!null)) + value.Unknown*value.Ternary(flow.Bit(null))
	}
	return nil
}

// xors is Ternary.Xor without its branches.
var xors = func() (table [16]value.Ternary) {
	for i := range value.Ternary(9) {
		table[i] = (i / 3).Xor(i % 3)
	}
	return table
}()

func (l *logical) combine() {
	truth := l.truth[:len(l.next)]
	switch l.op {
	case plan.And:
		for i, t := range l.next {
			truth[i] = value.Ternary(min(int(truth[i]), int(t)))
		}
	case plan.Or:
		for i, t := range l.next {
			truth[i] = value.Ternary(max(int(truth[i]), int(t)))
		}
	case plan.Xor:
		for i, t := range l.next {
			truth[i] = xors[(3*truth[i]+t)%16]
		}
	}
}

func (l *logical) decideOpen(operand subset, b *flow.Batch) error {
	decided, n := value.TernaryOf(l.op == plan.Or), 0
	l.open = batch.Resize(l.open, b.N+1)
	for i, t := range l.truth {
		l.open[n] = int32(i)
		n += flow.Bit(t != decided)
	}
	if n == 0 {
		return nil
	}
	if err := l.read(operand.eval(b, l.open[:n])); err != nil {
		return err
	}
	for i, row := range l.open[:n] {
		if l.op == plan.And {
			l.truth[row] = min(l.truth[row], l.next[i])
		} else {
			l.truth[row] = max(l.truth[row], l.next[i])
		}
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
