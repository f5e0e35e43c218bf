// Package valuetest makes random values for tests.
//
// It is part of the engine and not offered as API.
package valuetest

import (
	"math"
	"math/rand/v2"

	"github.com/uniq-db/uniq/value"
)

var (
	ints    = []int64{0, 1, -1, 2, 127, 128, -128, -129, 1 << 53, 1<<53 + 1, -1<<53 - 1, math.MaxInt64, math.MaxInt64 - 1, math.MinInt64}
	floats  = []float64{0, math.Copysign(0, -1), 1, -1, 0.5, 2, 1 << 53, 1 << 63, -1 << 63, 1e300, 5e-324, math.Inf(1), math.Inf(-1), math.NaN()}
	strings = []string{"", "a", "a\x00", "a\x00b", "a\x01", "ab", "b", "é", "名", "it's", "\"\\\n"}
)

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

// Any returns a value of any kind, nested at most depth levels. It draws from few enough
// candidates, most of them edge cases, that equal and nearly equal values are common.
func Any(r *rand.Rand, depth int) value.Value {
	if depth > 0 && r.IntN(3) == 0 {
		return container(r, func() value.Value { return Any(r, depth-1) })
	}
	node := func() value.VID { return value.MakeVID(value.LabelID(r.IntN(2)), r.Uint32N(2)) }
	edge := value.Edge{ID: value.MakeEID(1, r.Uint32N(2))}
	point := func() value.Point {
		return value.Point{SRID: value.WGS84, X: float64(r.IntN(3) - 1), Y: float64(r.IntN(2))}
	}
	seconds, nanos, offset := int64(r.IntN(3)-1)*3600, r.Int32N(2)*1000, (r.Int32N(3)-1)*3600
	others := []value.Value{
		value.Float(pick(r, floats)), value.Vector{1, float32(r.IntN(2)) / 2}[:r.IntN(3)],
		node(), edge, value.Path{Nodes: []value.VID{node(), node()}, Edges: []value.Edge{edge}},
		value.Date(seconds * 1000), value.LocalTime(nanos), value.Time{Nanos: (seconds + 3600) * 1e9, Offset: offset},
		value.LocalDateTime{Seconds: seconds, Nanos: nanos}, value.DateTime{Seconds: seconds, Nanos: nanos, Offset: offset},
		value.DateTime{Seconds: seconds + 3600, Offset: 3600, Zone: pick(r, []string{"Europe/Paris", "Europe/Rome"})},
		value.Duration{Months: r.Int64N(2), Days: r.Int64N(3) - 1, Seconds: seconds * 24, Nanos: nanos},
		point(), value.Point{SRID: value.Cartesian3D, Z: float64(r.IntN(2))},
		value.Polygon{Rings: [][]value.Point{{{SRID: value.WGS84, X: 9}, point(), point()}}},
	}
	if r.IntN(2) == 0 {
		return pick(r, others)
	}
	return JSON(r, 0)
}

// JSON returns a value that JSON text can hold, nested at most depth levels.
func JSON(r *rand.Rand, depth int) value.Value {
	if depth > 0 && r.IntN(4) != 0 {
		return container(r, func() value.Value { return JSON(r, depth-1) })
	}
	return pick(r, []value.Value{
		nil, value.Bool(r.IntN(2) == 0), value.Int(pick(r, ints)), value.Float(pick(r, floats[:len(floats)-3])),
		value.String(pick(r, strings)),
	})
}

func container(r *rand.Rand, element func() value.Value) value.Value {
	list, m := value.List{}, value.Map{}
	for range r.IntN(4) {
		v := element()
		list, m[pick(r, strings)] = append(list, v), v
	}
	return pick(r, []value.Value{list, m})
}
