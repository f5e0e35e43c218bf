package eval

import (
	"slices"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// comparison is the kernel of the six comparisons. Go's operators treat NaN as Cypher's do.
type comparison struct {
	op      plan.BinaryOp
	floats  [2][]float64
	strings [2][]string
	fields  *fieldComparison
	items   *batch.Vector
}

func (c *comparison) compute(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
	if allNull(args, out) {
		return true, nil
	}
	a, b, op := args[0], args[1], c.op
	if op == plan.Greater || op == plan.GreaterOrEqual {
		a, b, op = b, a, op.Mirror()
	}
	test := [...]wide.Test{plan.Equal: wide.Equal, plan.NotEqual: wide.NotEqual, plan.Less: wide.Less, plan.LessOrEqual: wide.LessOrEqual}[op]
	equality := op == plan.Equal || op == plan.NotEqual
	out.Reset(batch.Bool, a.N)
	switch {
	case a.Kind == b.Kind && (a.Kind.IsOrdinal() || equality && (a.Kind == batch.Node || a.Kind == batch.Edge)):
		wide.CompareInts(test, out.Bools, a.Ints, b.Ints)
	case isNumeric(a) && isNumeric(b):
		x, exactX := asFloats(a, &c.floats[0])
		y, exactY := asFloats(b, &c.floats[1])
		if !exactX || !exactY {
			return false, nil
		}
		wide.CompareFloats(test, out.Bools, x, y)
	case equality && a.Kind == batch.Dict && b.Kind == batch.Dict && a.Dict == b.Dict:
		wide.Compare(test, out.Bools, a.Codes, b.Codes)
	case a.IsText() && b.IsText():
		wide.Compare(test, out.Bools, a.Strings(&c.strings[0]), b.Strings(&c.strings[1]))
	case equality && a.Kind == batch.Bool && b.Kind == batch.Bool:
		for i := range out.Bools {
			out.Bools[i] = (a.Bools[i] == b.Bools[i]) == (c.op == plan.Equal)
		}
	case equality && a.Kind == batch.List && c.equalLists(a, b, out), equality && b.Kind == batch.List && c.equalLists(b, a, out):
	case equality && a.FieldsDecide(a):
		return c.equalFields(env, a, b, out)
	case (a.Kind == batch.Boxed || a.Kind == batch.DateTime) && (b.Kind == batch.Boxed || b.Kind == batch.DateTime):
		return compareDateTimes(op, a, b, out), nil
	default:
		return false, nil
	}
	out.InheritNulls(a, b)
	return true, nil
}

// equalLists is = or <> for typed lists of ordinals or strings, without nulls in them. b may also be one list, boxed.
func (c *comparison) equalLists(a, b, out *batch.Vector) bool {
	x, y := &a.Lists.Items, c.items
	if b.Kind == batch.List {
		y = &b.Lists.Items
	} else if b.Kind != batch.Boxed || !b.Const {
		return false
	} else if list, ok := b.Vals[0].(value.List); ok {
		if y == nil {
			y = &batch.Vector{}
		}
		y.Load(list)
		c.items = y
	} else {
		return false
	}
	if x.Kind != y.Kind || !x.Kind.IsOrdinal() && x.Kind != batch.String || len(x.Nulls)+len(y.Nulls) != 0 || max(x.N, y.N) > flow.PieceRows {
		return false
	}
	for i, list := range a.Ints {
		from, to := a.Lists.Range(list)
		start, end := 0, y.N
		if b.Kind == batch.List {
			start, end = b.Lists.Range(b.Ints[i])
		}
		if x.Kind == batch.String {
			out.Bools[i] = slices.Equal(x.Strs[from:to], y.Strs[start:end]) == (c.op == plan.Equal)
		} else {
			out.Bools[i] = slices.Equal(x.Ints[from:to], y.Ints[start:end]) == (c.op == plan.Equal)
		}
	}
	return true
}

type fieldComparison struct {
	comparison
	constant, differs batch.Vector
}

// equalFields is = or <> for Composite lists, maps or durations without nulls. b may also be one such value, boxed.
func (c *comparison) equalFields(env *function.Env, a, b, out *batch.Vector) (bool, error) {
	var list value.List
	if b.Kind == batch.Boxed && b.Const {
		list = fieldsLike(a, b.Vals[0])
	}
	if len(a.Nulls)+len(b.Nulls) != 0 || len(list) != len(a.Fields) && !a.FieldsDecide(b) {
		return false, nil
	}
	if c.fields == nil {
		c.fields = &fieldComparison{comparison: comparison{op: plan.NotEqual}}
	}
	// out first says where a field differs, and has a null where one may.
	clear(out.Bools)
	for k := range a.Fields {
		other, differs := &c.fields.constant, &c.fields.differs
		if b.Kind == batch.Composite {
			other = &b.Fields[k]
		} else {
			other.Fill(list[k], a.N)
		}
		if done, err := c.fields.compute(env, []*batch.Vector{&a.Fields[k], other}, differs); !done || differs.Kind != batch.Bool {
			return false, err
		}
		for i, unknown := range differs.Nulls {
			differs.Bools[i] = differs.Bools[i] && !unknown
		}
		wide.Or(out.Bools, differs.Bools)
		out.InheritNulls(differs)
	}
	for i := range out.Nulls {
		out.Nulls[i] = out.Nulls[i] && !out.Bools[i]
	}
	if c.op == plan.Equal {
		wide.Not(out.Bools, out.Bools)
	}
	return true, nil
}

// fieldsLike returns what x has for each field of a Composite vector, or nil if it has another shape.
func fieldsLike(v *batch.Vector, x value.Value) (fields value.List) {
	if d, ok := x.(value.Duration); ok && v.Holds(value.KindDuration) {
		if span, fits := d.Span(); fits {
			return value.List{value.Int(span.Nanos), value.Int(span.Months), value.Int(span.Days)}
		}
	}
	if list, ok := x.(value.List); ok && v.Holds(value.KindList) {
		return list
	}
	entries, isMap := x.(value.Map)
	for _, key := range v.Recipe.Keys {
		field, has := entries[key]
		if fields = append(fields, field); !isMap || !has || len(entries) != len(v.Fields) {
			return nil
		}
	}
	return fields
}

func isNumber(v *batch.Vector) bool { return v.Kind == batch.Int || v.Kind == batch.Float }

// asFloats returns the elements of a vector of numbers, and whether they are exact.
func asFloats(v *batch.Vector, buffer *[]float64) (floats []float64, exact bool) {
	if v.Kind == batch.Float {
		return v.Floats, true
	}
	if v.IsMixed() {
		floats, _ = v.Mixed()
		return floats, true
	}
	floats = batch.Resize(*buffer, v.N)
	*buffer = floats
	return floats, wide.ToFloats(floats, v.Ints)
}

func nullIf() kernel {
	equal, same := &comparison{op: plan.Equal}, &batch.Vector{}
	return func(env *function.Env, args []*batch.Vector, out *batch.Vector) (bool, error) {
		if done, err := equal.compute(env, args, same); !done {
			return false, err
		}
		out.Reset(batch.Null, 0)
		out.Append(args[0])
		for i := range same.N {
			if !same.IsNull(i) && same.Bools[i] {
				out.Nullify(i)
			}
		}
		return true, nil
	}
}
