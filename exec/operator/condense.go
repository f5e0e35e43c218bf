package operator

import (
	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// condensing makes a Condense of an aggregate that counts. Where a key must be exact, a value that
// could be grouped with a different one is wrapped in a list with its kind and text.
type condensing struct {
	op      *plan.Condense
	keys    []*batch.Vector
	wrapped []batch.Vector
}

func (c *compiler) condense(op *plan.Condense, in flow.Layout) (stage, flow.Layout) {
	grouping := &plan.Aggregate{Estimate: op.Estimate}
	for _, v := range op.Vars {
		grouping.Keys = append(grouping.Keys, plan.Item{Var: v, Expr: &plan.Ref{Var: v}})
	}
	if op.Weigh {
		grouping.Calls = []plan.AggregateCall{{Func: &routine.Function{Name: "count"}}}
	}
	s, _ := c.aggregate(grouping, in)
	s.(*aggregate).condensing = &condensing{op: op, wrapped: make([]batch.Vector, len(op.Vars))}
	return s, op.Vars
}

// keysOf returns what to group by.
func (c *condensing) keysOf(columns []*batch.Vector) []*batch.Vector {
	c.keys = append(c.keys[:0], columns...)
	for k, key := range columns {
		if c.op.Exact.Has(c.op.Vars[k]) && !isGroupedExactly(key) {
			c.keys[k] = replaceValues(&c.wrapped[k], key, wrap)
		}
	}
	return c.keys
}

// finish turns the aggregate's rows into those of the Condense. buffers has a vector for each key.
func (c *condensing) finish(out *flow.Batch, buffers []batch.Vector) {
	if keys := len(c.op.Vars); c.op.Weigh {
		out.Cols, out.Weights = out.Cols[:keys], out.Cols[keys].Ints
	}
	for k, key := range out.Cols {
		if c.op.Exact.Has(c.op.Vars[k]) && !isGroupedExactly(key) {
			out.Cols[k] = replaceValues(&buffers[k], key, unwrap)
		}
	}
}

func isGroupedExactly(v *batch.Vector) bool {
	return v.Kind == batch.Null || v.Kind == batch.Bool || v.Kind.IsOrdinal() || v.IsText()
}

func replaceValues(dst, src *batch.Vector, replace func(value.Value) value.Value) *batch.Vector {
	values := src.GetAll(nil)
	for i, x := range values {
		values[i] = replace(x)
	}
	dst.Load(values)
	return dst
}

func wrap(x value.Value) value.Value {
	switch x.(type) {
	case nil, value.Bool, value.Int, value.Date, value.String:
		return x
	}
	return value.List{x, value.Int(x.Kind()), value.String(value.Format(x))}
}

func unwrap(x value.Value) value.Value {
	if wrapper, ok := x.(value.List); ok {
		return wrapper[0]
	}
	return x
}
