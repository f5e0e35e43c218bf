package eval

import (
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// arithmetic is the kernel of the operators on numbers and durations, and of joining strings and lists.
type arithmetic struct {
	op      plan.BinaryOp
	worker  *flow.Worker
	floats  [2][]float64
	strings [2][]string
	text    textBuffer
	// numbers writes as digits those that are joined to strings.
	numbers   stringKernels
	digits    batch.Vector
	lists     *listKernels
	durations *durationArithmetic
}

func (k *arithmetic) compute(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	if allNull(args, out) {
		return true, nil
	}
	a, b := args[0], args[1]
	switch {
	case a.IsText() && b.IsText() && (k.op == plan.Add || k.op == plan.Concat):
		return true, k.join(env, a, b, out)
	case k.op == plan.Add && (a.IsText() && b.Kind == batch.Int || a.Kind == batch.Int && b.IsText()):
		k.numbers.text.fleeting = true
		operands, number := [2]*batch.Vector{a, b}, flow.Bit(a.IsText())
		if _, err := k.numbers.toString(env, args[number:], &k.digits); err != nil {
			return false, err
		}
		operands[number] = &k.digits
		return true, k.join(env, operands[0], operands[1], out)
	case (k.op == plan.Add || k.op == plan.Concat) && max(a.Kind, b.Kind) >= batch.List && areJoinable(args, k.op == plan.Add):
		if k.lists == nil {
			k.lists = &listKernels{}
		}
		done, err := k.lists.join(env, args, out)
		return done && out.Bytes() <= int64(k.worker.Options.MaxValueBytes), err
	case areDurations(a) || areDurations(b):
		if k.durations == nil {
			k.durations = &durationArithmetic{}
		}
		return k.durations.compute(k.op, a, b, out), nil
	case k.op == plan.Concat || !isNumeric(a) || !isNumeric(b):
		return false, nil
	case a.Kind == batch.Int && b.Kind == batch.Int && k.op != plan.Power:
		out.Reset(batch.Int, a.N)
		out.InheritNulls(a, b)
		if k.op == plan.Divide || k.op == plan.Modulo {
			return divideInts(k.op, out, a.Ints, b), nil
		}
		return combineInts(k.op, out.Ints, a.Ints, b.Ints), nil
	}
	x, exactX := asFloats(a, &k.floats[0])
	y, exactY := asFloats(b, &k.floats[1])
	if a.Kind != batch.Float && b.Kind != batch.Float && k.op != plan.Power {
		return exactX && exactY && combineMixed(k.op, out, a, b, x, y), nil
	}
	out.Reset(batch.Float, a.N)
	out.InheritNulls(a, b)
	combineFloats(k.op, out.Floats, x, y)
	return true, nil
}

// combineInts reports false if a result may have overflowed.
func combineInts(op plan.BinaryOp, out, a, b []int64) bool {
	switch op {
	case plan.Add:
		return wide.AddInts(out, a, b)
	case plan.Subtract:
		return wide.SubtractInts(out, a, b)
	default:
		return wide.MultiplyInts(out, a, b)
	}
}

// divideInts reports false on a division by zero or an overflow.
func divideInts(op plan.BinaryOp, out *batch.Vector, a []int64, divisor *batch.Vector) bool {
	results, b := out.Ints, divisor.Ints[:out.N]
	a = a[:len(results)]
	if isScalar(divisor) && b[0] > 0 {
		wide.DivideInts(results, a, b[0], op == plan.Modulo)
		return true
	}
	for i := range results {
		switch {
		case b[i] == 0 || b[i] == -1 && a[i] == math.MinInt64:
			if !out.IsNull(i) {
				return false
			}
		case op == plan.Divide:
			results[i] = a[i] / b[i]
		default:
			results[i] = a[i] % b[i]
		}
	}
	return true
}

func combineFloats(op plan.BinaryOp, out, a, b []float64) {
	a, b = a[:len(out)], b[:len(out)]
	switch op {
	case plan.Add:
		wide.Floats(wide.Add, out, a, b)
	case plan.Subtract:
		wide.Floats(wide.Subtract, out, a, b)
	case plan.Multiply:
		wide.Floats(wide.Multiply, out, a, b)
	case plan.Divide:
		wide.Floats(wide.Divide, out, a, b)
	case plan.Modulo:
		for i := range out {
			out[i] = value.FloatMod(a[i], b[i])
		}
	default:
		value.FloatPowers(out, a, b)
	}
}

func (k *arithmetic) join(env *function.Env, a, b, out *batch.Vector) error {
	x, y := a.Strings(&k.strings[0]), b.Strings(&k.strings[1])
	total, longest := 0, 0
	for i := range x {
		total, longest = total+len(x[i])+len(y[i]), max(longest, len(x[i])+len(y[i]))
	}
	if err := k.worker.CheckValueSize(longest); err != nil {
		return err
	}
	if err := k.text.begin(env, len(x), total); err != nil {
		return err
	}
	text := k.text.bytes
	for i := range x {
		text = append(append(text, x[i]...), y[i]...)
		k.text.ends[i] = len(text)
	}
	k.text.bytes = text
	k.text.finish(out)
	out.InheritNulls(a, b)
	return nil
}
