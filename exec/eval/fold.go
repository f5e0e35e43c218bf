package eval

import (
	"errors"
	"math"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// fold is a reduce that adds or multiplies numbers which do not depend on what it has so far. Those are
// computed a batch at a time, however long the lists are.
type fold struct {
	worker   *flow.Worker
	multiply bool
	lists    *listColumn
	scope    *flow.Picker
	term     Expr
	// refused is the run in which it last met something other than numbers.
	refused uint64

	rows, ends []int32
	running    []int64
	// A row's result is in floats from its first float on.
	ints    []int64
	floats  []float64
	isFloat []bool
}

var errNotNumbers = errors.New("a fold takes only numbers, without overflow")

// fold returns nil for a reduce of another form. It reads the elements through lists.
func (c *Compiler) fold(e *plan.Reduce, in flow.Layout, lists *listColumn) *fold {
	step, ok := e.Step.(*plan.Binary)
	if !ok || step.Op != plan.Add && step.Op != plan.Multiply || plan.VarOf(step.Left) != e.Acc ||
		plan.ExprReads(step.Right).Has(e.Acc) || plan.IsVolatile(step.Right) || plan.HasSubquery(step.Right) {
		return nil
	}
	f := &fold{worker: c.Worker, multiply: step.Op == plan.Multiply, lists: lists}
	f.scope = flow.NewPicker(in, plan.ExprReads(step.Right).Minus(plan.SetOf(e.Var)))
	f.scope.Add(e.Var, &lists.elements)
	f.term = c.Compile(step.Right, f.scope.Layout)
	return f
}

// compute reports whether it has filled out. It leaves any error to be met step by step.
func (f *fold) compute(b *flow.Batch, initial, out *batch.Vector) bool {
	if f.refused == f.worker.ID || !isNumber(initial) || len(initial.Nulls) != 0 {
		return false
	}
	f.ints, f.floats, f.isFloat = batch.Resize(f.ints, b.N), batch.Resize(f.floats, b.N), batch.Resize(f.isFloat, b.N)
	if f.isFloat[0] = initial.Kind == batch.Float; f.isFloat[0] {
		copy(f.floats, initial.Floats)
	} else {
		copy(f.ints, initial.Ints)
	}
	batch.Repeat(f.isFloat)
	if f.lists.each(f.worker.BatchRows, &f.rows, func() error { return f.take(b) }) != nil {
		f.refused = f.worker.ID
		return false
	}
	f.finish(out)
	return true
}

func (f *fold) take(b *flow.Batch) error {
	terms, err := f.term.Eval(f.scope.Take(b, f.rows))
	if err != nil || !isNumber(terms) || len(terms.Nulls) != 0 {
		return errNotNumbers
	}
	if terms.Kind == batch.Int && !f.multiply && !wide.Any(f.isFloat[f.rows[0]:f.rows[len(f.rows)-1]+1]) && f.addSmall(terms.Ints) {
		return f.worker.Check()
	}
	for i, row := range f.rows {
		fits := true
		switch {
		case terms.Kind == batch.Float:
			f.takeFloat(row, terms.Floats[i])
		case f.isFloat[row]:
			f.takeFloat(row, float64(terms.Ints[i]))
		case f.multiply:
			f.ints[row], fits = value.MultiplyInts(f.ints[row], terms.Ints[i])
		default:
			f.ints[row], fits = value.AddInts(f.ints[row], terms.Ints[i])
		}
		if !fits {
			return errNotNumbers
		}
	}
	return f.worker.Check()
}

// addSmall adds integers to the results of their rows, unless any are large enough to overflow. It takes differences
// of a running sum, since adding each to its row in memory would wait for the one before.
func (f *fold) addSmall(terms []int64) bool {
	first := f.rows[0]
	sums := f.ints[first : f.rows[len(f.rows)-1]+1]
	if limit := math.MaxInt64 / int64(len(terms)+1); !areWithin(terms, limit) || !areWithin(sums, limit) {
		return false
	}
	f.running, f.ends = batch.Resize(f.running, len(terms)+1), batch.Resize(f.ends, len(sums))
	running, ends, sum := f.running, f.ends, int64(0)
	clear(ends)
	for i, row := range f.rows[:len(terms)] {
		sum += terms[i]
		running[i+1], ends[row-first] = sum, int32(i+1)
	}
	start := int32(0)
	for i, end := range ends {
		end = max(start, end)
		sums[i], start = sums[i]+(running[end]-running[start]), end
	}
	return true
}

func (f *fold) takeFloat(row int32, x float64) {
	if !f.isFloat[row] {
		f.floats[row], f.isFloat[row] = float64(f.ints[row]), true
	}
	if f.multiply {
		f.floats[row] *= x
	} else {
		f.floats[row] += x
	}
}

func (f *fold) finish(out *batch.Vector) {
	floats := 0
	for _, isFloat := range f.isFloat {
		floats += flow.Bit(isFloat)
	}
	switch n := len(f.isFloat); floats {
	case 0:
		out.Reset(batch.Int, n)
		copy(out.Ints, f.ints)
	case n:
		out.Reset(batch.Float, n)
		copy(out.Floats, f.floats)
	default:
		out.Reset(batch.Boxed, n)
		for row, isFloat := range f.isFloat {
			if out.Vals[row] = value.Int(f.ints[row]); isFloat {
				out.Vals[row] = value.Float(f.floats[row])
			}
		}
	}
	for row, length := range f.lists.lengths {
		if length < 0 {
			out.Nullify(row)
		}
	}
}
