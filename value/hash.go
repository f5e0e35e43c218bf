package value

import (
	"math"
	"math/bits"

	"github.com/zeebo/xxh3"
)

// HashNull is Hash(nil).
const HashNull uint64 = 0x2545F4914F6CDD1D

// Hash gives Equivalent values the same number. It is not file format and may change.
// A node, an edge and a date hash as HashInt of their id or day, a datetime as that of its Stamp, and
// a boolean as that of 0 or 1. A duration hashes as the list of its Span's numbers.
func Hash(v Value) uint64 {
	switch v := v.(type) {
	case nil:
		return HashNull
	case Int:
		return HashInt(int64(v))
	case Float:
		return HashFloat(float64(v))
	case String:
		return HashString(string(v))
	case Bool:
		if v {
			return HashInt(1)
		}
		return HashInt(0)
	case VID:
		return HashInt(int64(v))
	case Edge:
		return HashInt(int64(v.ID))
	case Date:
		return HashInt(int64(v))
	case DateTime:
		return HashInt(v.Seconds*nanosPerSecond + int64(v.Nanos))
	case LocalDateTime:
		return HashInt(v.Seconds*nanosPerSecond + int64(v.Nanos))
	case Duration:
		return HashSequence([]int64{v.meanSeconds()*nanosPerSecond + int64(v.Nanos), v.Months, v.Days}, HashInt)
	case List:
		return HashSequence(v, Hash)
	case Array:
		return HashSequence(v, Hash)
	case Vector:
		return HashSequence(v, func(x float32) uint64 { return HashFloat(float64(x)) })
	case Map:
		var sum uint64
		for key, x := range v {
			sum += CombineHashes(HashString(key), Hash(x))
		}
		return sum
	}
	var buf [64]byte
	return xxh3.Hash(AppendKey(buf[:0], v))
}

// HashSequence is Hash for a list, given that of its elements.
func HashSequence[T any](elements []T, hash func(T) uint64) uint64 {
	h := HashInt(int64(len(elements)))
	for _, x := range elements {
		h = CombineHashes(h, hash(x))
	}
	return h
}

// HashInt is Hash(Int(i)).
func HashInt(i int64) uint64 {
	hi, lo := bits.Mul64(uint64(i)^0xA0761D6478BD642F, 0x9E3779B97F4A7C15)
	return hi ^ lo
}

// HashFloat is Hash(Float(f)).
func HashFloat(f float64) uint64 {
	if i, ok := ExactInt(f); ok {
		return HashInt(i)
	}
	return HashInt(int64(floatBits(f)))
}

// HashString is Hash(String(s)).
func HashString(s string) uint64 { return xxh3.HashString(s) }

// CombineHashes folds the hash of one more value into h. The order of values matters.
func CombineHashes(h, next uint64) uint64 { return HashInt(int64(bits.RotateLeft64(h, 23) + next)) }

// floatBits gives every NaN the same bits.
func floatBits(f float64) uint64 {
	if math.IsNaN(f) {
		return 0x7FF8000000000000
	}
	return math.Float64bits(f)
}
