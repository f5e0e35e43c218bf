package conform

import (
	"errors"
	"fmt"
	"math"

	"github.com/uniq-db/uniq/schema"
	"github.com/uniq-db/uniq/value"
)

// kinds gives the kind of value that each type stores. Any and JSON are absent.
var kinds = map[schema.Base]value.Kind{
	schema.String: value.KindString, schema.Bool: value.KindBool,
	schema.Int32: value.KindInt, schema.Int64: value.KindInt,
	schema.Float32: value.KindFloat, schema.Float64: value.KindFloat,
	schema.Timestamp: value.KindDateTime, schema.DateTime: value.KindDateTime,
	schema.LocalDateTime: value.KindLocalDateTime, schema.Date: value.KindDate,
	schema.Time: value.KindTime, schema.LocalTime: value.KindLocalTime, schema.Duration: value.KindDuration,
	schema.Vector: value.KindList, schema.List: value.KindList, schema.Map: value.KindMap,
	schema.Point: value.KindPoint, schema.Polygon: value.KindPolygon,
}

// convert returns v in the form that t stores. Its error completes "the value …".
func convert(t *schema.Type, v value.Value) (value.Value, error) {
	switch t.Base {
	case schema.Any:
		return v, nil
	case schema.JSON:
		return value.AsDocument(v), nil
	case schema.Int32:
		if i, ok := v.(value.Int); ok && (i < math.MinInt32 || i > math.MaxInt32) {
			return nil, errors.New("is out of its range")
		}
	case schema.Float32, schema.Float64:
		return toFloat(v, t.Base == schema.Float32)
	case schema.Vector:
		return toVector(v, t.Dimensions)
	case schema.List:
		return toList(v, t.Element)
	case schema.Timestamp:
		return toTimestamp(v)
	case schema.String, schema.Bool, schema.Int64, schema.Map:
	default:
		return toKind(v, kinds[t.Base])
	}
	if value.KindOf(v) != kinds[t.Base] {
		return nil, wrongKind(v)
	}
	return v, nil
}

func wrongKind(v value.Value) error { return fmt.Errorf("is of type %s", value.KindOf(v)) }

func toFloat(v value.Value, narrow bool) (value.Value, error) {
	f, ok := value.AsFloat(v)
	if !ok {
		return nil, wrongKind(v)
	}
	if narrow {
		if rounded := float64(float32(f)); !math.IsInf(rounded, 0) || math.IsInf(f, 0) {
			return value.Float(rounded), nil
		}
		return nil, errors.New("is out of its range")
	}
	if i, ok := v.(value.Int); ok && value.CompareIntFloat(int64(i), f) != value.Same {
		return nil, errors.New("would lose digits")
	}
	return value.Float(f), nil
}

func toVector(v value.Value, dimensions int) (value.Value, error) {
	switch n, ok := value.Len(v); {
	case !ok:
		return nil, wrongKind(v)
	case n != dimensions:
		return nil, fmt.Errorf("has %d dimensions", n)
	}
	vector, ok := v.(value.Vector)
	if !ok {
		list, _ := value.AsList(v)
		vector = make(value.Vector, len(list))
		for i, x := range list {
			f, ok := value.AsFloat(x)
			if !ok {
				return nil, inElement(i, x, errors.New("is not a number"))
			}
			vector[i] = float32(f)
		}
	}
	if i := firstNotFinite(vector); i >= 0 {
		x, _ := value.Index(v, value.Int(i))
		return nil, inElement(i, x, errors.New("is not a finite 32-bit float"))
	}
	return vector, nil
}

func firstNotFinite(vector []float32) int {
	const exponent = 0xFF << 23
	for i, x := range vector {
		if math.Float32bits(x)&exponent == exponent {
			return i
		}
	}
	return -1
}

func inElement(i int, x value.Value, problem error) error {
	return fmt.Errorf("has at index %d the element %s, which %w", i, value.Brief(x), problem)
}

func toList(v value.Value, element *schema.Type) (value.Value, error) {
	if value.KindOf(v) != value.KindList {
		return nil, wrongKind(v)
	}
	if element != nil {
		list, _ := value.AsList(v)
		converted := make(value.List, len(list))
		for i, x := range list {
			var err error
			if converted[i], err = convert(element, x); err != nil {
				return nil, inElement(i, x, err)
			}
		}
		v = converted
	}
	// A declared list may hold maps, which only a document can.
	if value.Storable(v) != nil {
		return value.AsDocument(v), nil
	}
	return v, nil
}

// toTimestamp gives UTC to the microsecond. A time without a zone is taken as UTC.
func toTimestamp(v value.Value) (value.Value, error) {
	if local, ok := v.(value.LocalDateTime); ok {
		v = value.DateTime{Seconds: local.Seconds, Nanos: local.Nanos}
	}
	v, err := toKind(v, value.KindDateTime)
	if err != nil {
		return nil, err
	}
	t := v.(value.DateTime)
	return value.DateTime{Seconds: t.Seconds, Nanos: t.Nanos - t.Nanos%1000}, nil
}

// toKind gives a temporal or spatial value, from one of that kind or from its usual spelling.
func toKind(v value.Value, kind value.Kind) (converted value.Value, err error) {
	text, isText := v.(value.String)
	m, isMap := v.(value.Map)
	switch {
	case value.KindOf(v) == kind:
		return v, nil
	case isText:
		converted, err = value.Parse(kind, string(text))
	case isMap && kind == value.KindPoint:
		converted, err = value.PointFromMap(m)
	case kind == value.KindPolygon && value.KindOf(v) == value.KindList:
		corners, _ := value.AsList(v)
		converted, err = value.PolygonFromLists([]value.Value{corners})
	default:
		return nil, wrongKind(v)
	}
	if err != nil {
		return nil, fmt.Errorf("is not one (%v)", err)
	}
	return converted, nil
}
