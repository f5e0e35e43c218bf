package columnar

import (
	"github.com/apache/arrow-go/v18/arrow"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

func durationOf(e arrow.MonthDayNanoInterval) value.Duration {
	seconds, nanos := fromTicks(e.Nanoseconds, 1)
	return value.Duration{Months: int64(e.Months), Days: int64(e.Days), Seconds: seconds, Nanos: nanos}
}

// gatherDurations makes dst hold the rows of ids unboxed, and reports whether they all are durations that allow it.
func gatherDurations(p *picker, ids []int64, dst *batch.Vector) bool {
	if len(ids) < minLaneRows || p.chunk(ids[0]).intervals == nil {
		return false
	}
	spans := dst.ResetSpans(len(ids))
	for i, id := range ids {
		c := p.chunk(id)
		if at := c.slot(uint32(id) & p.mask); at < 0 {
			spans.Set(i, value.Duration{})
			dst.Nullify(i)
		} else if c.intervals == nil || !spans.Set(i, durationOf(c.intervals[at])) {
			dst.Reset(batch.Boxed, len(ids))
			return false
		}
	}
	return true
}
