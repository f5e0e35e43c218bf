package eval

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value/batch"
)

// Unwinder gives the elements of an expression as UNWIND does. It makes no lists for split().
type Unwinder struct {
	// Rows has, for each of Elements, the row that it belongs to.
	Rows []int32

	worker *flow.Worker
	list   Expr
	lists  listColumn
	op     *plan.Unwind
	// split is set if list is a call of that.
	split *apply
	k     stringKernels
}

// Unwinder compiles op's list for batches with a layout.
func (c *Compiler) Unwinder(op *plan.Unwind, in flow.Layout) *Unwinder {
	u := &Unwinder{worker: c.Worker, op: op, list: withFleetingLists(c.Compile(op.List, in))}
	if splitOf(op.List) != nil {
		u.split = u.list.(*apply)
	}
	return u
}

// Elements returns the vector that Each fills.
func (u *Unwinder) Elements() *batch.Vector { return &u.lists.elements }

// Each calls flush for one batch of the elements of b's rows after another.
func (u *Unwinder) Each(b *flow.Batch, flush func() error) (err error) {
	var v *batch.Vector
	if u.split == nil {
		v, err = u.list.Eval(b)
	} else {
		var args []*batch.Vector
		if args, err = u.split.args.Eval(b); err != nil {
			return err
		}
		if texts, separator, ok := u.k.splitter(args); ok {
			return u.eachPiece(texts, args[0].Nulls, separator, flush)
		}
		v, err = u.split.of(args, b.N)
	}
	if err == nil {
		err = fault.At(u.lists.load(v, !u.op.Members), u.op.Pos)
	}
	if err != nil {
		return err
	}
	return u.lists.each(u.worker.BatchRows, &u.Rows, flush)
}

func (u *Unwinder) eachPiece(texts []string, nulls []bool, separator string, flush func() error) error {
	out, size, n := &u.lists.elements, u.worker.BatchRows, 0
	out.Reset(batch.String, size)
	u.Rows = batch.Resize(u.Rows, size)
	for row, text := range texts {
		if len(nulls) != 0 && nulls[row] {
			continue
		}
		start := 0
		for _, end := range u.k.places(text, separator) {
			out.Strs[n], u.Rows[n], start = text[start:end], int32(row), end+len(separator)
			if n++; n < size {
				continue
			}
			if err := flush(); err != nil {
				return err
			}
			n = 0
		}
	}
	if n == 0 {
		return nil
	}
	out.Reset(batch.String, n)
	u.Rows = u.Rows[:n]
	return flush()
}
