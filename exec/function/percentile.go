package function

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/uniq-db/uniq/value"
)

// percentile is percentileCont or percentileDisc. The first row gives the fraction.
type percentile struct {
	interpolate bool
	fraction    float64
	count       counter
	// pages hold the n samples, so that no more than a page is ever copied.
	pages [][]sample
	n     int
}

type sample struct {
	// prefix spares most comparisons a look at v.
	prefix uint64
	v      value.Value
	times  int64
}

const (
	// sampleSize is the bytes of a sample and its number, with room for a page to grow.
	sampleSize  = 56
	pageSamples = 1 << 12
)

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
	if p.n == 0 {
		p.fraction = fraction
	}
	p.push(sample{value.FloatPrefix(number(args[0])), args[0], times})
	return p.count.add(times)
}

func (p *percentile) push(s sample) {
	if p.n == 0 {
		p.pages = append(p.pages, nil)
	} else if p.n%pageSamples == 0 {
		p.pages = append(p.pages, make([]sample, 0, pageSamples))
	}
	last := &p.pages[len(p.pages)-1]
	*last = append(*last, s)
	p.n++
}

// Merge takes over the other's full pages, and keeps its own last page last.
func (p *percentile) Merge(other Accumulator) error {
	o := other.(*percentile)
	if p.n == 0 {
		p.fraction = o.fraction
	}
	for _, page := range o.pages {
		if last := len(p.pages) - 1; len(page) == pageSamples && last >= 0 {
			p.pages, p.n = append(p.pages[:last], page, p.pages[last]), p.n+pageSamples
			continue
		}
		for _, s := range page {
			p.push(s)
		}
	}
	return p.count.add(o.count.n)
}

func (p *percentile) Result(check func() error) (value.Value, error) {
	if p.n == 0 {
		return nil, nil
	}
	if !p.interpolate {
		return p.at(int64(math.Ceil(p.fraction*float64(p.count.n)))-1, check)
	}
	rank, weight := math.Modf(p.fraction * float64(p.count.n-1))
	lower, err := p.at(int64(rank), check)
	upper := lower
	if weight != 0 && err == nil {
		upper, err = p.at(int64(rank)+1, check)
	}
	if err != nil {
		return nil, err
	}
	below, above := number(lower), number(upper)
	if weight == 0 || below == above {
		return value.Float(below), nil
	}
	return value.Float(below*(1-weight) + above*weight), nil
}

func (p *percentile) sample(i int) *sample { return &p.pages[i/pageSamples][i%pageSamples] }

// at returns the value of a rank among the rows in order, or the nearest. It moves the samples
// to either side of one after another, and goes on with the side that has the rank.
func (p *percentile) at(rank int64, check func() error) (value.Value, error) {
	rank = min(max(rank, 0), p.count.n-1)
	random := rand.NewPCG(1, 1)
	for from, to := 0, p.n; ; {
		pivot := *p.sample(from + int(random.Uint64()%uint64(to-from)))
		var less, equal int64
		low, high := from, to
		for i := from; i < high; {
			switch s := p.sample(i); s.compare(&pivot) {
			case -1:
				less += s.times
				*s, *p.sample(low) = *p.sample(low), *s
				low, i = low+1, i+1
			case 1:
				high--
				*s, *p.sample(high) = *p.sample(high), *s
			default:
				equal, i = equal+s.times, i+1
			}
			if (high-i)%pageSamples == pageSamples-1 && check() != nil {
				return nil, check()
			}
		}
		switch {
		case rank < less:
			to = low
		case rank < less+equal:
			return pivot.v, nil
		default:
			from, rank = high, rank-less-equal
		}
	}
}

func (s *sample) compare(other *sample) int {
	if s.prefix != other.prefix || s.v == other.v {
		return cmp.Compare(s.prefix, other.prefix)
	}
	// Of an integer and a float that are equal the integer comes first, whichever row did.
	return cmp.Or(value.Order(s.v, other.v), cmp.Compare(s.v.Kind(), other.v.Kind()))
}
