package function

import (
	"cmp"
	"math/bits"

	"github.com/uniq-db/uniq/internal/fault"
	"github.com/uniq-db/uniq/value"
)

// total is sum or avg. Integers add in 128 bits, so whether a sum overflows does not depend on
// the order of the rows.
type total struct {
	mean      bool
	count     counter
	seen      value.Type
	high      int64
	low       uint64
	floats    float64
	durations value.Duration
}

func (t *total) Add(_ *Env, args []value.Value, times int64) error {
	switch v := args[0].(type) {
	case nil:
		return nil
	case value.Int:
		high, low := bits.Mul64(uint64(v), uint64(times))
		t.addInt(int64(high)-int64(v)>>63&times, low)
	case value.Float:
		t.floats += float64(v) * float64(times)
	case value.Duration:
		return t.AddDuration(v, times)
	default:
		return wrongArgument(t.name(), param("input", numberT|value.TypeDuration), v)
	}
	t.seen |= value.TypeOf(args[0])
	return t.count.add(times)
}

func (t *total) name() string {
	if t.mean {
		return "avg"
	}
	return "sum"
}

func (t *total) addInt(high int64, low uint64) {
	var carry uint64
	t.low, carry = bits.Add64(t.low, low, 0)
	t.high += high + int64(carry)
}

func (t *total) AddDuration(d value.Duration, times int64) (err error) {
	if times != 1 {
		d, err = d.Times(times)
	}
	if err == nil {
		t.durations, err = t.durations.Plus(d)
	}
	t.seen |= value.TypeDuration
	return cmp.Or(err, t.count.add(times))
}

func (t *total) Merge(other Accumulator) (err error) {
	o := other.(*total)
	t.addInt(o.high, o.low)
	t.floats += o.floats
	t.seen |= o.seen
	t.durations, err = t.durations.Plus(o.durations)
	return cmp.Or(err, t.count.add(o.count.n))
}

// Summer is the accumulator of sum and of avg.
type Summer interface {
	// AddDuration is Add without the box.
	AddDuration(d value.Duration, times int64) error
	// Sum is Result as sum would give it, for values that are not all numbers.
	Sum() (value.Value, error)
}

func (t *total) Sum() (value.Value, error) {
	if t.seen == value.TypeDuration {
		return t.durations, nil
	}
	return t.Result(nil)
}

func (t *total) Result(func() error) (value.Value, error) {
	fits := t.high == int64(t.low)>>63
	float := float64(int64(t.low))
	if !fits {
		float = float64(t.high)*(1<<64) + float64(t.low)
	}
	var sum value.Value
	switch {
	case t.seen == value.TypeDuration:
		sum = t.durations
	case t.seen&value.TypeDuration != 0:
		return nil, fault.New(fault.Type, "InvalidArgumentValue", "%s() cannot mix numbers and durations", t.name())
	case t.mean || t.seen&floatT != 0:
		sum = value.Float(float + t.floats)
	case fits:
		sum = value.Int(t.low)
	default:
		return nil, value.ErrOverflow
	}
	switch {
	case !t.mean:
		return sum, nil
	case t.count.n == 0:
		return nil, nil
	}
	return value.Divide(sum, value.Int(t.count.n))
}
