package value

import (
	"encoding/binary"
	"math"
)

// A key is a value's rank (see ranks) and then, with all numbers big-endian:
//
//	null      nothing
//	boolean   0 or 1
//	number    the greatest float64 not above it, as 8 sortable bytes, then in 2 bytes what an
//	          integer has beyond that float; zero has no sign, and NaN follows infinity
//	string    its bytes, with 00 written 00 FF, and then 00 01
//	list      the key of each element, and then 00
//	map       its size in 4 bytes, its names in order as strings, then the keys of their values
//	node,edge the id in 8 bytes, sign bit flipped
//	path      01 and the id for each node and edge in turn, and then 00
//	temporal  each of its sortFields like an id; a zoned datetime adds its zone as a string
//	point     the SRID in 4 bytes, then x, y and z as sortable floats
//	polygon   for each ring 01, then 01 and a point for each corner, then 00; and then 00
const (
	keyEnd  = 0
	keyMore = 1
)

// AppendKey appends bytes that sort as Order does and are equal exactly when values are
// Equivalent. No key is a prefix of another, so keys can be joined to index several values.
// Values that Compare can place against each other share their first byte.
func AppendKey(dst []byte, v Value) []byte {
	switch v := v.(type) {
	case Int:
		return AppendIntKey(dst, int64(v))
	case Float:
		return append(appendSortableFloat(append(dst, ranks[KindFloat]), float64(v)), 0, 0)
	case String:
		return AppendStringKey(dst, string(v))
	}
	dst = append(dst, ranks[KindOf(v)])
	switch v := v.(type) {
	case Bool:
		if v {
			return append(dst, 1)
		}
		return append(dst, 0)
	case List, Array, Vector:
		list, _ := AsList(v)
		for _, x := range list {
			dst = AppendKey(dst, x)
		}
		return append(dst, keyEnd)
	case Map:
		return appendMapKey(dst, v)
	case VID:
		return appendSortableInt(dst, int64(v))
	case Edge:
		return appendSortableInt(dst, int64(v.ID))
	case Path:
		for _, id := range v.ids() {
			dst = appendSortableInt(append(dst, keyMore), id)
		}
		return append(dst, keyEnd)
	case Point:
		return appendPointKey(dst, v)
	case Polygon:
		return appendPolygonKey(dst, v)
	case temporal:
		fields := v.sortFields()
		for _, field := range fields.at[:fields.n] {
			dst = appendSortableInt(dst, field)
		}
		if zoned, ok := v.(DateTime); ok {
			dst = appendTerminated(dst, zoned.Zone)
		}
	}
	return dst
}

// AppendIntKey is AppendKey(dst, Int(i)).
func AppendIntKey(dst []byte, i int64) []byte {
	below := float64(i)
	if CompareIntFloat(i, below) == Less {
		below = math.Nextafter(below, math.Inf(-1))
	}
	dst = appendSortableFloat(append(dst, ranks[KindInt]), below)
	return binary.BigEndian.AppendUint16(dst, uint16(i-int64(below)))
}

// AppendStringKey is AppendKey(dst, String(s)).
func AppendStringKey(dst []byte, s string) []byte {
	return appendTerminated(append(dst, ranks[KindString]), s)
}

// AppendPrefixKey appends the bytes that start the key of every string that starts with prefix,
// and the key of no other value.
func AppendPrefixKey(dst []byte, prefix string) []byte {
	return appendEscaped(append(dst, ranks[KindString]), prefix)
}

func appendTerminated(dst []byte, s string) []byte { return append(appendEscaped(dst, s), 0, 1) }

func appendEscaped(dst []byte, s string) []byte {
	start := 0
	for i := range len(s) {
		if s[i] == 0 {
			dst = append(append(dst, s[start:i+1]...), 0xFF)
			start = i + 1
		}
	}
	return append(dst, s[start:]...)
}

func appendMapKey(dst []byte, m Map) []byte {
	dst = binary.BigEndian.AppendUint32(dst, uint32(len(m)))
	names := m.Keys()
	for _, name := range names {
		dst = appendTerminated(dst, name)
	}
	for _, name := range names {
		dst = AppendKey(dst, m[name])
	}
	return dst
}

func appendPointKey(dst []byte, p Point) []byte {
	dst = binary.BigEndian.AppendUint32(dst, uint32(p.SRID))
	return appendSortableFloat(appendSortableFloat(appendSortableFloat(dst, p.X), p.Y), p.Z)
}

func appendPolygonKey(dst []byte, p Polygon) []byte {
	for _, ring := range p.Rings {
		dst = append(dst, keyMore)
		for _, corner := range ring {
			dst = appendPointKey(append(dst, keyMore), corner)
		}
		dst = append(dst, keyEnd)
	}
	return append(dst, keyEnd)
}

func appendSortableInt(dst []byte, i int64) []byte {
	return binary.BigEndian.AppendUint64(dst, uint64(i)^1<<63)
}

func appendSortableFloat(dst []byte, f float64) []byte {
	if f < 0 {
		return binary.BigEndian.AppendUint64(dst, ^floatBits(f))
	}
	return binary.BigEndian.AppendUint64(dst, floatBits(f)|1<<63)
}
