package columnar

import (
	"math"
	"math/bits"
	"slices"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// Summary is what is known of a chunk without reading it.
type Summary struct {
	// Count is the number of values, and Distinct an estimate.
	Count, Distinct int
	// Min and Max are set for integers, dates, unboxed datetimes, floats without a NaN, and short strings.
	Min, Max value.Value
}

// maxBoundBytes keeps long strings out of the manifest.
const maxBoundBytes = 64

// summarize describes a vector that has elements and no nulls.
func summarize(v *batch.Vector) Summary {
	s := Summary{Count: v.N, Distinct: v.N}
	switch v.Kind {
	case batch.Bool:
		s.Distinct = min(v.N, 2)
	case batch.Int, batch.Date, batch.DateTime, batch.LocalDateTime:
		low, high := v.Ints[0], v.Ints[0]
		for _, x := range v.Ints {
			low, high = min(low, x), max(high, x)
		}
		s.Min, s.Max, s.Distinct = v.Kind.Box(low), v.Kind.Box(high), countDistinct(v.Ints, value.HashInt)
	case batch.Float:
		if low := slices.Min(v.Floats); !math.IsNaN(low) {
			s.Min, s.Max = value.Float(low), value.Float(slices.Max(v.Floats))
		}
		s.Distinct = countDistinct(v.Floats, value.HashFloat)
	case batch.String:
		if low, high := slices.Min(v.Strs), slices.Max(v.Strs); max(len(low), len(high)) <= maxBoundBytes {
			s.Min, s.Max = value.Clone(value.String(low)), value.Clone(value.String(high))
		}
		s.Distinct = countDistinct(v.Strs, value.HashString)
	default:
	}
	return s
}

// countDistinct estimates by linear counting: from the share of a table's bits that no hash hits.
func countDistinct[T any](values []T, hash func(T) uint64) int {
	table := make([]uint64, 1<<bits.Len(uint(len(values)/64)))
	size := uint64(64 * len(table))
	for _, x := range values {
		h := hash(x) & (size - 1)
		table[h>>6] |= 1 << (h & 63)
	}
	unset := 0
	for _, word := range table {
		unset += bits.OnesCount64(^word)
	}
	return min(len(values), int(math.Round(float64(size)*math.Log(float64(size)/float64(unset)))))
}
