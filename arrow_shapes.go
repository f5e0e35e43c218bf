package uniq

import (
	"time"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"

	"github.com/uniq-db/uniq/value"
	"github.com/uniq-db/uniq/value/batch"
)

// shape is what the values of a column have in common.
type shape struct {
	// kind is KindMap for all that is written as JSON.
	kind value.Kind
	// element is the shape of a list's elements, and dimensions is set if all lists are vectors
	// of that length.
	element    *shape
	dimensions int
	// nanos is set for datetimes that microseconds cannot hold.
	nanos bool
}

const asJSON = value.KindMap

func shapeOfVector(v *batch.Vector) *shape {
	s := &shape{}
	for i := range v.N {
		if v.IsNull(i) {
			continue
		}
		s.admit(v.Get(i))
		if v.Kind < batch.Embedding && !v.Kind.IsStamp() {
			break
		}
	}
	return s
}

// admit widens s to fit v.
func (s *shape) admit(v value.Value) {
	kind, first := value.KindOf(v), s.kind == value.KindNull
	switch kind {
	case value.KindNull:
		return
	case value.KindNode, value.KindEdge, value.KindPath, value.KindPoint, value.KindPolygon:
		kind = asJSON
	}
	switch {
	case first || s.kind == value.KindInt && kind == value.KindFloat:
		s.kind = kind
	case s.kind != kind && (s.kind != value.KindFloat || kind != value.KindInt):
		s.kind = asJSON
	}
	switch s.kind {
	case value.KindLocalDateTime, value.KindDateTime:
		s.nanos = s.nanos || instantOf(v).Nanosecond()%1000 != 0
	case value.KindList:
		vector, isVector := v.(value.Vector)
		if first {
			s.element, s.dimensions = &shape{}, len(vector)
		} else if len(vector) != s.dimensions {
			s.dimensions = 0
		}
		if isVector {
			s.element.admit(value.Float(0))
			return
		}
		list, _ := value.AsList(v)
		for _, x := range list {
			s.element.admit(x)
		}
	}
}

// widenNulls makes the parts of s that have met no value yet fit any.
func (s *shape) widenNulls() {
	switch s.kind {
	case value.KindNull:
		s.kind = asJSON
	case value.KindList:
		s.element.widenNulls()
	}
}

func instantOf(v value.Value) time.Time { return v.(interface{ GoTime() time.Time }).GoTime() }

func (s *shape) unit() arrow.TimeUnit {
	if s.nanos {
		return arrow.Nanosecond
	}
	return arrow.Microsecond
}

func (s *shape) arrowType() arrow.DataType {
	switch s.kind {
	case value.KindNull:
		return arrow.Null
	case value.KindBool:
		return arrow.FixedWidthTypes.Boolean
	case value.KindInt:
		return arrow.PrimitiveTypes.Int64
	case value.KindFloat:
		return arrow.PrimitiveTypes.Float64
	case value.KindDate:
		return arrow.FixedWidthTypes.Date32
	case value.KindLocalTime:
		return arrow.FixedWidthTypes.Time64ns
	case value.KindLocalDateTime:
		return &arrow.TimestampType{Unit: s.unit()}
	case value.KindDateTime:
		return &arrow.TimestampType{Unit: s.unit(), TimeZone: "UTC"}
	case value.KindList:
		if s.dimensions > 0 {
			return arrow.FixedSizeListOf(int32(s.dimensions), arrow.PrimitiveTypes.Float32)
		}
		return arrow.ListOf(s.element.arrowType())
	}
	return arrow.BinaryTypes.String
}

func (s *shape) appendVector(b array.Builder, g graph, v *batch.Vector) error {
	b.Reserve(v.N)
	for i := range v.N {
		switch {
		case v.IsNull(i):
			b.AppendNull()
		case s.kind == value.KindInt && v.Kind == batch.Int:
			b.(*array.Int64Builder).Append(v.Ints[i])
		case s.kind == value.KindFloat && v.Kind == batch.Float:
			b.(*array.Float64Builder).Append(v.Floats[i])
		case s.kind == value.KindString && (v.Kind == batch.String || v.Kind == batch.Dict):
			b.(*array.StringBuilder).Append(v.Str(i))
		default:
			if err := s.appendValue(b, g, v.Get(i)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *shape) appendValue(b array.Builder, g graph, v value.Value) error {
	if i, ok := v.(value.Int); ok && s.kind == value.KindFloat {
		v = value.Float(i)
	}
	switch {
	case v == nil:
		b.AppendNull()
		return nil
	case s.kind == asJSON:
		x, err := toGo(g, v)
		b.(*array.StringBuilder).BinaryBuilder.Append(appendJSON(nil, x))
		return err
	case s.kind != v.Kind():
		return s.misfit(v)
	}
	switch b := b.(type) {
	case *array.BooleanBuilder:
		b.Append(bool(v.(value.Bool)))
	case *array.Int64Builder:
		b.Append(int64(v.(value.Int)))
	case *array.Float64Builder:
		b.Append(float64(v.(value.Float)))
	case *array.StringBuilder:
		text, _ := value.Text(v)
		b.Append(text)
	case *array.Time64Builder:
		b.Append(arrow.Time64(v.(value.LocalTime)))
	case *array.Date32Builder:
		days := arrow.Date32(v.(value.Date))
		if value.Date(days) != v {
			return s.misfit(v)
		}
		b.Append(days)
	case *array.TimestampBuilder:
		t := instantOf(v)
		stamp, err := arrow.TimestampFromTime(t, s.unit())
		if err != nil || !stamp.ToTime(s.unit()).Equal(t) {
			return s.misfit(v)
		}
		b.Append(stamp)
	case *array.FixedSizeListBuilder:
		vector, _ := v.(value.Vector)
		if len(vector) != s.dimensions {
			return s.misfit(v)
		}
		b.Append(true)
		b.ValueBuilder().(*array.Float32Builder).AppendValues(vector, nil)
	case *array.ListBuilder:
		b.Append(true)
		list, _ := value.AsList(v)
		for _, x := range list {
			if err := s.element.appendValue(b.ValueBuilder(), g, x); err != nil {
				return err
			}
		}
	}
	return nil
}

func (s *shape) misfit(v value.Value) error {
	return newError(ErrType, "%s does not fit the Arrow type %s, which earlier values chose", value.Brief(v), s.arrowType()).
		withHint("convert the column in the query, as with toFloat or toString")
}
