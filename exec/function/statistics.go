package function

import (
	"math"
	"slices"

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

func (d *deviation) Result() (value.Value, error) {
	switch {
	case d.count < 2:
		return value.Float(0), nil
	case d.sample:
		return value.Float(math.Sqrt(d.squares / (d.count - 1))), nil
	}
	return value.Float(math.Sqrt(d.squares / d.count)), nil
}

// percentile is percentileCont or percentileDisc. The first row gives the fraction.
type percentile struct {
	interpolate bool
	fraction    float64
	count       counter
	samples     []sample
}

type sample struct {
	v     value.Value
	times int64
}

// sampleSize is the bytes of a sample and its number, with room for the slice to grow.
const sampleSize = 56

func (p *percentile) Add(env *Env, args []value.Value, times int64) error {
	if args[0] == nil {
		return nil
	}
	name := "percentileDisc"
	if p.interpolate {
		name = "percentileCont"
	}
	fraction, ok := value.AsFloat(args[1])
	switch {
	case !numberT.Admits(value.TypeOf(args[0])):
		return wrongArgument(name, param("input", numberT), args[0])
	case !ok:
		return wrongArgument(name, param("percentile", numberT), args[1])
	case fraction < 0 || fraction > 1 || math.IsNaN(fraction):
		return outOfRange("the percentile of %s() must be from 0 to 1, not %s", name, value.Format(args[1]))
	}
	if err := env.Reserve(sampleSize); err != nil {
		return err
	}
	return p.add(fraction, times, sample{args[0], times})
}

func (p *percentile) add(fraction float64, count int64, samples ...sample) error {
	if len(p.samples) == 0 {
		p.fraction = fraction
	}
	p.samples = append(p.samples, samples...)
	return p.count.add(count)
}

func (p *percentile) Merge(other Accumulator) error {
	o := other.(*percentile)
	return p.add(o.fraction, o.count.n, o.samples...)
}

func (p *percentile) Result() (value.Value, error) {
	if len(p.samples) == 0 {
		return nil, nil
	}
	slices.SortFunc(p.samples, func(a, b sample) int { return value.Order(a.v, b.v) })
	if !p.interpolate {
		return p.at(int64(math.Ceil(p.fraction*float64(p.count.n))) - 1), nil
	}
	rank, weight := math.Modf(p.fraction * float64(p.count.n-1))
	below, above := number(p.at(int64(rank))), number(p.at(int64(rank)+1))
	if weight == 0 || below == above {
		return value.Float(below), nil
	}
	return value.Float(below*(1-weight) + above*weight), nil
}

// at returns the value of a rank among the sorted rows, or the nearest.
func (p *percentile) at(rank int64) value.Value {
	for _, s := range p.samples {
		if rank -= s.times; rank < 0 {
			return s.v
		}
	}
	return p.samples[len(p.samples)-1].v
}
