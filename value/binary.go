package value

import (
	"encoding/binary"
	"math"
)

// The binary form is file format: a tag keeps its number and its layout for ever.
// Below, int is a zigzag varint, count an unsigned varint, float the 8 little-endian bytes of
// an IEEE 754 double with one pattern for NaN, and text a count of bytes and then the bytes.
const (
	tagNull          = 0
	tagFalse         = 1
	tagTrue          = 2
	tagInt           = 3  // int
	tagFloat         = 4  // float
	tagString        = 5  // text
	tagList          = 6  // count, values
	tagMap           = 7  // count, then text and value for each entry, in byte order of the names
	tagArray         = 8  // as tagList
	tagVector        = 9  // count, 4 little-endian bytes an element
	tagDate          = 10 // int days since 1970-01-01
	tagLocalTime     = 11 // int nanoseconds since midnight
	tagTime          = 12 // int nanoseconds since local midnight, int offset in seconds
	tagLocalDateTime = 13 // int seconds since 1970-01-01T00:00, int nanoseconds
	tagDateTime      = 14 // int seconds since 1970-01-01T00:00Z, int nanoseconds, int offset, text zone
	tagDuration      = 15 // int months, days, seconds, nanoseconds
	tagPoint         = 16 // int SRID, float x, y, and z if the SRID has three dimensions
	tagPolygon       = 17 // count of rings; for each a count of corners, and each as a point without tag
	tagNode          = 18 // int id
	tagEdge          = 19 // int id, source, destination
	tagPath          = 20 // count of nodes, their ids, count of edges, each as an edge without tag
)

// AppendBinary appends the binary form of v. It keeps every distinction that a query can see,
// and those between List, Array and Vector; the same value always gives the same bytes.
func AppendBinary(dst []byte, v Value) []byte {
	switch v := v.(type) {
	case Bool:
		if v {
			return append(dst, tagTrue)
		}
		return append(dst, tagFalse)
	case Int:
		return binary.AppendVarint(append(dst, tagInt), int64(v))
	case Float:
		return appendFloatBits(append(dst, tagFloat), float64(v))
	case String:
		return appendText(append(dst, tagString), string(v))
	case List:
		return appendElements(append(dst, tagList), v, AppendBinary)
	case Array:
		return appendElements(append(dst, tagArray), v, AppendBinary)
	case Vector:
		dst = binary.AppendUvarint(append(dst, tagVector), uint64(len(v)))
		for _, x := range v {
			dst = binary.LittleEndian.AppendUint32(dst, math.Float32bits(x))
		}
		return dst
	case Map:
		return appendElements(append(dst, tagMap), v.Keys(), func(dst []byte, name string) []byte {
			return AppendBinary(appendText(dst, name), v[name])
		})
	case Date:
		return appendInts(append(dst, tagDate), int64(v))
	case LocalTime:
		return appendInts(append(dst, tagLocalTime), int64(v))
	case Time:
		return appendInts(append(dst, tagTime), v.Nanos, int64(v.Offset))
	case LocalDateTime:
		return appendInts(append(dst, tagLocalDateTime), v.Seconds, int64(v.Nanos))
	case DateTime:
		return appendText(appendInts(append(dst, tagDateTime), v.Seconds, int64(v.Nanos), int64(v.Offset)), v.Zone)
	case Duration:
		return appendInts(append(dst, tagDuration), v.Months, v.Days, v.Seconds, int64(v.Nanos))
	case Point:
		return appendPoint(append(dst, tagPoint), v)
	case Polygon:
		return appendElements(append(dst, tagPolygon), v.Rings, func(dst []byte, ring []Point) []byte {
			return appendElements(dst, ring, appendPoint)
		})
	case VID:
		return appendNode(append(dst, tagNode), v)
	case Edge:
		return appendEdge(append(dst, tagEdge), v)
	case Path:
		return appendElements(appendElements(append(dst, tagPath), v.Nodes, appendNode), v.Edges, appendEdge)
	}
	return append(dst, tagNull)
}

func appendElements[T any](dst []byte, elements []T, appendOne func([]byte, T) []byte) []byte {
	dst = binary.AppendUvarint(dst, uint64(len(elements)))
	for _, x := range elements {
		dst = appendOne(dst, x)
	}
	return dst
}

func appendInts(dst []byte, ints ...int64) []byte {
	for _, i := range ints {
		dst = binary.AppendVarint(dst, i)
	}
	return dst
}

func appendFloatBits(dst []byte, f float64) []byte {
	return binary.LittleEndian.AppendUint64(dst, floatBits(f))
}

func appendText(dst []byte, s string) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(s))), s...)
}

func appendPoint(dst []byte, p Point) []byte {
	dst = appendFloatBits(appendFloatBits(appendInts(dst, int64(p.SRID)), p.X), p.Y)
	if p.SRID.Is3D() {
		dst = appendFloatBits(dst, p.Z)
	}
	return dst
}

func appendNode(dst []byte, v VID) []byte { return appendInts(dst, int64(v)) }

func appendEdge(dst []byte, e Edge) []byte {
	return appendInts(dst, int64(e.ID), int64(e.Src), int64(e.Dst))
}
