package batch

import "github.com/uniq-db/uniq/value"

// IsOrdinal reports whether the kind's values are numbers or times that order as their Ints do.
func (k Kind) IsOrdinal() bool { return Int <= k && k <= LocalDateTime }

// IsStamp reports whether the kind's Ints are each a value.Stamp.
func (k Kind) IsStamp() bool { return k == DateTime || k == LocalDateTime }

// Box returns the value that n stands for in an ordinal kind.
func (k Kind) Box(n int64) value.Value {
	switch k {
	case Date:
		return value.Date(n)
	case DateTime:
		return value.Stamp(n).UTC()
	case LocalDateTime:
		return value.Stamp(n).Local()
	default:
		return value.Int(n)
	}
}

// Ordinal returns the ordinal kind that can hold x and its number there, or else Boxed.
func Ordinal(x value.Value) (Kind, int64) {
	switch x := x.(type) {
	case value.Int:
		return Int, int64(x)
	case value.Date:
		return Date, int64(x)
	case value.DateTime:
		if s, ok := x.InUTC().Stamp(); ok && x.Offset == 0 && x.Zone == "" {
			return DateTime, int64(s)
		}
	case value.LocalDateTime:
		if s, ok := x.Stamp(); ok {
			return LocalDateTime, int64(s)
		}
	}
	return Boxed, 0
}

func unpackStamps[T any](stamps []int64, unpack func(value.Stamp) T) []T {
	slab := make([]T, len(stamps))
	for i, s := range stamps {
		slab[i] = unpack(value.Stamp(s))
	}
	return slab
}
