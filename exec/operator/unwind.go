package operator

import (
	"slices"

	"github.com/uniq-db/uniq/exec/eval"
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

type unwind struct {
	link
	list   *eval.Unwinder
	picker *flow.Picker
	input  *flow.Batch
	flush  func() error
}

func (c *compiler) unwind(op *plan.Unwind, in flow.Layout, live plan.VarSet) (stage, flow.Layout) {
	if call, ok := op.List.(*plan.Call); ok && call.Func.Name == "range" {
		u := &unwindRange{link: c.link(), pos: call.Pos, args: c.exprs.CompileAll(call.Args, in), picker: flow.NewPicker(in, live)}
		u.picker.Add(op.Var, &u.numbers)
		return u, u.picker.Layout
	}
	if op.Members {
		return c.members(op, in, live)
	}
	u := &unwind{link: c.link(), list: c.exprs.Unwinder(op, in), picker: flow.NewPicker(in, live)}
	u.picker.Add(op.Var, u.list.Elements())
	u.flush = func() error {
		if err := u.worker.Check(); err != nil {
			return err
		}
		return u.emit(u.picker.Take(u.input, u.list.Rows))
	}
	return u, u.picker.Layout
}

func (u *unwind) Push(b *flow.Batch) error {
	u.input = b
	return u.list.Each(b, u.flush)
}

// unwindRange counts through a range without making its list.
type unwindRange struct {
	link
	pos     fault.Pos
	args    *eval.List
	picker  *flow.Picker
	boxed   []value.Value
	rows    []int32
	numbers batch.Vector
}

func (u *unwindRange) Push(b *flow.Batch) error {
	args, err := u.args.Eval(b)
	if err != nil {
		return err
	}
	u.numbers.Kind, u.numbers.Ints, u.rows = batch.Int, u.numbers.Ints[:0], u.rows[:0]
	for row := range b.N {
		u.boxed = u.boxed[:0]
		for _, arg := range args {
			u.boxed = append(u.boxed, arg.Get(row))
		}
		if slices.ContainsFunc(u.boxed, func(v value.Value) bool { return v == nil }) {
			continue
		}
		next, step, left, err := function.Range(u.boxed)
		if err != nil {
			return fault.At(err, u.pos)
		}
		for left > 0 {
			known := len(u.rows)
			n := int(min(left, int64(u.worker.BatchRows-known)))
			u.rows, u.numbers.Ints = slices.Grow(u.rows, n)[:known+n], slices.Grow(u.numbers.Ints, n)[:known+n]
			numbers := u.numbers.Ints[known:]
			for i := range numbers {
				numbers[i] = next + int64(i)*step
			}
			u.rows[known] = int32(row)
			batch.Repeat(u.rows[known:])
			if left, next = left-int64(n), next+int64(n)*step; known+n == u.worker.BatchRows {
				if err := u.flush(b); err != nil {
					return err
				}
			}
		}
	}
	return u.flush(b)
}

func (u *unwindRange) flush(b *flow.Batch) error {
	err := u.worker.Check()
	if u.numbers.N = len(u.rows); err == nil {
		err = u.emit(u.picker.Take(b, u.rows))
	}
	u.numbers.Ints, u.rows = u.numbers.Ints[:0], u.rows[:0]
	return err
}
