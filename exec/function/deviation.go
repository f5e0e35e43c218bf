package function

import (
	"math"

	"github.com/uniq-db/uniq/value"
)

// deviation is stDev or stDevP. It keeps the mean and the squared distances from it, which lose
// less than sums of squares do.
type deviation struct {
	sample               bool
	count, mean, squares float64
}

func (d *deviation) Add(_ *Env, args []value.Value, times int64) error {
	if x, ok := value.AsFloat(args[0]); ok {
		d.combine(float64(times), x, 0)
	} else if args[0] != nil {
		return wrongArgument("stDev", param("input", numberT), args[0])
	}
	return nil
}

func (d *deviation) combine(count, mean, squares float64) {
	if count == 0 {
		return
	}
	gap, share := mean-d.mean, count/(d.count+count)
	d.squares += squares + gap*d.count*gap*share
	d.mean += gap * share
	d.count += count
}

func (d *deviation) Merge(other Accumulator) error {
	o := other.(*deviation)
	d.combine(o.count, o.mean, o.squares)
	return nil
}

func (d *deviation) Result(func() error) (value.Value, error) {
	switch {
	case d.count < 2:
		return value.Float(0), nil
	case d.sample:
		return value.Float(math.Sqrt(d.squares / (d.count - 1))), nil
	}
	return value.Float(math.Sqrt(d.squares / d.count)), nil
}
