package value

import (
	"slices"
	"strings"
)

// Clone returns a copy of v that shares no memory with it, strings included.
func Clone(v Value) Value {
	switch v := v.(type) {
	case String:
		return String(strings.Clone(string(v)))
	case List:
		return List(cloneElements(v))
	case Array:
		return Array(cloneElements(v))
	case Vector:
		return slices.Clone(v)
	case Map:
		m := make(Map, len(v))
		for key, x := range v {
			m[strings.Clone(key)] = Clone(x)
		}
		return m
	case Path:
		return Path{slices.Clone(v.Nodes), slices.Clone(v.Edges)}
	case DateTime:
		v.Zone = strings.Clone(v.Zone)
		return v
	case Polygon:
		rings := make([][]Point, len(v.Rings))
		for i, ring := range v.Rings {
			rings[i] = slices.Clone(ring)
		}
		return Polygon{rings}
	}
	return v
}

func cloneElements(elements []Value) []Value {
	clone := make([]Value, len(elements))
	for i, x := range elements {
		clone[i] = Clone(x)
	}
	return clone
}

// Sizes in bytes of Go's representations.
const (
	// SlotSize is what one element of a list takes before its contents.
	SlotSize   = 16
	stringSize = 16
	sliceSize  = 24
	mapSize    = 288 // a header and one group of slots
	structSize = 32
)

// Size estimates the bytes that v holds in memory, its own slot included.
func Size(v Value) int {
	size := SlotSize
	switch v := v.(type) {
	case nil, Bool:
	case Int, Float, VID, Date, LocalTime:
		size += 8
	case String:
		size += stringSize + len(v)
	case List:
		size += sizeOfElements(v)
	case Array:
		size += sizeOfElements(v)
	case Vector:
		size += sliceSize + 4*len(v)
	case Map:
		size += mapSize
		for key, x := range v {
			size += stringSize + len(key) + Size(x)
		}
	case Path:
		size += 2*sliceSize + 8*len(v.Nodes) + 24*len(v.Edges)
	case Polygon:
		for _, ring := range v.Rings {
			size += sliceSize + structSize*len(ring)
		}
	default:
		size += structSize
	}
	return size
}

func sizeOfElements(elements []Value) int {
	size := sliceSize
	for _, x := range elements {
		size += Size(x)
	}
	return size
}
