package operator

import (
	"math/bits"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// multiplyWeights multiplies the weight of each row i of out by factors[at[i]].
func multiplyWeights(out *flow.Batch, factors []int64, at []int32) error {
	if len(out.Weights) == 0 {
		out.Weights = batch.Resize(out.Weights, len(at))
		batch.GatherInts(out.Weights, factors, at)
		return nil
	}
	var excess uint64
	for i, weight := range out.Weights {
		high, low := bits.Mul64(uint64(weight), uint64(factors[at[i]]))
		out.Weights[i], excess = int64(low), excess|high|low>>63
	}
	if excess != 0 {
		return value.ErrOverflow
	}
	return nil
}

// scaler passes on the rows whose factor is not zero.
type scaler struct {
	link
	picker  *flow.Picker
	factors []int64
	rows    []int32
}

func (s *scaler) scale(b *flow.Batch, factors []int64, weigh bool) error {
	rows, n := batch.Resize(s.rows, b.N+1), 0
	for i, factor := range factors {
		rows[n] = int32(i)
		n += flow.Bit(factor != 0)
	}
	s.rows = rows
	out := s.picker.Select(b, rows[:n])
	if weigh {
		if err := multiplyWeights(out, factors, rows[:n]); err != nil {
			return err
		}
	}
	return s.emit(out)
}

type weigh struct {
	scaler
	count      eval.Expr
	atLeastOne bool
}

func (c *compiler) weigh(op *plan.Weigh, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	w := &weigh{scaler{link: c.link(), picker: flow.NewPicker(in, live)}, c.exprs.Compile(op.Count, in), op.AtLeastOne}
	return w, w.picker.Layout
}

func (w *weigh) Push(b *flow.Batch) error {
	counts, err := w.count.Eval(b)
	if err != nil {
		return err
	}
	if !w.atLeastOne {
		return w.scale(b, counts.Ints, true)
	}
	w.factors = batch.Resize(w.factors, b.N)
	for i, n := range counts.Ints {
		w.factors[i] = n + int64(flow.Bit(n == 0))
	}
	return w.scale(b, w.factors, true)
}
