package eval

import (
	"math"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

const (
	// cachedDays is how many consecutive days have slots of their own.
	cachedDays = 1 << 13
	// A run of fewer rows than this does not repay clearing the slots.
	fewestCachedRows = 1 << 10
)

// dayCache remembers what the calendar makes of each day, since a column's times mostly lie within
// a few thousand days, and working one out takes five times as long as finding it.
type dayCache struct {
	// task tells apart the functions that one kernel may bring.
	task  dayTask
	slots []struct{ day, result int32 }
}

type dayTask struct {
	name   string
	months int64
}

// apply makes out a vector of a kind with what work gives for the day of each of some dates or
// datetimes, and reports whether it gave them all.
func (c *dayCache) apply(task dayTask, v *batch.Vector, kind batch.Kind, out *batch.Vector, work func(value.Date) (int64, bool)) bool {
	out.Reset(kind, v.N)
	out.InheritNulls(v)
	if v.Kind == batch.Date {
		copy(out.Ints, v.Ints)
	} else {
		datesOf(out.Ints, v.Ints)
	}
	if task != c.task {
		c.task, c.slots = task, c.slots[:0]
	}
	if len(c.slots) == 0 && v.N >= fewestCachedRows {
		c.slots = batch.Resize(c.slots, cachedDays)
		for i := range c.slots {
			c.slots[i].day = int32(i + 1) // a day that belongs to another slot
		}
	}
	for i, day := range out.Ints {
		at := int(day & (cachedDays - 1))
		if at < len(c.slots) && int64(c.slots[at].day) == day {
			out.Ints[i] = int64(c.slots[at].result)
			continue
		}
		result, ok := work(value.Date(day))
		if out.Ints[i] = result; !ok {
			return false
		}
		if at < len(c.slots) && max(day, result) <= math.MaxInt32 && min(day, result) >= math.MinInt32 {
			c.slots[at].day, c.slots[at].result = int32(day), int32(result)
		}
	}
	return true
}
