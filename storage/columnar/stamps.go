package columnar

import (
	"math"
	"slices"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/uniq-db/uniq/value/batch"
	"github.com/uniq-db/uniq/value/batch/wide"
)

// stampEncoding returns the name and the type under which datetimes of a kind are stored.
func stampEncoding(kind batch.Kind, unit arrow.TimeUnit) (string, *arrow.TimestampType) {
	if kind == batch.DateTime {
		return "timestamp_" + unit.String(), &arrow.TimestampType{Unit: unit, TimeZone: "UTC"}
	}
	return "localdatetime_" + unit.String(), &arrow.TimestampType{Unit: unit}
}

// stamps stores datetimes in microseconds, if that is exact.
func (b *builder) stamps(v *batch.Vector) (string, arrow.ArrayData) {
	const nanosPerMicro = 1000
	unit := arrow.Nanosecond
	if !slices.ContainsFunc(v.Ints, func(n int64) bool { return n%nanosPerMicro != 0 }) {
		unit = arrow.Microsecond
		for i := range v.Ints {
			v.Ints[i] /= nanosPerMicro
		}
	}
	name, typ := stampEncoding(v.Kind, unit)
	return name, b.data(typ, spread[int64](b, v.Ints))
}

// viewStamps has a chunk of datetimes read unboxed, unless one lies beyond the reach of a stamp.
func (c *Chunk) viewStamps(typ *arrow.TimestampType) {
	ticks, tick := arrow.GetData[int64](c.array.Data().Buffers()[1].Bytes())[:c.slots], int64(typ.Unit.Multiplier())
	if len(ticks) == 0 || tick > 1 && (wide.Extreme(ticks, true) > math.MaxInt64/tick || wide.Extreme(ticks, false) < math.MinInt64/tick) {
		return
	}
	c.kind, c.width, c.i64, c.tick = batch.DateTime, 8, ticks, tick
	if typ.TimeZone == "" {
		c.kind = batch.LocalDateTime
	}
}

func (c *Chunk) stamp(at int) int64 { return c.i64[at] * c.tick }

func toStamps(dst, ticks []int64, tick int64) {
	for i, n := range ticks[:len(dst)] {
		dst[i] = n * tick
	}
}
