package function

import (
	"sync"

	"github.com/uniq-db/uniq/planner/routine"
	"github.com/uniq-db/uniq/value"
)

// Aggregate is a function over the rows of a group.
type Aggregate struct {
	routine.Function
	New func() Accumulator
}

// Accumulator is an aggregate's state for one group.
type Accumulator interface {
	// Add takes in a row that occurs times times, at least once, and passes over it if its first
	// argument is null. It may keep the values in args, and reserves the memory if there is no
	// bound on how many.
	Add(env *Env, args []value.Value, times int64) error
	// Merge takes in, after its own rows, those of another accumulator of the same function.
	Merge(other Accumulator) error
	// Result calls check now and then if it takes long, and ends with its error.
	Result(check func() error) (value.Value, error)
}

// Aggregates returns the built-in aggregating functions. Callers must not change them.
func Aggregates() []*Aggregate { return aggregates() }

var aggregates = sync.OnceValue(func() []*Aggregate {
	const summable = numberT | value.TypeDuration
	anything, numbers, fraction := param("input", anyT), param("input", numberT), param("percentile", numberT)
	aggregate := func(name, doc string, result value.Type, create func() Accumulator, params ...routine.Field) *Aggregate {
		return &Aggregate{routine.Function{Name: name, Category: "Aggregating", Doc: doc, Params: params, Result: result, Aggregate: true}, create}
	}
	return []*Aggregate{
		aggregate("count", "The number of values that are not null, or of rows for count(*).", intT, func() Accumulator { return new(counter) }, anything),
		aggregate("collect", "The values that are not null, as a list.", listT, func() Accumulator { return new(collector) }, anything),
		aggregate("min", "The value that ORDER BY puts first.", anyT, func() Accumulator { return &extreme{want: -1} }, anything),
		aggregate("max", "The value that ORDER BY puts last, apart from null.", anyT, func() Accumulator { return &extreme{want: 1} }, anything),
		aggregate("sum", "The sum of numbers or of durations.", summable, func() Accumulator { return new(total) }, param("input", summable)),
		aggregate("avg", "The mean of numbers or of durations.", floatT|value.TypeDuration, func() Accumulator { return &total{mean: true} }, param("input", summable)),
		aggregate("stDev", "The standard deviation of a sample.", floatT, func() Accumulator { return &deviation{sample: true} }, numbers),
		aggregate("stDevP", "The standard deviation of a whole population.", floatT, func() Accumulator { return new(deviation) }, numbers),
		aggregate("percentileCont", "The value at a percentile from 0 to 1, interpolated.", floatT, func() Accumulator { return &percentile{interpolate: true} }, numbers, fraction),
		aggregate("percentileDisc", "The least value that reaches a percentile from 0 to 1.", numberT, func() Accumulator { return new(percentile) }, numbers, fraction),
	}
})

// counter counts rows when it is given no argument.
type counter struct{ n int64 }

func (c *counter) Add(_ *Env, args []value.Value, times int64) error {
	if len(args) > 0 && args[0] == nil {
		return nil
	}
	return c.add(times)
}

func (c *counter) add(n int64) error {
	var ok bool
	if c.n, ok = value.AddInts(c.n, n); !ok {
		return value.ErrOverflow
	}
	return nil
}

func (c *counter) Merge(other Accumulator) error            { return c.add(other.(*counter).n) }
func (c *counter) Result(func() error) (value.Value, error) { return value.Int(c.n), nil }

type collector struct{ list value.List }

func (c *collector) Add(env *Env, args []value.Value, times int64) error {
	if args[0] == nil {
		return nil
	}
	// A growing list briefly holds its old slots beside its new ones.
	if err := reserveEach(env, times, value.Size(args[0])+value.SlotSize); err != nil {
		return err
	}
	for range times {
		c.list = append(c.list, args[0])
	}
	return nil
}

func (c *collector) Merge(other Accumulator) error {
	c.list = append(c.list, other.(*collector).list...)
	return nil
}

func (c *collector) Result(func() error) (value.Value, error) { return c.list, nil }

// extreme is min or max.
type extreme struct {
	best value.Value
	// want is the Order of a better value against the best.
	want int
}

func (e *extreme) Add(_ *Env, args []value.Value, _ int64) error {
	e.offer(args[0])
	return nil
}

func (e *extreme) offer(v value.Value) {
	if v != nil && (e.best == nil || value.Order(v, e.best) == e.want) {
		e.best = v
	}
}

func (e *extreme) Merge(other Accumulator) error {
	e.offer(other.(*extreme).best)
	return nil
}

func (e *extreme) Result(func() error) (value.Value, error) { return e.best, nil }
