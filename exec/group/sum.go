package group

import (
	"math"
	"math/bits"

	"github.com/uniq-db/uniq/exec/flow"
	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/internal/prefetch"
	"github.com/uniq-db/uniq/planner/plan"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// sums is sum and avg. Numbers are added here; anything else goes to the function's own
// accumulator, which sums durations and refuses the rest.
type sums struct {
	mean   bool
	phase  plan.Phase
	totals []total
	others accumulators
	counts []int64
	few    tallies
}

// total adds integers in 128 bits, so that an overflow does not depend on the order of rows.
type total struct {
	high         int64
	low          uint64
	floats       float64
	ints, others int64
}

func (t *total) addInt(x, weight int64) {
	high, low := bits.Mul64(uint64(x), uint64(weight))
	t.add128(int64(high)-x>>63&weight, low)
	t.ints += weight
}

func (t *total) add128(high int64, low uint64) {
	var carry uint64
	t.low, carry = bits.Add64(t.low, low, 0)
	t.high += high + int64(carry)
}

func (t *total) addFloat(x float64, weight int64) {
	t.floats += x * float64(weight)
	t.others += weight
}

// addFloats keeps the sum in a register. It adds in order, as addFloat would.
func (t *total) addFloats(v *batch.Vector) {
	sum := t.floats
	if len(v.Nulls) == 0 {
		for _, x := range v.Floats {
			sum += x
		}
	}
	for i, null := range v.Nulls {
		sum += math.Float64frombits(math.Float64bits(v.Floats[i]) & (uint64(flow.Bit(null)) - 1))
	}
	t.floats, t.others = sum, t.others+int64(v.N-wide.CountTrue(v.Nulls))
}

func addFloatsToGroups(totals []total, values []float64, nulls []bool, groups []int32) {
	values = values[:len(groups)]
	if len(nulls) == 0 {
		for i, g := range groups {
			totals[g].floats += values[i]
			totals[g].others++
		}
		return
	}
	nulls = nulls[:len(groups)]
	for i, g := range groups {
		present := uint64(flow.Bit(nulls[i])) - 1
		totals[g].floats += math.Float64frombits(math.Float64bits(values[i]) & present)
		totals[g].others -= int64(present)
	}
}

func (s *sums) resize(groups int) (_ int64, err error) {
	s.few.overflowed = s.few.overflowed && groups > 0
	s.totals, err = flow.Extend(s.others.account, s.totals, groups)
	if err == nil && (groups == 0 || len(s.others.all) > 0) {
		_, err = s.others.resize(groups)
	}
	return 40 * int64(groups), err
}

func (s *sums) add(in input) error {
	if err := s.addValues(in); err != nil || len(in.args) == 1 {
		return err
	}
	return s.countAddends(in)
}

func (s *sums) addValues(in input) error {
	v, totals := in.args[0], s.totals
	prefetch.At(totals, in.groups)
	plain := len(v.Nulls) == 0 && len(in.weights) == 0
	switch {
	case v.Kind == batch.Int && plain && in.groups == nil:
		// The two halves of each integer add up without overflow within a batch.
		var upper, lower int64
		for _, x := range v.Ints {
			upper, lower = upper+x>>32, lower+int64(uint32(x))
		}
		totals[0].add128(upper>>32, uint64(upper)<<32)
		totals[0].add128(0, uint64(lower))
		totals[0].ints += int64(in.n)
	case v.Kind == batch.Int && len(in.weights) == 0 && s.few.add(totals, v, in.groups):
	case v.Kind == batch.Int && plain:
		for i, g := range in.groups {
			t := &totals[g]
			t.add128(v.Ints[i]>>63, uint64(v.Ints[i]))
			t.ints++
		}
	case v.Kind == batch.Int:
		for i, x := range v.Ints {
			totals[in.group(i)].addInt(x, in.weight(i)&presence(v, i))
		}
	case v.Kind == batch.Float && in.groups == nil && len(in.weights) == 0:
		totals[0].addFloats(v)
	case v.Kind == batch.Float && len(in.weights) == 0:
		addFloatsToGroups(totals, v.Floats, v.Nulls, in.groups)
	case v.Kind == batch.Float:
		for i, x := range v.Floats {
			present := presence(v, i)
			totals[in.group(i)].addFloat(math.Float64frombits(math.Float64bits(x)&uint64(present)), in.weight(i)&present)
		}
	case v.IsMixed():
		numbers, isInt := v.Mixed()
		for i, x := range numbers {
			if t := &totals[in.group(i)]; isInt[i] && !v.IsNull(i) {
				t.addInt(int64(x), in.weight(i))
			} else if !v.IsNull(i) {
				t.addFloat(x, in.weight(i))
			}
		}
	case v.Holds(value.KindDuration):
		return s.addDurations(in)
	case v.Kind != batch.Null:
		return s.addBoxed(in)
	}
	return nil
}

func (s *sums) addDurations(in input) error {
	_, err := s.others.resize(len(s.totals))
	v, spans := in.args[0], in.args[0].Spans()
	for i := 0; i < in.n && err == nil; i++ {
		if !v.IsNull(i) {
			err = s.others.of(in.group(i)).(function.Summer).AddDuration(spans.At(i).Duration(), in.weight(i))
		}
	}
	return err
}

// presence is all ones unless element i of a typed vector is null.
func presence(v *batch.Vector, i int) int64 {
	if len(v.Nulls) == 0 {
		return -1
	}
	return int64(flow.Bit(v.Nulls[i])) - 1
}

func (s *sums) addBoxed(in input) error {
	for i := range in.n {
		g := in.group(i)
		switch x := in.args[0].Get(i).(type) {
		case nil:
		case value.Int:
			s.totals[g].addInt(int64(x), in.weight(i))
		case value.Float:
			s.totals[g].addFloat(float64(x), in.weight(i))
		default:
			if halves, isWide := x.(value.List); isWide && s.phase == plan.GrandTotal {
				if err := s.totals[g].addWide(halves, in.weight(i)); err != nil {
					return err
				}
				continue
			}
			if _, err := s.others.resize(len(s.totals)); err != nil {
				return err
			}
			if err := s.others.of(g).Add(in.env, []value.Value{x}, in.weight(i)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sums) merge(other states, from, to []int32) error {
	o := other.(*sums)
	for i, g := range to {
		t, more := &s.totals[g], &o.totals[from[i]]
		t.add128(more.high, more.low)
		t.floats, t.ints, t.others = t.floats+more.floats, t.ints+more.ints, t.others+more.others
	}
	if len(o.others.all) == 0 {
		return nil
	}
	if len(to) == 0 {
		_, err := s.others.resize(len(s.totals))
		return err
	}
	return s.others.merge(&o.others, from, to)
}

// finish shows a number to each accumulator whose group had some, for it to refuse the mixture.
func (s *sums) finish(w *flow.Worker) error {
	for g, accumulator := range s.others.all {
		if t := s.totals[g]; accumulator != nil && t.ints+t.others > 0 {
			if err := accumulator.Add(w.Env(s.others.account), []value.Value{value.Int(0)}, 1); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *sums) results(groups []int32, out *batch.Vector) (err error) {
	if s.phase == plan.Subtotal {
		return s.subtotals(groups, out)
	}
	if len(s.others.all) == 0 && s.typedResults(groups, out) {
		return nil
	}
	out.Vals = batch.Resize(out.Vals, len(groups))
	for i, g := range groups {
		if int(g) < len(s.others.all) && s.others.all[g] != nil {
			out.Vals[i], err = s.others.all[g].Result(s.others.account.Run().Check)
		} else {
			out.Vals[i], err = s.totals[g].result(s.mean)
		}
		if err != nil {
			return err
		}
	}
	out.Load(out.Vals)
	return nil
}

// typedResults reports false unless the results are all integers, or all floats.
func (s *sums) typedResults(groups []int32, out *batch.Vector) bool {
	if !s.mean && s.totals[groups[0]].others == 0 {
		out.Reset(batch.Int, len(groups))
		for i, g := range groups {
			t := &s.totals[g]
			if out.Ints[i] = int64(t.low); t.others != 0 || !t.fits() {
				return false
			}
		}
		return true
	}
	out.Reset(batch.Float, len(groups))
	for i, g := range groups {
		switch t := &s.totals[g]; {
		case s.mean && t.ints+t.others == 0:
			out.NullMask()[i] = true
		case s.mean:
			out.Floats[i] = t.mean()
		case t.others == 0:
			return false
		default:
			out.Floats[i] = t.sum()
		}
	}
	return true
}

func (t *total) fits() bool    { return t.high == int64(t.low)>>63 }
func (t *total) mean() float64 { return t.sum() / float64(t.ints+t.others) }

func (t *total) sum() float64 {
	if t.fits() {
		return float64(int64(t.low)) + t.floats
	}
	return float64(t.high)*(1<<64) + float64(t.low) + t.floats
}

func (t *total) result(mean bool) (value.Value, error) {
	switch {
	case mean && t.ints+t.others == 0:
		return nil, nil
	case mean:
		return value.Float(t.mean()), nil
	case t.others > 0:
		return value.Float(t.sum()), nil
	case !t.fits():
		return nil, value.ErrOverflow
	}
	return value.Int(t.low), nil
}
