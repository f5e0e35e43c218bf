package group

import (
	"cmp"
	"math"
	"slices"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// extremes is min and max. It keeps each group's best of each kind of vector, and compares
// those only at the end.
type extremes struct {
	greatest    bool
	groups      int
	ints, dates best[int64]
	floats      best[float64]
	strings     best[string]
	boxed       []value.Value
	buffer      []string
}

// best holds a value for each group that has seen one. It is empty until it is needed.
type best[T cmp.Ordered] struct {
	values []T
	seen   []bool
}

func (b *best[T]) resize(groups int) {
	b.values, b.seen = extended(b.values, groups), extended(b.seen, groups)
}

func (b *best[T]) add(values []T, nulls []bool, in *input, groups int, greatest bool) {
	b.resize(groups)
	bests, seen := b.values, b.seen
	for i, x := range values {
		g := in.group(i)
		// The comparison comes first because it is rarely true, and nulls are hard to predict.
		if (greatest && x > bests[g] || !greatest && x < bests[g] || !seen[g]) && (len(nulls) == 0 || !nulls[i]) {
			bests[g], seen[g] = x, true
		}
	}
}

func (b *best[T]) get(g int, box func(T) value.Value) value.Value {
	if g < len(b.seen) && b.seen[g] {
		return box(b.values[g])
	}
	return nil
}

func (e *extremes) resize(groups int) int64 {
	if e.groups = groups; groups == 0 {
		e.ints.resize(0)
		e.dates.resize(0)
		e.floats.resize(0)
		e.strings.resize(0)
		e.boxed = extended(e.boxed, 0)
	}
	return 24 * int64(groups)
}

func (e *extremes) add(in input) error {
	switch v := in.args[0]; {
	case v.Kind == batch.Int:
		e.ints.add(v.Ints, v.Nulls, &in, e.groups, e.greatest)
	case v.Kind == batch.Date:
		e.dates.add(v.Ints, v.Nulls, &in, e.groups, e.greatest)
	case v.Kind == batch.Float && !slices.ContainsFunc(v.Floats, math.IsNaN):
		e.floats.add(v.Floats, v.Nulls, &in, e.groups, e.greatest)
	case v.IsText():
		e.strings.add(v.Strings(&e.buffer), v.Nulls, &in, e.groups, e.greatest)
	case v.Kind != batch.Null:
		e.boxed = extended(e.boxed, e.groups)
		for i := range in.n {
			g := in.group(i)
			e.boxed[g] = e.better(e.boxed[g], v.Get(i))
		}
	}
	return nil
}

func (e *extremes) better(a, b value.Value) value.Value {
	if a == nil || b != nil && (e.greatest && value.Order(b, a) > 0 || !e.greatest && value.Order(b, a) < 0) {
		return b
	}
	return a
}

func (e *extremes) result(g int) value.Value {
	v := e.ints.get(g, func(x int64) value.Value { return value.Int(x) })
	v = e.better(v, e.dates.get(g, func(x int64) value.Value { return value.Date(x) }))
	v = e.better(v, e.floats.get(g, func(x float64) value.Value { return value.Float(x) }))
	v = e.better(v, e.strings.get(g, func(x string) value.Value { return value.String(x) }))
	if g < len(e.boxed) {
		v = e.better(v, e.boxed[g])
	}
	return v
}

func (e *extremes) merge(_ *function.Env, other states, from, to []int32) error {
	e.boxed = extended(e.boxed, e.groups)
	for i, g := range to {
		e.boxed[g] = e.better(e.boxed[g], other.(*extremes).result(int(from[i])))
	}
	return nil
}

func (e *extremes) finish(*function.Env) error { return nil }

func (e *extremes) results(from, to int, out *batch.Vector) error {
	out.Vals = batch.Resize(out.Vals, to-from)
	for g := from; g < to; g++ {
		out.Vals[g-from] = e.result(g)
	}
	out.Load(out.Vals)
	return nil
}
