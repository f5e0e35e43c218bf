package group

import (
	"math/bits"

	"github.com/uniq-db/uniq/exec/function"
	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// subtotals gives each group's sum, or null if it has no values. An integer that is too large is
// a list of its high and low halves, since the grand total may yet fit.
func (s *sums) subtotals(groups []int32, out *batch.Vector) (err error) {
	if len(s.others.all) == 0 && s.typedSubtotals(groups, out) {
		return nil
	}
	out.Vals = batch.Resize(out.Vals, len(groups))
	for i, g := range groups {
		switch t := &s.totals[g]; {
		case int(g) < len(s.others.all) && s.others.all[g] != nil:
			if out.Vals[i], err = s.others.all[g].(function.Summer).Sum(); err != nil {
				return err
			}
		case t.others > 0:
			out.Vals[i] = value.Float(t.sum())
		case t.ints == 0:
			out.Vals[i] = nil
		case t.fits():
			out.Vals[i] = value.Int(t.low)
		default:
			out.Vals[i] = value.List{value.Int(t.high), value.Int(t.low)}
		}
	}
	out.Load(out.Vals)
	return nil
}

// typedSubtotals reports false unless those that are not null are all integers, or all floats.
func (s *sums) typedSubtotals(groups []int32, out *batch.Vector) bool {
	var ints, floats bool
	for _, g := range groups {
		t := &s.totals[g]
		if ints, floats = ints || t.others == 0 && t.ints > 0, floats || t.others > 0; !t.fits() {
			return false
		}
	}
	if ints && floats {
		return false
	}
	if floats {
		out.Reset(batch.Float, len(groups))
	} else {
		out.Reset(batch.Int, len(groups))
	}
	for i, g := range groups {
		t := &s.totals[g]
		if floats {
			out.Floats[i] = t.sum()
		} else {
			out.Ints[i] = int64(t.low)
		}
		if t.ints+t.others == 0 {
			out.NullMask()[i] = true
		}
	}
	return true
}

// addWide adds a subtotal that is given as its halves.
func (t *total) addWide(halves value.List, weight int64) error {
	carry, low := bits.Mul64(uint64(halves[1].(value.Int)), uint64(weight))
	high, err := value.Multiply(halves[0], value.Int(weight))
	if err != nil {
		return err
	}
	t.add128(int64(high.(value.Int))+int64(carry), low)
	t.ints += weight
	return nil
}

// countAddends makes each subtotal of a mean, which has counted as one value, count as all of its own.
func (s *sums) countAddends(in input) error {
	counts, err := in.timesWeights(in.args[1].Ints, &s.counts)
	for i, n := range counts {
		g, more := in.group(i), max(0, n-in.weight(i))
		if len(s.others.all) == 0 || more == 0 || value.KindOf(in.args[0].Get(i)) != value.KindDuration {
			s.totals[g].ints += more
		} else if err := s.others.of(g).Add(in.env, []value.Value{value.Duration{}}, more); err != nil {
			return err
		}
	}
	return err
}
