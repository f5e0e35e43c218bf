package group

import (
	"cmp"
	"strings"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// extremes is min and max. It keeps each group's best of each kind of vector, and compares
// those only at the end.
type extremes struct {
	account            *flow.Account
	greatest, fleeting bool
	groups             int
	// ordinals has those of each kind from batch.Int on.
	ordinals    [batch.LocalDateTime - batch.Int + 1]best[int64]
	floats      best[float64]
	strings     best[string]
	boxed       []value.Value
	buffer      []string
	intHurdle   hurdle[int64]
	floatHurdle hurdle[float64]
}

// best holds a value for each group that has seen one. It is empty until it is needed.
type best[T cmp.Ordered] struct {
	values []T
	seen   []bool
	// own, if set, gives a value that is kept memory of its own.
	own func(T) T
}

func (b *best[T]) keep(g int32, x T) {
	if b.own != nil {
		x = b.own(x)
	}
	b.values[g], b.seen[g] = x, true
}

func (b *best[T]) resize(account *flow.Account, groups int) (err error) {
	if len(b.seen) == groups && len(b.values) == groups {
		return nil
	}
	if b.values, err = flow.Extend(account, b.values, groups); err == nil {
		b.seen, err = flow.Extend(account, b.seen, groups)
	}
	return err
}

func (b *best[T]) add(e *extremes, values []T, nulls []bool, in *input) error {
	if err := b.resize(e.account, e.groups); err != nil {
		return err
	}
	if in.groups == nil {
		b.addToOne(values, nulls, e.greatest)
		return nil
	}
	bests, seen, greatest := b.values, b.seen, e.greatest
	prefetch.At(bests, in.groups)
	for i, g := range in.groups[:len(values)] {
		// The comparison comes first because it is rarely true, and nulls are hard to predict.
		if x := values[i]; (greatest && x > bests[g] || !greatest && x < bests[g] || !seen[g]) && (len(nulls) == 0 || !nulls[i]) {
			b.keep(g, x)
		}
	}
	return nil
}

func (b *best[T]) addToOne(values []T, nulls []bool, greatest bool) {
	best, seen := b.values[0], b.seen[0]
	for i, x := range values {
		if (greatest && x > best || !greatest && x < best || !seen) && (len(nulls) == 0 || !nulls[i]) {
			best, seen = x, true
		}
	}
	if seen && (!b.seen[0] || best != b.values[0]) {
		b.keep(0, best)
	}
}

func (b *best[T]) merge(e *extremes, other *best[T], from, to []int32) error {
	if len(other.seen) == 0 {
		return nil
	}
	values, nulls := make([]T, len(from)), make([]bool, len(from))
	other.gather(values, nulls, from)
	return b.add(e, values, nulls, &input{groups: to})
}

func (b *best[T]) gather(values []T, nulls []bool, groups []int32) {
	var none T
	for i, g := range groups {
		if values[i], nulls[i] = none, int(g) >= len(b.seen) || !b.seen[g]; !nulls[i] {
			values[i] = b.values[g]
		}
	}
}

func (b *best[T]) get(g int, box func(T) value.Value) value.Value {
	if g < len(b.seen) && b.seen[g] {
		return box(b.values[g])
	}
	return nil
}

func (e *extremes) resize(groups int) (_ int64, err error) {
	if e.groups = groups; groups == 0 {
		clear(e.boxed)
		clear(e.strings.values)
		e.boxed = e.boxed[:0]
		err = cmp.Or(e.floats.resize(e.account, 0), e.strings.resize(e.account, 0))
		for k := range e.ordinals {
			err = cmp.Or(err, e.ordinals[k].resize(e.account, 0))
		}
	}
	return 24 * int64(groups), err
}

func (e *extremes) add(in input) (err error) {
	switch v := in.args[0]; {
	case in.groups == nil && len(v.Nulls) == 0 && v.Kind.IsOrdinal() && in.n > 1:
		one := &batch.Vector{Kind: v.Kind, N: 1, Ints: []int64{wide.Extreme(v.Ints, e.greatest)}}
		return e.add(input{n: 1, args: []*batch.Vector{one}})
	case v.Kind.IsOrdinal():
		return e.intHurdle.add(e, &e.ordinals[v.Kind-batch.Int], v.Ints, v.Nulls, &in, wide.CompareInts)
	case v.Kind == batch.Float && !wide.HasNaN(v.Floats):
		return e.floatHurdle.add(e, &e.floats, v.Floats, v.Nulls, &in, wide.CompareFloats)
	case v.IsText():
		if e.fleeting {
			e.strings.own = strings.Clone
		}
		return e.strings.add(e, v.Strings(&e.buffer), v.Nulls, &in)
	case v.Kind != batch.Null:
		if e.boxed, err = flow.Extend(e.account, e.boxed, e.groups); err != nil {
			return err
		}
		e.addOthers(v, &in)
	}
	return nil
}

func (e *extremes) addOthers(v *batch.Vector, in *input) {
	var lengths []int64
	if v.Holds(value.KindDuration) {
		lengths = v.Spans().Nanos
	}
	for i := range in.n {
		g := in.group(i)
		// Most durations lose by their length, and need no box.
		if best, ok := e.boxed[g].(value.Duration); ok && lengths != nil {
			if span, fits := best.Span(); fits && lengths[i] != span.Nanos && lengths[i] < span.Nanos == e.greatest {
				continue
			}
		}
		if x := v.Get(i); e.beats(x, e.boxed[g]) {
			if e.boxed[g] = x; e.fleeting {
				e.boxed[g] = value.Clone(x)
			}
		}
	}
}

func (e *extremes) beats(x, best value.Value) bool {
	return best == nil || x != nil && (e.greatest && value.Order(x, best) > 0 || !e.greatest && value.Order(x, best) < 0)
}

func (e *extremes) better(a, b value.Value) value.Value {
	if e.beats(b, a) {
		return b
	}
	return a
}

func (e *extremes) result(g int) value.Value {
	var v value.Value
	for k := range e.ordinals {
		v = e.better(v, e.ordinals[k].get(g, (batch.Int+batch.Kind(k)).Box))
	}
	v = e.better(v, e.floats.get(g, func(x float64) value.Value { return value.Float(x) }))
	v = e.better(v, e.strings.get(g, func(x string) value.Value { return value.String(x) }))
	if g < len(e.boxed) {
		v = e.better(v, e.boxed[g])
	}
	return v
}

func (e *extremes) merge(other states, from, to []int32) (err error) {
	o := other.(*extremes)
	if len(o.boxed) > 0 && len(to) == 0 {
		if e.boxed, err = flow.Extend(e.account, e.boxed, e.groups); err != nil {
			return err
		}
	}
	for i := 0; i < len(to) && len(o.boxed) > 0; i++ {
		if int(from[i]) < len(o.boxed) {
			e.boxed[to[i]] = e.better(e.boxed[to[i]], o.boxed[from[i]])
		}
	}
	for k := range e.ordinals {
		err = cmp.Or(err, e.ordinals[k].merge(e, &o.ordinals[k], from, to))
	}
	return cmp.Or(err, e.floats.merge(e, &o.floats, from, to), e.strings.merge(e, &o.strings, from, to))
}

func (e *extremes) finish(*flow.Worker) error { return nil }

func (e *extremes) results(groups []int32, out *batch.Vector) error {
	used, ordinal := len(e.floats.seen)+len(e.strings.seen)+len(e.boxed), 0
	for k := range e.ordinals {
		if n := len(e.ordinals[k].seen); n > 0 {
			used, ordinal = used+n, k
		}
	}
	switch used {
	case 0:
		out.Reset(batch.Null, len(groups))
	case len(e.ordinals[ordinal].seen):
		out.Reset(batch.Int+batch.Kind(ordinal), len(groups))
		e.ordinals[ordinal].gather(out.Ints, out.NullMask(), groups)
	case len(e.floats.seen):
		out.Reset(batch.Float, len(groups))
		e.floats.gather(out.Floats, out.NullMask(), groups)
	case len(e.strings.seen):
		out.Reset(batch.String, len(groups))
		e.strings.gather(out.Strs, out.NullMask(), groups)
	default:
		out.Vals = batch.Resize(out.Vals, len(groups))
		for i, g := range groups {
			out.Vals[i] = e.result(int(g))
		}
		out.Load(out.Vals)
	}
	if !wide.Any(out.Nulls) {
		out.Nulls = out.Nulls[:0]
	}
	return nil
}
