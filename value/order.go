package value

import (
	"cmp"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"strings"
)

// ranks places the kinds in ORDER BY's order. Each is also the first byte of a key, so the
// numbers are file format; the gaps leave room for new kinds.
var ranks = [kindCount]byte{
	KindMap: 0x10, KindNode: 0x18, KindEdge: 0x20, KindList: 0x28, KindPath: 0x30,
	KindPoint: 0x38, KindPolygon: 0x40,
	KindDateTime: 0x48, KindLocalDateTime: 0x50, KindDate: 0x58, KindTime: 0x60, KindLocalTime: 0x68,
	KindDuration: 0x70, KindString: 0x78, KindBool: 0x80, KindInt: 0x88, KindFloat: 0x88, KindNull: 0xF0,
}

// Equivalent reports whether grouping and DISTINCT treat a and b as one value.
// It is Equal, except that null agrees with null and NaN with NaN.
func Equivalent(a, b Value) bool { return Order(a, b) == 0 }

// Order is the total order of ORDER BY, as -1, 0 or 1. Ascending, it runs: maps, nodes, edges,
// lists, paths, spatial values, temporal values, strings, booleans, numbers, NaN, null.
func Order(a, b Value) int {
	if c := cmp.Compare(ranks[KindOf(a)], ranks[KindOf(b)]); c != 0 {
		return c
	}
	switch x := a.(type) {
	case Int, Float:
		if c := Compare(a, b); c != Unordered {
			return int(c)
		}
		return orderBools(isNaN(a), isNaN(b))
	case String:
		return strings.Compare(string(x), string(b.(String)))
	case Bool:
		return orderBools(bool(x), bool(b.(Bool)))
	case List, Array, Vector:
		xs, _ := AsList(a)
		ys, _ := AsList(b)
		if len(xs) == len(ys) && len(xs) > 0 && &xs[0] == &ys[0] {
			return 0
		}
		return slices.CompareFunc(xs, ys, Order)
	case Map:
		return orderMaps(x, b.(Map))
	case VID:
		return cmp.Compare(x, b.(VID))
	case Edge:
		return cmp.Compare(x.ID, b.(Edge).ID)
	case Path:
		return slices.Compare(x.ids(), b.(Path).ids())
	case Point:
		return orderPoints(x, b.(Point))
	case Polygon:
		return slices.CompareFunc(x.Rings, b.(Polygon).Rings, func(r, s []Point) int {
			return slices.CompareFunc(r, s, orderPoints)
		})
	case DateTime:
		y := b.(DateTime)
		if x.Seconds != y.Seconds {
			return cmp.Compare(x.Seconds, y.Seconds)
		}
		return cmp.Or(orderSortFields(x.sortFields(), y.sortFields()), strings.Compare(x.Zone, y.Zone))
	case Duration:
		y := b.(Duration)
		if c := cmp.Compare(x.meanSeconds(), y.meanSeconds()); c != 0 {
			return c
		}
		return orderSortFields(x.sortFields(), y.sortFields())
	case temporal:
		return orderSortFields(x.sortFields(), b.(temporal).sortFields())
	}
	return 0
}

// OrderPrefix returns a number that agrees with Order wherever two such numbers differ.
func OrderPrefix(v Value) uint64 {
	const rankBits, middle = 8, 1 << 54
	var within uint64
	switch x := v.(type) {
	case Int:
		within = FloatPrefix(float64(x))
	case Float:
		within = FloatPrefix(float64(x))
	case String:
		var bytes [8]byte
		copy(bytes[:], x)
		within = binary.BigEndian.Uint64(bytes[:])
	case List, Array, Vector:
		if list, _ := AsList(v); len(list) > 0 {
			within = OrderPrefix(list[0])
		}
	case temporal:
		within = uint64(min(max(x.sortFields().at[0], -middle), middle)+middle) << rankBits
	}
	return uint64(ranks[KindOf(v)])<<(64-rankBits) | within>>rankBits
}

// FloatPrefix numbers floats in order, with NaN after every number and the two zeros as one.
func FloatPrefix(x float64) uint64 {
	if math.IsNaN(x) {
		return math.MaxUint64 - 1
	}
	if x == 0 {
		return 1 << 63
	}
	bits := math.Float64bits(x)
	return bits ^ (uint64(int64(bits)>>63) | 1<<63)
}

func orderSortFields(x, y sortFields) int { return slices.Compare(x.at[:x.n], y.at[:y.n]) }

func isNaN(v Value) bool {
	f, ok := v.(Float)
	return ok && math.IsNaN(float64(f))
}

func orderBools(x, y bool) int { return cmp.Compare(TernaryOf(x), TernaryOf(y)) }

// orderMaps puts smaller maps first, then compares keys, then values.
func orderMaps(x, y Map) int {
	if c := cmp.Compare(len(x), len(y)); c != 0 {
		return c
	}
	keys := x.Keys()
	if c := slices.Compare(keys, y.Keys()); c != 0 {
		return c
	}
	for _, key := range keys {
		if c := Order(x[key], y[key]); c != 0 {
			return c
		}
	}
	return 0
}

func orderPoints(p, q Point) int {
	return cmp.Or(cmp.Compare(p.SRID, q.SRID), cmp.Compare(p.X, q.X), cmp.Compare(p.Y, q.Y), cmp.Compare(p.Z, q.Z))
}

// Keys returns the map's keys in byte order.
func (m Map) Keys() []string {
	keys := slices.AppendSeq(make([]string, 0, len(m)), maps.Keys(m))
	slices.Sort(keys)
	return keys
}

// ids lists the path's node and edge ids in turn.
func (p Path) ids() []int64 {
	ids := make([]int64, 0, len(p.Nodes)+len(p.Edges))
	for i, node := range p.Nodes {
		ids = append(ids, int64(node))
		if i < len(p.Edges) {
			ids = append(ids, int64(p.Edges[i].ID))
		}
	}
	return ids
}
